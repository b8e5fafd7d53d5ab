"""The figures that say how good an answer is. judge.py computes them, and a rule picks among them."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Quality:
    """A figure is None, or NaN, where there is no answer to take it from. It then meets no tolerance."""

    # On the LP as written, at x clipped to its bounds.
    objective: float | None = None  # in the LP's own sense, constant included
    primal_residual: float | None = None  # ‖row violations‖₂ / (1 + ‖b‖₂)
    objective_gap: float | None = None  # |objective − optimum| / (1 + |optimum|)

    # On the feasibility form Āx ≤ b̄, at x as given.
    max_violation: float | None = None  # max(Āx − b̄)⁺
    violation_ratio: float | None = None  # max(Āx − b̄)⁺ / max(Āx₀ − b̄); on unit rows if asked
    residual_norm: float | None = None  # ‖(Āx − b̄)⁺‖₂
    satisfied: float | None = None  # the fraction of rows with āᵢᵀx ≤ b̄ᵢ
    strictly_satisfied: float | None = None  # with āᵢᵀx < b̄ᵢ
    x_norm: float | None = None
