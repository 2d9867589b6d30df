import numpy as np
import pytest

import reversedq as rq
from tests.helpers import random_arrays


@pytest.mark.parametrize("save", [np.savez, np.savez_compressed])
def test_npz_matches_the_arrays(tmp_path, save):
    P, R, start = random_arrays(0, A=3)
    save(tmp_path / "m.npz", p=np.asfortranarray(P), R=R.astype(">f8"), Start=start)
    assert rq.solve(rq.from_npz(tmp_path / "m.npz")).value == rq.solve(rq.MDP(P, R, 3, start)).value


@pytest.mark.parametrize(
    ("arrays", "cause"),
    [
        ({"P": np.ones((1, 1, 1))}, "no array R"),
        ({"P": [1], "R": [1], "strat": 0}, "unknown array 'strat'"),
        ({"P": [1], "p": [1], "R": [1]}, "twice"),
        ({"P": [1], "R": [1]}, r"m\.npz.*P must have shape"),
        ({"P": np.array([{}]), "R": [1]}, "never unpickled"),
    ],
)
def test_a_wrong_npz(tmp_path, arrays, cause):
    np.savez(tmp_path / "m.npz", **arrays)
    with pytest.raises(ValueError, match=cause):
        rq.from_npz(tmp_path / "m.npz", 2)


def test_damage_is_never_misread(tmp_path):
    P, R, _ = random_arrays(0, A=3)
    path, rng = tmp_path / "m.npz", np.random.default_rng(0)
    with pytest.raises(ValueError, match="No such file"):
        rq.from_npz(path)
    np.savez(path, P=P, R=R)
    whole, value = path.read_bytes(), rq.evaluate(rq.from_npz(path))
    for at in rng.integers(len(whole), size=200):
        for damaged in (whole[:at], whole[:at] + bytes([whole[at] ^ 0x11]) + whole[at + 1 :]):
            path.write_bytes(damaged)
            try:
                assert rq.evaluate(rq.from_npz(path)) == value
            except ValueError as error:
                assert "m.npz" in str(error)
                assert "\n" not in str(error)


def test_other_arrays_are_left_unread(tmp_path):
    P, R, _ = random_arrays(0, A=3)
    np.savez(tmp_path / "m.npz", P=P, R=R, r=0.05, gamma=0.9, names=np.array([{}]))
    with pytest.warns(UserWarning, match="also holds gamma, names, r"):
        assert rq.evaluate(rq.from_npz(tmp_path / "m.npz")) == rq.evaluate(rq.MDP(P, R))


@pytest.mark.filterwarnings("error")
def test_the_file_can_hold_the_arguments_and_be_overruled(tmp_path):
    P, R = [[[0.7, 0.3], [0.4, 0.6]], [[0.1, 0.9], [0, 1]]], [[1, 0], [3, -np.inf]]
    np.savez(tmp_path / "m.npz", P=P, R=R, horizon=5, start=1, action_first=True)
    for given in ({}, {"horizon": 2, "start": 0, "action_first": False}):
        usual = rq.MDP(P, R, **{"horizon": 5, "start": 1, "action_first": True} | given)
        assert rq.evaluate(rq.from_npz(tmp_path / "m.npz", **given)) == rq.evaluate(usual)


def test_a_matlab_file_is_told_how_to_convert():
    with pytest.raises(ValueError, match="loadmat"):
        rq.from_npz("model.mat")
