"""Whether an answer is right: functions of an LP and an answer, with no solver and no clock.

Open verdict.py first, and then duality.py for the figures of x and y, and rays.py for infeasible and unbounded LPs.
rules/ says which figures each rule holds to the tolerance. sides.py, rounding.py and losses.py give strict its scales.
"""
