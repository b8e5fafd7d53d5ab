"""`convert`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ..errors import InputError
from . import options as opt
from .output import note, progress_bar


def convert(
    model: opt.ModelArgument,
    out: Annotated[
        Path, Argument(metavar="OUT", help="Its extension says how: .mps or .lp, with .gz, .bz2 or .xz to compress.")
    ],
    feasibility: Annotated[
        bool, Option("--feasibility", help="Write Ā and b̄ of the feasibility form instead, as .mat or .npz.")
    ] = False,
    overwrite: opt.Overwrite = False,
    optimum: opt.Optima = None,
    reference_time_limit: opt.ReferenceLimit = 120.0,
    max_bytes: opt.MaxBytes = None,
    max_line_length: opt.MaxLine = None,
) -> None:
    """Write a model as MPS or CPLEX LP, or its feasibility form for MATLAB or NumPy."""
    from ..bench.instances import one_instance, only_lps
    from ..bench.single_run import optimum_of
    from ..files import refuse_overwriting
    from ..formats.feasibility import writer_for
    from ..formats.own_output import is_own_output, origin_of
    from ..formats.reading import read_quietly
    from ..formats.writing import write_quietly
    from ..problems.forms import to_feasibility
    from ..results.settings import Settings

    if optimum and not feasibility:
        raise InputError("--optimum belongs to --feasibility")
    instance, limits = one_instance(model, opt.optima(optimum)), opt.read_limits(max_bytes, max_line_length)
    only_lps([instance])
    origin = origin_of(out, model, "convert")
    refuse_overwriting(out, Path(instance.path), overwrite=overwrite or is_own_output(out, origin))
    lp = read_quietly(Path(instance.path), label=instance.path, for_proof=True, **limits)
    warnings = list(lp.warnings)
    if feasibility:
        write = writer_for(out, origin)
        settings = Settings(tol=1e-7, reference_time_limit=reference_time_limit, read_limits=limits)
        with progress_bar() as progress:
            write(to_feasibility(lp, optimum_of(instance, settings, progress)))
    else:
        warnings += write_quietly(lp, out, origin)
    for warning in warnings:
        note(f"warning: {warning}")
    note(f"Wrote {out}")
