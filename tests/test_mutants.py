from mutants import MUTANTS
from support import ROOT


def test_every_mutant_still_fits_the_code():
    sources = {mutant.file: (ROOT / "netlib_lf" / mutant.file).read_text() for mutant in MUTANTS}
    assert [mutant.name for mutant in MUTANTS if sources[mutant.file].count(mutant.old) != 1] == []
