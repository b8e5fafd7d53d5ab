"""Our own files, damaged at random: the outcome is a model or an InputError, with or without the bulk reader."""

import random
import re
from dataclasses import replace

import planted
import pytest
from support import SAMPLES

import netlib_lf as nl
from netlib_lf.formats import scanning, source
from netlib_lf.formats.lp import bulk as lp_bulk
from netlib_lf.formats.mps import bulk
from netlib_lf.formats.reading import read_quietly
from netlib_lf.formats.writing import write_quietly

JUNK = [*"\t\n *$#'-+:<=>()[]\\/,._é\0", "1e30", "1e25", "nan", "inf", "1_0", "1D2", "R1", "C1", "End", "st", "free"]
JUNK += ["RHS", "BOUNDS", "OBJSENSE MAX", "'MARKER' 'INTORG'", "BV", "FX", "N", "OTHER", "/*", "\n\n", "      "]


def damaged(text, rng):
    for _ in range(rng.randint(1, 3)):
        lines, place = text.splitlines(keepends=True) or [""], rng.randrange(len(text) + 1)
        k = rng.randrange(len(lines))
        word = rng.choice(list(re.finditer(r"\S+| +|$", text)))
        text = rng.choice(
            [
                text[:place] + rng.choice(JUNK) + text[place:],
                text[:place] + text[place + rng.randint(1, 9) :],
                text[: word.start()] + rng.choice(JUNK) + text[word.end() :],
                text[: word.start()] + rng.choice(JUNK) + text[word.end() :],
                "".join([*lines[:k], rng.choice(lines), *lines[k:]]),
                "".join([*lines[:k], " " + " ".join(lines[k].split()) + "\n", *lines[k + 1 :]]),
                "".join(lines[:k] + lines[k + 1 :]),
                text[:place],
            ]
        )
    return text


def outcome(path):
    try:
        lp = read_quietly(path)
    except nl.InputError as error:
        return str(error)
    vectors = lp.A.toarray(), lp.c, lp.row_lower, lp.row_upper, lp.lower, lp.upper
    return [vector.tobytes() for vector in vectors], lp.constant, lp.sense, lp.row_names, lp.column_names, lp.warnings


def test_damaged_samples_give_a_model_or_an_input_error(tmp_path):
    rng, path, refusals = random.Random(0), tmp_path / "model", []
    samples = sorted([*SAMPLES.glob("cases/*.lp"), *SAMPLES.glob("cases/*.mps")])
    for sample in samples * 15:
        path.write_text(damaged(sample.read_text(), rng))
        refusals.append(isinstance(outcome(path), str))
    assert 0.1 < sum(refusals) / len(refusals) < 0.95


def short_and_free(text):
    """Such lines could also be read as fixed format."""
    return re.sub(r"(\.\d)\d+", r"\1", re.sub(" +", " ", text))


def two_pairs_a_line(text):
    return re.sub(r"^( +(C\d) .*)\n +\2 +(.*)$", r"\1   \3", text, flags=re.M)


def a_term_a_line(text):
    """With no header, and each sign joined to its number."""
    return re.sub(r" ([-+]) ", r"\n\1", text.partition("\n")[2])


@pytest.mark.parametrize(
    ("name", "restyle"),
    [("a.mps", two_pairs_a_line), ("a.mps", short_and_free), ("a.lp", str), ("a.lp", a_term_a_line)],
)
def test_bulk_and_line_by_line_reading_agree(tmp_path, monkeypatch, name, restyle):
    rng, path, taken = random.Random(1), tmp_path / name, set()
    lp = planted.optimal(0, m=14, n=16)[0]
    write_quietly(replace(lp, lower=lp.lower.clip(-9), row_lower=lp.row_lower.clip(-99)), path)
    text = restyle(path.read_text())
    taker = bulk.Taker if name == "a.mps" else lp_bulk.Taker
    steps = [step for step in vars(taker) if step.startswith("take_")]
    for step, method in [(step, getattr(taker, step)) for step in steps]:

        def watched(*given, real=method):
            result = real(*given)
            if result is True or (name == "a.lp" and result > given[2]):
                taken.add(real)
            return result

        monkeypatch.setattr(taker, step, watched)
    for k in range(120):
        path.write_text(damaged(text, rng) if k else text)
        monkeypatch.setattr(source, "_TEXT_CHUNK", rng.choice([700, 10**5]))
        monkeypatch.setattr(scanning, "SHORTEST_RUN", 3)
        quick = outcome(path)
        monkeypatch.setattr(scanning, "SHORTEST_RUN", 10**9)
        assert quick == outcome(path), path.read_text()
    assert len(taken) == len(steps)
