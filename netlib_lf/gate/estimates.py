"""Log ratios of times, new over old, with their uncertainty; and how those of seeds, cases and looks combine."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.stats import mstats, trim_mean

from ..results.stats import welch_freedom


@dataclass(frozen=True)
class Estimate:
    centre: float
    error: float  # the standard error
    freedom: float
    stored_error: float = 0.0  # a baseline's. It comes on top, and no further measuring reduces it.


@dataclass(frozen=True)
class SeedRatio:
    log_ratio: Estimate
    old_time: float  # in seconds


def trimmed(values: Sequence[float]) -> Estimate:
    """The 20% trimmed mean, with Tukey and McLaughlin's standard error.

    Trimming keeps a few interrupted rounds from deciding anything.
    """
    kept = len(values) - 2 * (len(values) // 5)
    error = mstats.winsorize(np.asarray(values), (0.2, 0.2)).std(ddof=1) * math.sqrt(len(values)) / kept
    return Estimate(float(trim_mean(values, 0.2)), float(error), kept - 1)


def _combined(centre: float, parts: Sequence[Estimate], weights: Sequence[float]) -> Estimate:
    """With the error of a weighted sum of independent parts, and Welch's degrees of freedom."""
    variances = [(weight * part.error) ** 2 for weight, part in zip(weights, parts, strict=True)]
    total = sum(variances)
    stored_error = math.hypot(*(weight * part.stored_error for weight, part in zip(weights, parts, strict=True)))
    if total == 0:
        return Estimate(centre, 0.0, sum(part.freedom for part in parts), stored_error)
    freedom = welch_freedom(variances, [part.freedom for part in parts])
    return Estimate(centre, math.sqrt(total), freedom, stored_error)


def geometric_mean(parts: Sequence[Estimate]) -> Estimate:
    """Every part counts alike, however short its runs."""
    return _combined(sum(part.centre for part in parts) / len(parts), parts, [1 / len(parts) for _ in parts])


def ratio_of_sums(seeds: Sequence[SeedRatio]) -> Estimate:
    """The time for all seeds together, new over old. The longest runs count most."""
    new_times = [seed.old_time * math.exp(seed.log_ratio.centre) for seed in seeds]
    centre = math.log(sum(new_times) / sum(seed.old_time for seed in seeds))
    return _combined(centre, [seed.log_ratio for seed in seeds], [time / sum(new_times) for time in new_times])


def over_looks(looks: Sequence[Estimate], luck: float) -> Estimate:
    """Of two or more looks, each in new processes.

    A process can be slow for its whole life, by the luck of its memory layout, which its own rounds cannot show.
    So `luck` is added to each look's error. Where the looks scatter more than that explains, their scatter counts.
    """
    within, between = geometric_mean(looks), trimmed([look.centre for look in looks])
    expected_error = math.hypot(within.error, luck / math.sqrt(len(looks)))
    stored_error = max(look.stored_error for look in looks)
    return Estimate(between.centre, max(expected_error, between.error), within.freedom, stored_error)
