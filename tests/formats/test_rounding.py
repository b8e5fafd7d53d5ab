"""The numbers of a file that say more than their doubles do are found, and proved as they are written."""

import gzip
import json
import random
import re
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import count

import pytest
from support import SAMPLES, cli

import netlib_lf as nl
from netlib_lf.formats import scanning
from netlib_lf.formats.reading import read_quietly
from netlib_lf.problems.exact import exactly
from netlib_lf.problems.lp import rounding_of
from netlib_lf.problems.rounding import is_rounded
from netlib_lf.proofs.search import find_proof

LONG, LONG_DIGITS = "9007199254740993", SAMPLES / "hard/long_digits.lp"
PROOFS = SAMPLES / "formats/proof-1"


@pytest.mark.parametrize(
    "text",
    [LONG, "-1e-400", "1D-400", "3e-324", "1.2345678e-320", "0.33333333333333333", "0.10000000000000002000000001"],
)
def test_these_say_more_than_their_doubles(text):
    assert is_rounded(text)


def test_texts_of_any_size_are_judged():
    assert is_rounded("1e-" + "9" * 5000) and is_rounded("1." + "0" * 10**5 + "1")
    assert not is_rounded("0e-" + "9" * 5000) and not is_rounded("1e" + "9" * 5000)


@pytest.mark.parametrize("form", ["{!r}", "{:.15g}", "{:.16g}", "{:.17g}", "{:.18e}", "{:.20g}", "{:+.60E}", "{:.25f}"])
def test_a_double_printed_at_any_length_does_not(form):
    rng = random.Random(0)
    doubles = [0.0, 0.1, 1e23, *(2.0**k for k in range(-1074, 99))]
    doubles += [rng.uniform(-1, 1) * 10.0 ** rng.randint(-30, 29) for _ in range(2000)]
    assert [text for text in map(form.format, doubles) if is_rounded(text)] == []


def as_mps(n):
    lines = ["NAME", "ROWS", " N cost", *(f" L r{k}" for k in range(n)), "COLUMNS"]
    lines += [f" x{k} cost @cost,x{k}@ r{k} @r{k},x{k}@" for k in range(n)]
    lines += ["RHS", *(f" b r{k} @r{k},@" for k in range(n)), "RANGES", " g r0 @r0,@", "BOUNDS"]
    lines += [f" {kind} b x{k} @,x{k}@" for kind in ("LO", "UP") for k in range(n)]
    return "\n".join([*lines, "ENDATA\n"])


def as_lp(n):
    lines = ["Minimize", " obj: @,x0@ x0", *(f" + @,x{k}@ x{k}" for k in range(1, n)), " + @,@", "Subject To"]
    lines += [f" r{k}: @r{k},x{k}@ x{k} - @r{k},x0@ x0 + x1 +@r{k},x2@ x2 <= @r{k},@" for k in range(n)]
    lines += [" tight:@tight,@<=@tight,x1@*x1+@tight,@<=@tight,@", " split: @split,x1@", " x1 >= 1", "Bounds"]
    lines += [f" @,x{k}@ <= x{k} <= @,x{k}@" for k in range(1, n)]
    return "\n".join([*lines, " x0>=-@,x0@", "End\n"])


@pytest.mark.parametrize("number", [LONG, "1e-400"])
@pytest.mark.parametrize("shortest_run", [3, 10**9], ids=["in bulk", "line by line"])
@pytest.mark.parametrize("write", [as_mps, as_lp])
def test_a_rounded_number_is_found_in_every_place(tmp_path, monkeypatch, write, shortest_run, number):
    monkeypatch.setattr(scanning, "SHORTEST_RUN", shortest_run)
    text, path, slot = write(6), tmp_path / "model", re.compile(r"@(\w*),(\w*)@")
    slots = list(slot.finditer(text))

    def rounding(text):
        path.write_text(slot.sub("0.10000000000000001", text))
        return rounding_of(read_quietly(path))

    assert rounding(text) is None
    for k, at in enumerate(slots):
        found = rounding(text[: at.start()] + number + text[at.end() :])
        place = text.count("\n", 0, at.start()) + 1, at[1] or None, at[2] or None
        assert (found.count, found.text.lstrip("+-"), found.line, found.row, found.column) == (1, number, *place)
        found = rounding(text[: at.start()] + slot.sub(number, text[at.start() :]))
        assert (found.count, found.line) == (len(slots) - k, place[0])


def test_names_comments_and_what_is_ignored_do_not_count(tmp_path):
    text = "NAME @\n* @\nROWS\n N c\n N spare\n L @\nCOLUMNS\n @ c 1 @ 1\n @ spare @\nRHS\n a @ 1\n b @ @\nENDATA\n"
    (path := tmp_path / "model.mps").write_text(text.replace("@", LONG))
    assert rounding_of(read_quietly(path)) is None


def test_a_compressed_file_in_fixed_format_is_no_exception(tmp_path):
    text = "NAME\nROWS\n N  c\n L  a row\nCOLUMNS\n    a col     a row     1D-400\nENDATA\n"
    (path := tmp_path / "model.mps.gz").write_bytes(gzip.compress(text.encode()))
    assert str(rounding_of(read_quietly(path))).endswith("1D-400 (line 6, row 'a row', column 'a col') became 0.0")


def test_reading_for_a_solver_keeps_no_texts():
    assert read_quietly(LONG_DIGITS, for_proof=False).long_numbers is None


def numbers_of(path):
    """Every number of the LP that is proved, by its place."""
    lp, found = exactly(read_quietly(path)), Counter()
    for i, j, entry in zip(lp.rows, lp.columns, lp.entries, strict=True):
        found[i, j] += Fraction(entry, lp.scale)
    for part in ("c", "row_lower", "row_upper", "lower", "upper"):
        found.update({(part, k): Fraction(v, lp.scale) for k, v in enumerate(getattr(lp, part)) if v is not None})
    found["constant"] = Fraction(lp.constant, lp.scale)
    return found


def with_ranges(n):
    text = as_mps(n).replace(" L r1", " G r1").replace(" L r2", " E r2").replace(" L r3", " E r3")
    text = text.replace("RANGES\n", " b cost @,@\nRANGES\n g r1 -@,@ r2 -@,@\n g r3 @,@\n")
    return text.replace(" b r3 @r3,@\n", "").replace("ENDATA", " FX b x1 -@,@\nENDATA")


def by_glpk(n):
    return "* Non-zeros:  6\n* Format:     Free MPS\n" + with_ranges(n)


@pytest.mark.parametrize(("whole", "unit"), [(2, 25), (0, 400)])
@pytest.mark.parametrize("shortest_run", [3, 10**9], ids=["in bulk", "line by line"])
@pytest.mark.parametrize("write", [with_ranges, by_glpk, as_lp])
def test_a_long_number_counts_as_written_in_every_place(tmp_path, monkeypatch, write, shortest_run, whole, unit):
    """Each number of the LP is linear in those of the file, so short numbers show what the last digits must add."""
    monkeypatch.setattr(scanning, "SHORTEST_RUN", shortest_run)

    def numbers(spell):
        counter = count(1)
        (path := tmp_path / "model").write_text(re.sub(r"@\w*,\w*@", lambda _: spell(next(counter)), write(6)))
        return numbers_of(path)

    long = numbers(lambda k: f"{whole}.{k:0{unit}}")
    first, last = numbers(lambda k: str(whole)), numbers(lambda k: f"{whole}.{k:03}")
    assert long == {place: first[place] + (last[place] - first[place]) / 10 ** (unit - 3) for place in last} != first


@pytest.mark.parametrize(
    ("text", "optimum"),
    [
        (f"x\nBounds\n x <= {LONG}\n x <= 9.007199254740992e15", 2**53),
        (f"x\nBounds\n x <= {LONG}\n x <= 9007199254740992\n x <= {LONG}", 2**53 + 1),
        ("x\nBounds\n x <= 1.00000000000000000001\n x <= 1", 1),
        ("x\nBounds\n x <= 1.00000000000000000001\nBinary\n x", 1),
        (f"x - y\nBounds\n x <= {2**60 + 1}\n y >= {2**60}", 1),
        (f"0.10000000000000001 x\nBounds\n x <= {LONG}", Fraction(2**53 + 1, 10)),
        (f"{LONG} C\n\\ netlib-lf: the constant is the cost of C\nBounds\n C = 1\n x <= 1", 2**53 + 1),
        ("x\nSubject To\n 1e-400 x <= 1", 10**400),
    ],
    ids=range(8),
)
def test_the_optimum_is_that_of_the_numbers_as_written(tmp_path, text, optimum):
    (path := tmp_path / "model.lp").write_text(f"Maximize\n {text}\nEnd\n")
    assert find_proof(exactly(read_quietly(path))).objective == optimum


def test_a_number_that_a_program_has_changed_is_no_longer_the_files():
    lp = nl.read_mps(LONG_DIGITS)
    assert nl.prove(lp).objective == 7
    assert nl.prove(replace(lp, row_upper=[12345678901234569, float("inf")])).objective == 9


def test_a_proof_is_checked_under_its_own_version(tmp_path):
    proved = json.loads(cli("prove", LONG_DIGITS, "--json", "--proof", new := tmp_path / "new.json").stdout)
    assert (proved["objective"], proved["rounded"]) == ("7", None)
    found = nl.check(LONG_DIGITS, new)
    assert (found.passed, found.objective, found.rounded) == (True, 7, None)
    found = nl.check(LONG_DIGITS, old := PROOFS / "rounded.json")
    assert (found.passed, found.rounded.row) == (True, "supply") and "1 number was rounded" in found.message
    assert json.loads(cli("check", LONG_DIGITS, old, "--json").stdout)["rounded"]["line"] == 4
    new.write_text(old.read_text().replace('"version": 1', '"version": 2'))
    assert not nl.check(LONG_DIGITS, new).passed


def test_convert_warns_as_its_output_hides_the_rounding(tmp_path):
    assert "1 number was rounded" in cli("convert", LONG_DIGITS, tmp_path / "short.mps").stderr
