"""Our typed objects to JSON and back. Records, manifests, baselines and worker messages all pass through here."""

import json
import math
from dataclasses import field, fields, is_dataclass
from typing import Any, TypeVar

import msgspec

from ..checks.rule import Rule
from ..checks.rules import rule_named

T = TypeVar("T")


class Malformed(ValueError):
    """Some JSON is not what it should be. The text says what and where, and the caller adds which file."""


def omitted_if(default: Any) -> Any:
    """A dataclass field that is left out of the JSON while it has its default."""
    return field(default=default, metadata={"omitted": True})


def to_plain(value: object) -> Any:
    """`value` as dicts, lists and scalars, with None for NaN and infinity. What JSON cannot hold becomes text."""
    if value is None or isinstance(value, int):
        return value
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, Rule):
        return value.name
    if isinstance(value, dict):
        return {str(key): to_plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [to_plain(item) for item in value]
    if is_dataclass(value) and not isinstance(value, type):
        return _fields_of(value)
    if hasattr(value, "tolist"):  # NumPy's arrays and scalars
        return to_plain(value.tolist())
    return str(value)


def _fields_of(value: Any) -> dict[str, object]:
    plain = {}
    for member in fields(value):
        item = getattr(value, member.name)
        is_omitted = member.metadata.get("omitted") and item == member.default
        if not is_omitted and not member.metadata.get("unsent"):
            plain[member.name] = to_plain(item)
    return plain


def _from_name(kind: type, value: object) -> object:
    if kind is Rule:
        return rule_named(value)
    raise NotImplementedError(kind)


def from_plain(plain: object, kind: type[T]) -> T:
    """Check every field against its annotation. Fields that `kind` lacks are ignored."""
    try:
        return msgspec.convert(plain, kind, dec_hook=_from_name)
    except msgspec.ValidationError as error:
        raise Malformed(str(error).replace("`$.", "`").replace(" - at ", " in ")) from None


def _finite_number(text: str) -> float:
    if not math.isfinite(number := float(text)):
        raise ValueError(f"{text} is not a finite number")
    return number


def parse(text: bytes) -> dict[str, object]:
    """A JSON object, as plain data."""
    try:
        plain = json.loads(text, parse_constant=_finite_number, parse_float=_finite_number)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}" if error.lineno > 1 else f"column {error.colno}"
        raise Malformed(f"not valid JSON ({error.msg}: {place})") from None
    except (ValueError, RecursionError) as error:
        raise Malformed(f"not valid JSON ({error})") from None
    if not isinstance(plain, dict):
        raise Malformed("not a JSON object")
    return plain


def as_line(value: object) -> str:
    return json.dumps(to_plain(value), separators=(",", ":"))


def as_page(value: object) -> str:
    return json.dumps(to_plain(value), indent=1) + "\n"
