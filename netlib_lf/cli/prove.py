"""`prove`."""

from __future__ import annotations

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from ..errors import InputError
from ..report.text import duration
from . import options as opt
from .output import BAD_INPUT, Failed, complain, note, print_pairs, progress_bar, try_writing

if TYPE_CHECKING:
    from ..proving import Proof

_LONGEST_FRACTION = 200  # bits


def _as_json(proof: Proof) -> str:
    from ..problems.exact import as_decimal

    objective = None if proof.objective is None else as_decimal(proof.objective)
    content: dict[str, object] = {"instance": proof.instance, "status": proof.status, "objective": objective}
    content |= {"seconds": proof.seconds, "message": proof.message, "rounded": proof.rounded}
    content |= {"explanation": proof.explanation.to_plain()} if proof.explanation else {}
    return json.dumps(content | ({"conflict": proof.conflict} if proof.conflict else {}))


def _verdict(proof: Proof) -> str:
    from ..problems.lp import marked_if_relaxed

    if not proof.is_proved:
        return f"no proof ({proof.status}): {proof.message}"
    return marked_if_relaxed(f"{proof.status}: proved exactly", proof.warnings)


def _in_words(proof: Proof) -> list[tuple[str, str]]:
    from ..problems.exact import as_decimal

    pairs = [("instance", proof.instance), ("status", _verdict(proof))]
    if (optimum := proof.objective) is not None:
        pairs.append(("optimum", as_decimal(optimum)))
        if (
            optimum.denominator > 1
            and max(abs(optimum.numerator), optimum.denominator).bit_length() <= _LONGEST_FRACTION
        ):
            pairs.append(("as a fraction", str(optimum)))
    if proof.explanation is not None:
        pairs += proof.explanation.pairs
    elif proof.conflict:
        pairs.append(("conflict", "it could not be written out within the limits; --json has its names"))
    return [*pairs, ("time", duration(proof.seconds))]


def prove(
    models: Annotated[list[str], Argument(metavar="MODEL...", help=opt.MODELS)],
    proof_file: Annotated[
        Path | None, Option("--proof", metavar="FILE", help="Write the proof of one model, for `check`.")
    ] = None,
    overwrite: opt.Overwrite = False,
    time_limit: Annotated[float, Option(help="Seconds for each model.")] = 600.0,
    memory_limit: opt.MemoryLimit = None,
    as_json: opt.Json = False,
    max_bytes: opt.MaxBytes = None,
    max_line_length: opt.MaxLine = None,
) -> None:
    """Prove an optimum exactly, or explain why there is none. Exits with 1 if a model is left without a proof."""
    from ..bench.instances import resolve
    from ..files import refuse_overwriting, write_atomically
    from ..formats.solutions.proof import proof_as_json
    from ..proving import proofs_of
    from ..results.settings import Settings

    limits = opt.read_limits(max_bytes, max_line_length)
    settings, instances = (
        Settings(time_limit=time_limit, memory_limit=memory_limit, read_limits=limits),
        resolve(models),
    )
    if proof_file is not None:
        if len(instances) > 1:
            raise InputError(f"--proof takes the proof of one model, but these are {len(instances)}")
        refuse_overwriting(proof_file, Path(instances[0].path), overwrite=overwrite)
    proved = unread = 0
    is_written = True
    with progress_bar() as progress:
        for position, proof in enumerate(proofs_of(instances, settings, progress)):
            proved, unread = proved + proof.is_proved, unread + proof.is_unread
            # Also without a proof, or an older file could be taken for this run's.
            if proof_file is not None and not proof.is_unread:
                is_written = try_writing(write_atomically, proof_file, proof_as_json(proof.claim, proof.names))
            for text in proof.warnings:
                note(f"warning: {proof.instance}: {text}")
            if proof.is_unread:
                complain(proof.message)
            if as_json:
                print(_as_json(proof), flush=True)
            elif not proof.is_unread:
                print(end="\n" if position else "")
                print_pairs(_in_words(proof))
    if len(instances) > 1:
        note(f"Proved {proved} of {len(instances)}.")
    if unread or not is_written:
        raise typer.Exit(BAD_INPUT)
    if proved < len(instances):
        raise Failed
