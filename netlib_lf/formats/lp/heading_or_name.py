"""Whether a word such as `st` or `gen` is a heading or a column. Only its place can tell."""

from dataclasses import dataclass

from .headings import LISTS, OBJECTIVES, Section
from .statements import Statement


@dataclass(frozen=True, kw_only=True)
class Place:
    section: Section
    statement: Statement  # the objective or row that is being read
    is_in_bound: bool  # after `1 <=`
    is_column: bool  # the word has named one before
    is_styled: bool  # it begins a line, with the indentation and capitals of the last heading
    is_first: bool  # in its line
    following: str  # the next word in its line, if any

    @property
    def is_alone(self) -> bool:
        return self.is_first and not self.following

    @property
    def is_compared(self) -> bool:
        if self.section is Section.BOUNDS and self.following.lower() == "free":
            return True
        return self.following.startswith(("<", ">", "="))

    def holds_heading(self, of: Section) -> bool:
        statement = self.statement
        could_end_objective = self.is_alone and of in (Section.ROWS, Section.END)
        if statement.number is not None:  # a constant, or this word's coefficient
            if statement.is_past_its_columns or self.is_styled:
                return True
            return could_end_objective and not self.is_column
        if statement.sign is not None or self.is_in_bound:
            return False
        if statement.after_term:  # no name can follow a term
            return True
        if self.is_compared:
            return False
        if self.is_column:
            if self.following or statement.label:
                return False
            return self.is_styled or self.section not in LISTS
        if statement.label:  # the word opens the objective or a row, unless the objective is empty
            return self.section in OBJECTIVES and (self.is_styled or could_end_objective)
        return self.is_styled or not self.following.startswith(("+", "-"))
