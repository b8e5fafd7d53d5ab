"""Why an LP has no optimum, by name and by amount: what `prove` prints, and `Proof.explanation` holds."""

from dataclasses import dataclass, field, fields

Pairs = list[tuple[str, str]]  # a heading, which is empty on a line that goes on, and its text


def under(heading: str, lines: list[str]) -> Pairs:
    return [("" if position else heading, line) for position, line in enumerate(lines)]


@dataclass(frozen=True, kw_only=True)
class Explanation:
    """Print it. Long lists are folded there, and whole in the other fields."""

    pairs: Pairs = field(repr=False)

    def __str__(self) -> str:
        return "\n".join(f"{heading:<18} {text}" for heading, text in self.pairs)

    def to_plain(self) -> dict[str, object]:
        return {each.name: getattr(self, each.name) for each in fields(self) if each.name != "pairs"}


@dataclass(frozen=True, kw_only=True)
class WhyInfeasible(Explanation):
    constraints: list[str]  # of the conflict, written out
    bounds: list[str]
    miss: float  # the least change of one right-hand side that ends this conflict
    miss_in: str  # that row; or the row or column whose own limits cross
    is_rounding: bool
    repair: dict[str, float] | None  # by row: changes of right-hand sides that make the whole LP feasible
    repair_total: float | None  # the sum of their sizes, than which none is smaller


@dataclass(frozen=True, kw_only=True)
class WhyUnbounded(Explanation):
    steps: dict[str, float]  # by column: a step that can be repeated for ever, from a feasible point
    gain: float  # what the objective improves by at each
