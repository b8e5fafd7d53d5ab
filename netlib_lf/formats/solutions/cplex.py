"""CPLEX's XML solution files. A file that declares a document type is refused, so no entity is ever expanded."""

from xml.parsers import expat

from ..source import Refusal
from .fitting import Fitting
from .named import Line, NamedSolution, UnknownFormat, Values, as_number, claim_in, put

_SPARSE_LEVELS = ("3", "4")  # of writeLevel


class _Reader:
    def __init__(self) -> None:
        self.solution, self.solutions = NamedSolution(lists_free_rows=True), 0
        self.x: Values = {}
        self.y: Values = {}

    def element(self, tag: str, attributes: dict[str, str]) -> None:
        self.solutions += tag == "CPLEXSolution"
        if self.solutions != 1:
            return
        if tag == "header":
            words = attributes.get("solutionStatusString", "")
            self.solution.status = "" if "optimal" in words else claim_in(words)
            self.solution.omits_zeros = attributes.get("writeLevel") in _SPARSE_LEVELS
            if "objectiveValue" in attributes:
                self.solution.objective = as_number(attributes["objectiveValue"])
        elif tag == "variable":
            self._take(self.x, attributes, "value")
        elif tag == "constraint" and "dual" in attributes:
            self._take(self.y, attributes, "dual")

    def _take(self, values: Values, attributes: dict[str, str], key: str) -> None:
        if "name" not in attributes or key not in attributes:
            raise Refusal(f"expected the attributes name and {key}")
        put(values, attributes["name"], attributes[key])


def _refuse_document_type(*_: object) -> None:
    raise Refusal("it declares a document type, which CPLEX's files do not; entities are not expanded")


def read_cplex(lines: list[Line], model: Fitting) -> NamedSolution:
    reader, parser = _Reader(), expat.ParserCreate()
    parser.StartElementHandler = reader.element
    parser.StartDoctypeDeclHandler = _refuse_document_type
    try:
        parser.Parse("\n".join(text for _, text in lines), True)
    except expat.ExpatError as error:
        raise Refusal(f"not valid XML: {expat.ErrorString(error.code)}", *lines[error.lineno - 1]) from None
    except Refusal as refusal:
        raise Refusal(refusal.cause, *lines[parser.CurrentLineNumber - 1]) from None
    if not reader.solutions:
        raise UnknownFormat("this XML has no CPLEXSolution")
    solution = reader.solution
    solution.x, solution.y = reader.x if reader.x or solution.omits_zeros else None, reader.y or None
    if reader.solutions > 1:
        solution.warnings.append(f"the file holds {reader.solutions} solutions; only the first is judged")
    return solution
