"""The constants of the iteration. docs/background/adr.md has their equations.

reports/benchmarks/adr.md names the LPs that they were chosen on.
"""

import math
import sys
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

import numpy as np

MOST_REGULARISATION = 1e-9


class _Range(NamedTuple):
    low: float
    high: float = math.inf
    is_open: bool = False  # neither end belongs to it

    def holds(self, value: float) -> bool:
        return self.low < value < self.high if self.is_open else self.low <= value <= self.high

    def __str__(self) -> str:
        if self.is_open:
            return f"above {self.low:g}" + (f" and below {self.high:g}" if self.high < math.inf else "")
        return f"from {self.low:g} to {self.high:g}" if self.high < math.inf else f"of at least {self.low:g}"


def _option(default: Any, allowed: _Range | None = None) -> Any:
    return field(default=default, metadata={"allowed": allowed})


@dataclass(frozen=True, kw_only=True)
class SplittingSettings:
    """A value that is not allowed raises a ValueError, which names it."""

    presolve_bounds: bool = _option(True)
    presolve_substitution: bool = _option(True)
    presolve_parallel_rows: bool = _option(True)
    presolve_nearly_parallel: bool = _option(True)
    scaling_passes: int = _option(8, _Range(0, 100))
    relaxation: float = _option(1.55, _Range(0, 2, is_open=True))  # z moves by this multiple of q − p
    barrier_share: float = _option(0.2, _Range(0, 1))  # the weight of the clip's barrier, as a share of μ
    mu_factor: float = _option(17.0, _Range(0, is_open=True))  # μ falls no lower than this many mean squared steps
    mu_decrease: float = _option(0.15, _Range(0, 1, is_open=True))  # nor, in one step, below this share of itself
    epoch_steps: int = _option(5, _Range(2, 10**6))  # at the least. The last leaves μ as it is.
    max_weight_change: float = _option(200.0, _Range(1))  # the factor, after an epoch
    regularisation: float = _option(2e-14, _Range(0, MOST_REGULARISATION))  # the share that the diagonal grows by
    restart_epochs: int = _option(40, _Range(1))  # without progress
    threads: int = _option(0, _Range(0, 1024))  # they do not change the answer. 0 leaves it to the caller.

    # The rest are no options of adr, and so no promise. Restarts and the tests change them.
    centring_epochs: int = 10  # in which μ falls slowly, once the barrier leaves a gap within the tolerance
    steps_per_factor: float = 0.25  # an epoch also has this share of the steps that cost as much as a factorisation
    weight_range: float = 2e7  # on either side of the middle weight
    costly_factor: float = 5e8  # as cholesky/choice.py estimates; conjugate gradients are tried before a costlier one
    most_fill: float = 1e8  # entries of the factor. For a large LP, the solvers set it by the memory.
    searches: bool = True  # for a cheaper linear system and order, where the usual ones are costly
    thins_above: float = 60.0  # a factor that costs more passes over the matrix is thinned
    pivots: bool = False  # the projection is by a pivoted LU factor, which is slower and more accurate

    def __post_init__(self) -> None:
        for name, (kind, allowed) in OPTIONS.items():
            object.__setattr__(self, name, _checked(name, getattr(self, name), kind, allowed))


OPTIONS: dict[str, tuple[Any, _Range | None]] = {
    each.name: (each.type, each.metadata["allowed"]) for each in fields(SplittingSettings) if each.metadata
}


def _checked(name: str, value: Any, kind: type, allowed: _Range | None) -> Any:
    """As its own type, since a kernel is compiled for one."""
    if allowed is None:
        if value not in (True, False):
            raise ValueError(f"{name} must be true or false, not {value!r}")
        return bool(value)
    if isinstance(value, np.number):
        value = value.item()
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    is_allowed = is_number and allowed.holds(value) and abs(value) <= sys.float_info.max
    if not is_allowed or (kind is int and value != int(value)):
        raise ValueError(f"{name} must be a {'whole ' if kind is int else ''}number {allowed}, not {value!r}")
    return kind(value)
