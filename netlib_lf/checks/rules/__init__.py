"""The rules. Every file here defines one, as RULE, and is found by itself.

The command's --help loads them all, so they import nothing heavy.
"""

import pkgutil
from functools import cache
from importlib import import_module

from ...errors import InputError, either
from ..rule import Rule


@cache
def all_rules() -> tuple[Rule, ...]:
    return tuple(import_module(f"{__name__}.{module.name}").RULE for module in pkgutil.iter_modules(__path__))


def rule_named(name: object) -> Rule:
    for rule in all_rules():
        for edition in (rule, *rule.earlier):
            if edition.name == name:
                return edition
    raise InputError(f"the rule must be {either(rule.name for rule in all_rules())}, not {name!r}")
