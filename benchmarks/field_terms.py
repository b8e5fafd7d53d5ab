"""How much of adr's lead on Netlib is left, on terms that Clp would choose."""

import os
from dataclasses import replace
from unittest import mock

from netlib_lf.bench.comparison import comparison
from netlib_lf.bench.runner import run_study
from netlib_lf.results.reading import read_manifest
from netlib_lf.results.settings import Settings
from netlib_lf.results.stats import Ranking
from netlib_lf.results.store import Store

from .adr_sets import OURS
from .common import table
from .field import REPORTS
from .field_lead import CLP, headers, row


def beside_clp(terms: str, settings: Settings) -> list[str]:
    return row(terms, Ranking(run_study(comparison(["netlib"], [*OURS, CLP], settings), Store(None))), CLP, OURS)


def run() -> str:
    settings = read_manifest(REPORTS / "field-strict").settings
    rows = [beside_clp("in the files' own order", replace(settings, shuffle=False))]
    rows.append(beside_clp("at 1e-9", replace(settings, tol=1e-9)))
    with mock.patch.dict(os.environ, NUMBA_CPU_NAME="generic"):
        rows.append(beside_clp("ours compiled for any x86-64", settings))
    return table(headers(OURS), rows)
