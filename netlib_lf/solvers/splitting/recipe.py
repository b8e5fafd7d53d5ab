"""The constants of the iteration."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Recipe:
    """Chosen on every second Netlib LP and on MIPLIB 3. The benchmarks adr_ablation and tuned_ablation weigh them."""

    presolve_passes: int = 10
    scaling_passes: int = 8
    outlier: float = 1e3  # in scaling the cost, no bound or cost counts for more than this many typical ones
    relaxation: float = 1.6
    shortest_epoch: int = 6  # steps
    epoch_per_factor: float = 0.25  # more steps, as a share of those that cost as much as a factorisation
    reweighing: float = 16.0  # the most that a weight changes after an epoch
    caution: float = 20.0  # a coordinate's weight follows it no further than this many mean squared steps justify
    weight_range: float = 1e9  # on either side of 1
    rounding: float = 1e-14  # the share by which the factor's diagonal is raised
    costly_factor: float = 5e8  # as cholesky/choice.py estimates; conjugate gradients are tried before a costlier one
    searches: bool = True  # for a cheaper linear system and order, where the usual ones are costly
    patience: int = 40  # epochs without progress, before a restart
    objective_room: float = 0.5  # askm-tuned: the share of the rule's gap that the objective may use
