"""The figures that say how good an answer is. meter.py computes them, and a rule picks among them."""

import math
from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Quality:
    """A figure is None, or NaN, where there is no answer to take it from. It then meets no tolerance."""

    # On the LP as written, at x clipped to its bounds.
    objective: float | None = None  # in the LP's own sense, constant included
    primal_residual: float | None = None  # ‖row violations‖₂ / (1 + ‖b‖₂)
    objective_gap: float | None = None  # |objective − optimum| / (1 + |optimum|)
    reference_gap: float | None = None  # |objective − optimum|, on the objective's own scale
    objective_unit: float | None = None  # βγ, where there is an optimum to hold the objective to
    objective_constant: float = 0.0
    worst_bound: float | None = None  # the most that clipping took off an entry, on its own scale
    worst_row: float | None = None  # the largest row violation, each on its row's own scale

    # With the duals y.
    dual_objective: float | None = None  # D, in the LP's own sense
    dual_residual: float | None = None  # ‖dual violations‖₂ / (1 + ‖c‖₂)
    worst_column: float | None = None  # the largest dual violation, each on its column's own scale
    duality_gap: float | None = None  # |P − D| / (1 + |P| + |D|)
    strict_gap: float | None = None  # |P − D| and what small violations could add, on the objective's own scale

    # On the feasibility form Āx ≤ b̄, at x as given. These and objective_gap need the optimum.
    max_violation: float | None = None  # max(Āx − b̄)⁺
    violation_ratio: float | None = None  # max(Āx − b̄)⁺ / max(Āx₀ − b̄); on unit rows if asked
    residual_norm: float | None = None  # ‖(Āx − b̄)⁺‖₂
    satisfied: float | None = None  # the fraction of rows with āᵢᵀx ≤ b̄ᵢ
    strictly_satisfied: float | None = None  # with āᵢᵀx < b̄ᵢ
    x_norm: float | None = None

    def gap_to(self, optimum: float) -> float | None:
        """The `reference_gap` for this optimum. The last digits of a large constant count for nothing."""
        if self.objective is None or self.objective_unit is None:
            return None
        distance, scale = (
            abs(self.objective - optimum),
            gap_scale(self.objective_unit, optimum, self.objective_constant),
        )
        return 0.0 if distance <= 4 * math.ulp(optimum) else distance / scale


def gap_scale(unit: float, optimum: float, constant: float) -> float:
    """A large constant does not widen it."""
    return unit + min(abs(optimum), abs(optimum - constant))
