"""`regress --baseline`: the working tree against stored figures, in units of a calibration workload."""

import math
from pathlib import Path
from typing import Any

from ..bench.runner import Progress
from ..bench.store import read_versioned
from ..bench.study import Study
from ..errors import InputError
from ..files import write_json
from .decide import Finding, Outcome, Verdict, judge_iterations, judge_statuses, judge_times, trimmed
from .timing import Case, Side, batch_size, look_until_settled

FORMAT_VERSION = 1
DEFAULT_THRESHOLD = 0.75  # docs/regress.md derives it
_UPDATE_ROUNDS = 30


def _is_whole(entry: Any) -> bool:
    shape = {"case": str, "sha256": str, "request": dict, "seeds": list, "statuses": list, "iterations": list}
    if not isinstance(entry, dict) or not all(isinstance(entry.get(key), kind) for key, kind in shape.items()):
        return False
    if entry["statuses"][-1:] != ["solved"]:
        return bool(entry["statuses"])
    return all(isinstance(entry.get(key), int | float) for key in ("units", "error", "seed")) and entry["units"] > 0


def read_baseline(path: Path) -> dict[str, Any]:
    if not path.exists():
        raise InputError(f"there is no baseline {path}; write one with --update, or name another with --baseline")
    baseline = read_versioned(path, FORMAT_VERSION, {"machine", "cases"})
    if not isinstance(baseline["cases"], list) or not all(map(_is_whole, baseline["cases"])):
        raise InputError(f"{path} has a damaged case; write the baseline again with --update")
    return baseline


def _identity(study: Study, case: Case) -> dict[str, Any]:
    request = study.request(case.instance, next(spec for spec in study.solvers if spec.label == case.solver))
    seeds = list(study.seeds_for(case.instance))
    return {"case": case.name, "sha256": case.instance.sha256, "request": request, "seeds": seeds}


def _log_units(side: Side, case: Case, seed: int, batch: int, rounds: int) -> list[float]:
    """log(time / calibration time), with the calibration run in the same process beside each batch."""
    side.timed(case, seed, 1)
    return [math.log(side.timed(case, seed, batch)["total time"] / side.calibrate()) for _ in range(rounds)]


def update_baseline(study: Study, path: Path, progress: Progress) -> dict[str, Any]:
    """Measure and store. A Netlib instance's entries for its other source are kept, as their rows differ in order."""
    previous = read_versioned(path, FORMAT_VERSION, {"machine", "cases"})["cases"] if path.exists() else []
    entries = []
    with Side(study, study.solvers) as side:
        if missing := side.load_solvers():
            raise InputError(next(iter(missing.values())))
        cases = side.cases()
        for k, case in enumerate(cases):
            progress(k, len(cases), case.name)
            runs = side.first_runs(case)
            entry = _identity(study, case) | {"source": case.instance.source}
            entry |= {
                "statuses": [run["status"] for run in runs],
                "iterations": [run.get("iterations") for run in runs],
            }
            if runs[-1]["status"] == "solved":
                run = max(runs, key=lambda run: run["iterations"] or 0)
                centre, error, _ = trimmed(_log_units(side, case, run["seed"], batch_size(run), _UPDATE_ROUNDS))
                entry |= {"seed": run["seed"], "units": float(f"{math.exp(centre):.4g}"), "error": round(error, 4)}
            entries.append(entry)
    sources = {entry["case"]: entry["source"] for entry in entries}
    entries += [
        e
        for e in previous
        if isinstance(e, dict) and {e.get("source"), sources.get(e.get("case"))} == {"repository", "index"}
    ]
    entries.sort(key=lambda entry: (entry["source"], entry["case"]))
    baseline = {"format_version": FORMAT_VERSION, "machine": side.about["machine"], "cases": entries}
    write_json(path, baseline)
    return baseline


def gate_on_baseline(study: Study, path: Path, threshold: float, progress: Progress) -> Outcome:
    stored = read_baseline(path)["cases"]
    outcome, names = (Outcome(f"against the baseline {path}", threshold), dict.fromkeys(e["case"] for e in stored))
    with Side(study, study.solvers) as side:
        gone, cases, plans = side.load_solvers(), side.cases(), {}
        for case in cases:
            if case.solver in gone and case.name not in names:
                raise InputError(gone[case.solver])
        present = {case.name for case in cases if case.solver not in gone}
        outcome.findings += [
            Finding(name, "status", Verdict.REGRESSION, note="vanished: it is in the baseline, but did not run")
            for name in names
            if name not in present
        ]
        for k, case in enumerate(case for case in cases if case.name in present):
            progress(k, len(cases), f"checking {case.name}")
            if case.name not in names:
                outcome.findings.append(Finding(case.name, "status", Verdict.SKIPPED, note="not in the baseline"))
                continue
            identity = _identity(study, case)
            if (entry := next((e for e in stored if identity.items() <= e.items()), None)) is None:
                raise InputError(
                    f"{case.name}: its file or settings differ from the baseline's; use those, or --update"
                )
            findings, run = _check(side, case, entry)
            outcome.findings += findings
            if run is not None:
                plans[case.name] = entry, run

        def look(case: Case, rounds: int) -> list[Finding]:
            entry, run = plans[case.name]
            logs = _log_units(side, case, run["seed"], batch_size(run), rounds)
            logs = [value - math.log(entry["units"]) for value in logs]
            return [judge_times(case.name, "total time", logs, threshold, len(plans), entry["error"])]

        outcome.findings += look_until_settled([c for c in cases if c.name in plans], look, side.worker.close, progress)
    return outcome


def _check(side: Side, case: Case, entry: dict[str, Any]) -> tuple[list[Finding], dict[str, Any] | None]:
    """The findings that no clock can affect, and the run to time if there is one like the stored one."""
    runs = side.first_runs(case)
    if runs[-1]["status"] != "solved" and entry["statuses"][-1] == "solved":
        runs = side.first_runs(case)  # a limit can be hit by bad luck
    if finding := judge_statuses(case.name, entry["statuses"], [run["status"] for run in runs]):
        return [finding], None
    old, new = entry["iterations"], [run["iterations"] for run in runs]
    if None in old + new:
        return [], next((run for run in runs if run["seed"] == entry["seed"]), runs[0])
    # Where rounding has sent the seeds other ways, time the run whose length is nearest to the stored one's.
    nearest = min(runs, key=lambda run: (abs(run["iterations"] - max(old)), run["seed"] != entry["seed"]))
    return [judge_iterations(case.name, old, new)], nearest
