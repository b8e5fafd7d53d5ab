"""Reading a solution file, whose format is known by its content."""

import json
import re
from collections.abc import Container

from ..source import Refusal, Source
from . import writing
from .highs import HighsPretty, HighsRaw, LineReader
from .named import NamedSolution, Values, as_number, put

_OBJECTIVE = re.compile(r"(?:=obj=|objective value:|#\s*objective value\s*[=:])\s*(\S+)", re.I)
_STATUS = re.compile(r"(?:solution status:|# Status =)\s*(.*)", re.I)
_HELD_TO = re.compile(r"# Held to (\S+) at (\S+)")
_SCIP_COST = re.compile(r"\s+\(obj:[^)]*\)$")


class _NamesAndValues:
    """Lines of a name and a value: Gurobi's, MIPLIB's, SCIP's and our own .sol."""

    def __init__(self, columns: Container[str]) -> None:
        self.columns, self.solution = columns, NamedSolution(omits_zeros=True)
        self.is_ours = False
        self.x: Values = {}
        self.y: Values = {}
        self.ray: Values = {}

    def read(self, line: str) -> None:
        *name, value = _SCIP_COST.sub("", line).rsplit(None, 1)
        if name and name[0] in self.columns:  # even if it looks like a comment
            put(self.x, name[0], value)
        elif line == writing.HEADER:
            self.is_ours, self.solution.omits_zeros = True, False
        elif found := _OBJECTIVE.fullmatch(line):
            self.solution.objective = as_number(found[1])
        elif found := _STATUS.fullmatch(line):
            self.solution.status = found[1].lower()
        elif found := _HELD_TO.fullmatch(line):
            self.solution.rule, self.solution.tol = found[1], as_number(found[2])
        elif line.startswith("=infeas="):
            self.solution.status = "infeasible"
        elif self.is_ours and line.startswith(writing.DUAL):
            put(self.y, name[0].removeprefix(writing.DUAL), value)
        elif self.is_ours and line.startswith(writing.RAY):
            put(self.ray, name[0].removeprefix(writing.RAY), value)
        elif line.startswith("#") or line == "no solution available":
            pass
        elif name:
            put(self.x, name[0], value)
        else:
            raise Refusal("expected a column's name and its value")

    def finish(self) -> NamedSolution:
        solution = self.solution
        solution.x, solution.y, solution.ray = self.x or None, self.y or None, self.ray or None
        if solution.x is None and solution.objective is not None and solution.omits_zeros:
            solution.x = {}  # all zero
        if solution.x is None and not solution.status:
            raise Refusal("it holds no values")
        return solution


def _once_each(pairs: list[tuple[str, object]]) -> dict[str, object]:
    found: dict[str, object] = {}
    for key, value in pairs:
        if key in found:
            raise Refusal(f"{key!r} is given twice")
        found[key] = value
    return found


def _by_name(content: dict[str, object], key: str) -> Values | None:
    given = content.get(key)
    if given is None:
        return None
    if not isinstance(given, dict):
        raise Refusal(f'"{key}" must be an object of names and values')
    return {name: as_number(value) for name, value in given.items()}


def _gurobi_values(entries: object, name: str, value: str) -> Values | None:
    """None if the entries lack that value, as a MIP's rows lack duals."""
    if not isinstance(entries, list) or not all(isinstance(entry, dict) and name in entry for entry in entries):
        raise Refusal(f'each entry needs a "{name}"')
    if not all(value in entry for entry in entries):
        return None
    values: Values = {}
    for entry in entries:
        put(values, str(entry[name]), entry[value])
    return values


def _from_gurobi_json(content: dict[str, object]) -> NamedSolution:
    info = content["SolutionInfo"]
    if not isinstance(info, dict):
        raise Refusal('"SolutionInfo" must be an object')
    solution = NamedSolution(status={"3": "infeasible", "5": "unbounded"}.get(str(info.get("Status")), ""))
    if "ObjVal" in info:
        solution.objective, solution.omits_zeros = as_number(info["ObjVal"]), True
        solution.x = _gurobi_values(content.get("Vars", []), "VarName", "X")
        solution.y = _gurobi_values(content.get("Constrs", []), "ConstrName", "Pi") or None
    return solution


def _from_json(text: str) -> NamedSolution:
    try:
        content = json.loads(text, object_pairs_hook=_once_each)
    except json.JSONDecodeError as error:
        raise Refusal(f"not valid JSON: {error.msg}", error.lineno) from None
    except (ValueError, RecursionError) as error:
        raise Refusal(f"not valid JSON: {error}") from None
    if "SolutionInfo" in content:
        return _from_gurobi_json(content)
    if not content.keys() & {"x", "y"}:
        raise Refusal('a JSON solution needs "x", an object of names and values')
    return NamedSolution(
        status=str(content.get("status", "")).lower(),
        objective=None if content.get("objective") is None else as_number(content["objective"]),
        rule=str(content.get("rule", "")),
        tol=None if content.get("tol") is None else as_number(content["tol"]),
        x=_by_name(content, "x"),
        y=_by_name(content, "y"),
        ray=_by_name(content, "ray"),
    )


def read_solution(source: Source, columns: Container[str]) -> NamedSolution:
    """`columns` are the model's: a name may look like a comment."""
    lines = [(number, line.strip()) for number, line in source.lines()]
    filled = [(number, line) for number, line in lines if line]
    if not filled:
        raise Refusal("the file is empty")
    first = filled[0][1]
    if re.match(r'\{\s*("|\}|$)', first):
        return _from_json("\n".join(line for _, line in lines))
    reader: LineReader
    if first == "Model status":
        reader = HighsRaw()
    elif first == "Columns":
        reader = HighsPretty()
    else:
        reader = _NamesAndValues(columns)
    for number, line in filled:
        try:
            reader.read(line)
        except Refusal as refusal:
            raise Refusal(refusal.cause, number, line) from None
    return reader.finish()
