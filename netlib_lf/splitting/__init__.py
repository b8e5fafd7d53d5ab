"""The engine of adr: Douglas–Rachford splitting with a fading barrier and a learnt metric (docs/background/adr.md).

It takes arrays and settings, and its caller's tests for stopping and for rays. It imports nothing of the harness.
Open search.py first, then engine.py and steps.py. presolve/ makes the LP smaller, and cholesky/ factorises.

The method is in steps.py and metric.py, and epochs.py is the loop around it. Its test for stopping is search.py for
adr, and settling.py for adr-vertex, for which a presolve rule must carry a basis back.

Why it works:
- The weights become an interior point method's. On the central path, where δs = μ, both of metric.py's targets are
  the primal-dual scaling δ/s.
- It needs no line search. z may lie anywhere, and p is always within the box. So a step is always whole, and one
  factor serves for several.
- μ follows the fixed-point residual q − p. The barrier fades as fast as the iterates settle, with no inner loop.
- It needs no polishing. As the weights spread, the projection becomes the solve on the active set.
- Rounding does not add up. Each step solves for the change of ν, and so refines the last solve.

Its relatives, of which we have run none:
- ABIP (Deng et al., arXiv:2209.01793) is ADMM on a barrier problem, with the same proximal map. By its abstract and
  its published source, it works on the homogeneous self-dual embedding, with one penalty for all coordinates. It sets
  up its linear system once, and lowers μ in an outer loop. adr has no embedding, gives each coordinate a weight, and
  factorises often. So it takes tens of costly steps, and loses the embedding's rays and ABIP's bound on the
  iterations.
- SuperADMM (Verheijen, Goswami and Lazar, arXiv:2506.11608) updates one weight for each constraint as it runs. adr
  has a barrier, and takes its weights from that.
- Like SCS and OSQP, adr factorises. PDLP does not, and can take LPs whose factor fits nowhere.
"""
