"""An exact proof as a JSON file. docs/guides/prove.md describes it.

Its numbers run to many thousands of digits, more than Python converts to or from text, so FLINT does that.

A proof of version 1 is of the LP with its long numbers rounded to doubles, and is verified as that.
"""

import json
import re
from dataclasses import dataclass
from fractions import Fraction
from numbers import Rational
from typing import cast

from flint import fmpq, fmpz

from ...problems.exact import ExactClaim, Rationals
from ...problems.names import Names
from ..source import Refusal, quote
from .fitting import Fitting, Places
from .json_object import Content

FORMAT, VERSION = "netlib-lf proof", 2
_STATUSES = ("solved", "infeasible", "unbounded", "")  # the last where `prove` found no proof


@Rational.register
@dataclass(frozen=True)
class _LowestTerms:
    """Fraction takes a Rational as it is. Two integers it would reduce again, in quadratic time."""

    numerator: int
    denominator: int


def _as_text(number: int) -> str:
    return str(fmpz(number))


def _vector(vector: Rationals | None, names: tuple[str, ...]) -> Content | None:
    if vector is None:
        return None
    numerators = {name: _as_text(value) for name, value in zip(names, vector.numerators, strict=True) if value}
    return {"denominator": _as_text(vector.denominator), "numerators": numerators}


def named_conflict(claim: ExactClaim, names: Names) -> dict[str, list[str]] | None:
    if claim.status != "infeasible":
        return None
    return {
        "rows": [names.rows[i] for i in sorted(claim.rows)],
        "lower": [names.columns[j] for j in sorted(claim.lower)],
        "upper": [names.columns[j] for j in sorted(claim.upper)],
    }


def proof_as_json(claim: ExactClaim, names: Names) -> str:
    ratio = None if claim.objective is None else "/".join(map(_as_text, claim.objective.as_integer_ratio()))
    content = {"format": FORMAT, "version": VERSION, "status": claim.status, "objective": ratio}
    vectors = {
        "x": _vector(claim.x, names.columns),
        "y": _vector(claim.y, names.rows),
        "ray": _vector(claim.ray, names.columns),
    }
    return json.dumps({**content, "conflict": named_conflict(claim, names), **vectors}, indent=1) + "\n"


def _whole(text: object) -> int:
    if not isinstance(text, str) or not re.fullmatch(r"-?[0-9]+", text):
        raise Refusal(f"{quote(str(text))} is not a whole number in quotes")
    return int(fmpz(text))


def _place(name: object, places: Places) -> int:
    if not isinstance(name, str) or name not in places.exact:
        raise Refusal(f"it does not fit the model, which has no {places.what} {quote(str(name))}")
    return places.exact[name]


def _read_vector(content: Content, key: str, places: Places) -> Rationals | None:
    if (given := content.get(key)) is None:
        return None
    if not isinstance(given, dict) or not isinstance(given.get("numerators"), dict):
        raise Refusal(f'"{key}" must hold "denominator", and "numerators" by name')
    numerators = [0] * len(places.names)
    for name, text in given["numerators"].items():
        numerators[_place(name, places)] = _whole(text)
    return Rationals(numerators, _whole(given.get("denominator")))


def _read_objective(text: object) -> Fraction | None:
    if text is None:
        return None
    numerator, _, denominator = str(text).partition("/")
    if (below := _whole(denominator or "1")) == 0:
        raise Refusal("its objective has the denominator 0")
    ratio = fmpq(_whole(numerator), below)
    return Fraction(cast(Rational, _LowestTerms(int(ratio.p), int(ratio.q))))


def _read_members(content: Content, key: str, places: Places) -> frozenset[int]:
    conflict = content.get("conflict") or {}
    if not isinstance(conflict, dict) or not isinstance(names := conflict.get(key, []), list):
        raise Refusal('"conflict" must hold lists of names under "rows", "lower" and "upper"')
    return frozenset(_place(name, places) for name in names)


def is_proof(content: Content) -> bool:
    """Also without its "format", if it has a proof's vectors."""
    vectors = (content.get(key) for key in ("x", "y", "ray"))
    has_vector = any(isinstance(vector, dict) and isinstance(vector.get("numerators"), dict) for vector in vectors)
    return has_vector or content.get("format") == FORMAT


def _found(content: Content, key: str) -> str:
    return f'its "{key}" is {quote(str(content[key]))}' if key in content else f'it has no "{key}"'


def _check_heading(content: Content) -> None:
    version = content.get("version")
    if content.get("format") != FORMAT:
        raise Refusal(f'this looks like a proof, but {_found(content, "format")}; write "format": "{FORMAT}"')
    if isinstance(version, str):
        raise Refusal(f'its "version" is in quotes, but must be a number; write "version": {VERSION}')
    if isinstance(version, int) and version > VERSION:
        raise Refusal(f"this proof has format version {version}, and we read {VERSION}; upgrade netlib-lf")
    if version not in (1, VERSION):
        raise Refusal(f'{_found(content, "version")}; write "version": {VERSION}')
    if content.get("status") not in _STATUSES:
        raise Refusal(f'{_found(content, "status")}; write "solved" for an optimum, or "infeasible" or "unbounded"')


def read_proof(content: Content, model: Fitting) -> ExactClaim:
    _check_heading(content)
    return ExactClaim(
        status=str(content.get("status")),
        objective=_read_objective(content.get("objective")),
        x=_read_vector(content, "x", model.columns),
        y=_read_vector(content, "y", model.rows),
        ray=_read_vector(content, "ray", model.columns),
        rows=_read_members(content, "rows", model.rows),
        lower=_read_members(content, "lower", model.columns),
        upper=_read_members(content, "upper", model.columns),
        is_of_doubles=content["version"] == 1,
    )
