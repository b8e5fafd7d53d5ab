"""The sections of an LP file, and the spellings of their headings."""

import difflib
from dataclasses import dataclass
from enum import Enum


class Section(Enum):
    """The value says what is in it."""

    START = "nothing yet"
    MINIMISE = "an objective to minimise"
    MAXIMISE = "an objective to maximise"
    ROWS = "constraints"
    MORE_ROWS = "lazy constraints or user cuts"
    BOUNDS = "bounds"
    GENERAL = "integer columns"
    BINARY = "binary columns"
    SEMI = "semi-continuous columns"
    SOS = "special ordered sets (SOS)"
    NONLINEAR = "general constraints"
    PIECEWISE = "piecewise-linear terms"
    SCENARIO = "several scenarios"
    END = "the end"


OBJECTIVES = (Section.MINIMISE, Section.MAXIMISE)
CONSTRAINTS = (Section.ROWS, Section.MORE_ROWS)
LISTS = (Section.GENERAL, Section.BINARY)

_SPELLINGS = {
    Section.MINIMISE: "min, min., minimize, minimise, minimum",
    Section.MAXIMISE: "max, max., maximize, maximise, maximum",
    Section.ROWS: "subject to, such that, subjectto, suchthat, subject, st, st., s.t, s.t., s. t., constraints",
    Section.MORE_ROWS: "lazy constraints, user cuts, delayed rows, model cuts",
    Section.BOUNDS: "bounds, bound",
    Section.GENERAL: "general, generals, gen, gens, integer, integers, int, ints, "
    "general variables, integer variables, general integers",
    Section.BINARY: "binary, binaries, bin, bins, binary variables",
    Section.SEMI: "semi-continuous, semi continuous, semicontinuous, semi, semis, s.c., semi-integer, semi integers",
    Section.SOS: "sos, sos1, sos2",
    Section.NONLINEAR: "general constraints, general constraint, gencons, g.c., genconstrs",
    Section.PIECEWISE: "pwl, pwlobj",
    Section.SCENARIO: "scenario",
    Section.END: "end",
}
_HEADINGS = {spelling: section for section, text in _SPELLINGS.items() for spelling in text.split(", ")}
KEYWORDS = {spelling for spelling in _HEADINGS if " " not in spelling}
FIRST_WORDS = {spelling.split()[0] for spelling in _HEADINGS}


@dataclass(frozen=True)
class Heading:
    section: Section
    length: int  # in words


def heading_at(words: list[str], position: int) -> Heading | None:
    """What the words would be as a heading. Whether they are one, only their place can tell."""
    for length in (2, 1):
        spelling = " ".join(words[position : position + length]).lower().removesuffix(":")
        if spelling in _HEADINGS and position + length <= len(words):
            return Heading(_HEADINGS[spelling], length)
    return None


def is_misspelt_heading(word: str) -> bool:
    return len(word) > 4 and bool(difflib.get_close_matches(word.lower(), _HEADINGS, 1, 0.75))


def style_of(line: str) -> tuple[int, bool, bool]:
    """A file's headings share their indentation and their use of capitals, which tells them from like-named columns."""
    word = line.split()[0]
    return len(line) - len(line.lstrip()), word[0].isupper(), word.isupper()
