"""`solve --keep`: what a run leaves for a debugger. Each file is written as early as can be, as the run may crash."""

import faulthandler
import json
import math
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..checks.verdict import Claim
from ..errors import InputError
from ..formats.solutions.named import NamedSolution, Values
from ..formats.solutions.writing import write_solution
from ..formats.writing import write_quietly
from ..problems.lp import LinearProgram, Vector
from ..problems.names import names_of
from ..results.settings import Terms
from ..solvers.command_files import scratch_kept_in

MODEL, ANSWER, OUTPUT, TRACEBACK = "model.mps", "answer.json", "output.txt", "traceback.txt"


def attempt_folder(keep_at: str, attempt: int) -> Path:
    return Path(keep_at, f"attempt-{attempt}")


@contextmanager
def keeping(folder: Path, lp: LinearProgram | None) -> Iterator[None]:
    """In a worker, around one run. `lp` is None for a plain system."""
    folder.mkdir(parents=True, exist_ok=True)
    if lp is not None:
        with suppress(InputError):  # no file can hold it
            write_quietly(lp, folder / MODEL)
    with (folder / TRACEBACK).open("w", encoding="utf-8", errors="backslashreplace") as file, scratch_kept_in(folder):
        faulthandler.enable(file)
        try:
            yield
        except (Exception, SystemExit):
            traceback.print_exc(file=file)
            raise
        finally:
            faulthandler.disable()


def _by_name(names: tuple[str, ...], vector: Vector | None) -> Values | None:
    """A point of the feasibility form goes on with slacks, which have no names."""
    return None if vector is None else dict(zip(names, vector.ravel().tolist(), strict=False))


def keep_answer(folder: Path, claim: Claim, lp: LinearProgram, terms: Terms) -> None:
    """As the solver gave it, before anything is clipped or judged."""
    names = names_of(lp)
    answer = NamedSolution(
        status=claim.status,
        rule=terms.rule.name,
        tol=terms.tol,
        x=_by_name(names.columns, claim.x),
        y=_by_name(names.rows, claim.y),
        ray=_by_name(names.columns, claim.ray),
    )
    write_solution(answer, folder / ANSWER)


def kept_answer(folder: Path) -> NamedSolution | None:
    if not (folder / ANSWER).exists():
        return None
    plain = json.loads((folder / ANSWER).read_bytes())
    x, y, ray = (
        plain[part] and {name: math.nan if value is None else value for name, value in plain[part].items()}
        for part in ("x", "y", "ray")
    )
    return NamedSolution(status=plain["status"], x=x, y=y, ray=ray)
