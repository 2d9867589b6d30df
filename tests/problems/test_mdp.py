import pickle

import numpy as np
import pytest

import reversedq as rq

P = np.array([[[1, 0, 0], [0, 1, 0]], [[1, 0, 0], [0, 0.5, 0.5]], [[0, 0, 1], [0, 0, 1]]])
R = np.array([[0.1, 0], [0, 0], [1, 1]])


def size(mdp):
    return len(pickle.dumps(mdp))


@pytest.mark.parametrize("per_step", [False, True])
@pytest.mark.parametrize("shape", [(3, 2), (3, 2, 3), (4, 3, 2), (4, 3, 2, 3), (4, 3, 2, 1)])
def test_every_shape_means_the_same(per_step, shape):
    rewards = np.broadcast_to(R if shape[-1] == 2 else R[..., None], shape)
    mdp = rq.MDP(np.stack([P] * 4) if per_step else P, rewards, horizon=4)
    # Two ways to arrive: after 2 steps (chance 1/2, then 2 rewards) or after 3 (1/4, then 1).
    assert rq.solve(mdp).value == pytest.approx(0.5 * 2 + 0.25 * 1)


def test_the_horizon_comes_from_a_leading_axis():
    assert rq.MDP(np.stack([P] * 5), R).shape == rq.MDP(P, np.stack([R] * 5)).shape == (5, 3, 2)


def test_rewards_can_change_by_step_under_shared_dynamics():
    mdp = rq.MDP(P, np.stack([R, 2 * R, 3 * R, 4 * R]), start=2)
    assert rq.evaluate(mdp) == pytest.approx(1 + 2 + 3 + 4)
    assert mdp.transitions(2, 2, 0) == [(2, 1.0, 3.0)]
    assert len(mdp.dynamics.bounds) == 1


@pytest.mark.filterwarnings("ignore:with 2 states and 2 actions")
def test_an_ambiguous_shape_says_how_to_settle_it():
    stay, rewards = np.stack([np.eye(2)] * 2, axis=1), np.arange(8).reshape(2, 2, 2) / 8
    with pytest.raises(ValueError, match=r"ambiguous.*R\[None\].*R\[\.\.\., None\]"):
        rq.MDP(stay, rewards, horizon=2)
    assert rq.solve(rq.MDP(stay, rewards[None], horizon=2)).value == (2 + 2) / 8
    assert rq.solve(rq.MDP(stay, rewards[..., None], horizon=2)).value == (1 + 5) / 8
    assert rq.solve(rq.MDP(stay, rewards, horizon=3)).value == (2 + 2 + 2) / 8


def test_memory_follows_the_transitions():
    assert size(rq.Chain(horizon=5000).draw()) < size(rq.Chain(horizon=5).draw()) + 10
    assert size(rq.Chain(states=2000).draw()) < 11 * size(rq.Chain(states=200).draw())
    assert size(rq.MDP(np.stack([P] * 200), R)) == size(rq.MDP(P, R, horizon=200))


def test_single_precision_is_accepted():
    thirds = np.full((3, 2, 3), 1 / 3, np.float32)
    assert rq.evaluate(rq.MDP(thirds, np.ones((3, 2)), horizon=7)) == pytest.approx(7, abs=1e-12)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"P": P * 0.9}, "sum to 0.9, not 1, for state 0, action 0"),
        ({"P": 2 * P - 1 / 3}, "negative"),
        ({"P": P * 0}, "sum to 0"),
        ({"P": P[:2]}, "P must have shape"),
        ({"P": [[1], [1, 2]]}, "rectangular"),
        ({"P": np.stack([P] * 3)}, "P has 3 steps, but the horizon is 4"),
        ({"R": R.T}, "R must have shape"),
        ({"R": R * np.nan}, "R holds NaN"),
        ({"R": R.astype(str)}, "real numbers"),
        ({"horizon": None}, "give the horizon"),
        ({"horizon": 0}, "horizon must be"),
        ({"horizon": 10**14}, "GB of memory"),
        ({"start": 3}, "start must be"),
        ({"start": 0.5}, "start must be"),
        ({"start": [0.5, 0.5]}, "3 probabilities"),
        ({"start": [0.5, 0.1, 0.1]}, "sum is 0.7"),
    ],
)
def test_bad_arrays(change, cause):
    with pytest.raises(ValueError, match=cause):
        rq.MDP(**{"P": P, "R": R, "horizon": 4} | change)


def test_an_ending_transition_stops_the_rewards():
    rows = [(0, 0, 0, 0.5, -1), (0, 0, -1, 0.5, -1)]
    mdp = rq.MDP.from_transitions(rows, horizon=3, states=1, actions=1)
    assert rq.evaluate(mdp) == -(1 + 0.5 + 0.25)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([(0, 0, 2, 1, 0)], "row 0: next state 2"),
        ([(0, 0.5, 0, 1, 0)], "action 0.5"),
        ([], "columns"),
    ],
)
def test_bad_rows(rows, cause):
    with pytest.raises(ValueError, match=cause):
        rq.MDP.from_transitions(rows, horizon=3, states=1, actions=1)
