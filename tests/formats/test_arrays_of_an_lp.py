"""A .mat or .npz file is read as Ax ≤ b only if that is all it says."""

import numpy as np
import pytest
from scipy.io import savemat

import netlib_lf as nl
from netlib_lf.formats.systems import read_system

SYSTEM = {"A": np.arange(6.0).reshape(2, 3), "b": np.ones(2)}


@pytest.fixture(params=["mat", "npz"])
def read(request, tmp_path):
    def read(arrays):
        path = tmp_path / f"file.{request.param}"
        savemat(path, arrays) if request.param == "mat" else np.savez(path, **arrays)
        return read_system(path, path.name)

    return read


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("K", {"l": 3}),
        ("sense", "=="),
        ("l", 0),
        ("c", np.ones(3)),
        ("A_eq", np.ones((1, 3))),
        ("prices", np.ones(3)),
        ("aux", {"lo": 0}),
    ],
)
def test_a_part_of_an_lp_is_refused_by_name(read, name, value):
    with pytest.raises(nl.InputError, match=f"describe an LP: it also has {name},"):
        read(SYSTEM | {name: value})


def test_so_is_an_lp_in_a_struct(read):
    with pytest.raises(nl.InputError, match="describe an LP: it has model,"):
        read({"model": SYSTEM})


def test_a_known_point_a_remark_and_an_empty_array_do_no_harm(read):
    system = read(SYSTEM | {"x_true": np.ones(3), "seed": 1, "note": "mine", "Aeq": np.empty((0, 3))})
    assert system.A.shape == (2, 3) and system.b.tolist() == [1, 1]
