"""Compiles the kernels, on two cores. Otherwise each of pytest's processes would compile them all."""

from multiprocessing import Process


def _splitting():
    from netlib_lf.solvers.adr.solver import compile_engine

    compile_engine()


def _the_others():
    import netlib_lf as nl
    from netlib_lf.crossover.phases import compile_crossover
    from netlib_lf.problems.generated import random_system, warm_up_lp
    from netlib_lf.solvers.row_action.solver import Askm, Skm, SkmNumpy

    for problem in nl.to_feasibility(warm_up_lp(), 0.0), random_system("gaussian", 4, 2):
        for solver in Skm(), Askm(), SkmNumpy():
            solver.build(problem)
    compile_crossover()


KERNELS = _splitting, _the_others

if __name__ == "__main__":
    for each in KERNELS:
        Process(target=each).start()
