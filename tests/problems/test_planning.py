"""Planning against brute force: every policy, and every path under it."""

from itertools import product

import numpy as np
import pytest

import reversedq as rq
from reversedq.running.episodes import greedy_value
from tests.helpers import random_arrays


def brute_force(P, R, start, chances):
    H, S, A, _ = P.shape
    value = 0.0
    for states, actions in product(product(range(S), repeat=H + 1), product(range(A), repeat=H)):
        steps = [(h, states[h], actions[h], states[h + 1]) for h in range(H)]
        chance = start[states[0]] * np.prod([chances[t[:3]] * P[t] for t in steps])
        value += chance * sum(R[t] for t in steps)
    return value


@pytest.mark.parametrize("seed", range(4))
def test_against_brute_force(seed):
    P, R, start = random_arrays(seed)
    R = 5 * R - 3
    mdp = rq.MDP(P, R, start=start, action_first=False)
    values = []
    for actions in product(range(2), repeat=6):
        policy = np.reshape(actions, (3, 2))
        values.append(brute_force(P, R, start, np.eye(2)[policy]))
        assert rq.evaluate(mdp, policy) == pytest.approx(values[-1])
        assert greedy_value(mdp.dynamics, np.eye(2)[policy], False) == pytest.approx(values[-1])
    assert rq.solve(mdp).value == pytest.approx(max(values))
    assert rq.evaluate(mdp, rq.solve(mdp).policy) == pytest.approx(max(values))

    uniform = brute_force(P, R, start, np.full((3, 2, 2), 0.5))
    assert rq.evaluate(mdp) == pytest.approx(uniform)
    assert greedy_value(mdp.dynamics, np.zeros((3, 2, 2)), True) == pytest.approx(uniform)
    mixed = np.random.default_rng(seed).dirichlet([1, 1], size=(3, 2))
    assert rq.evaluate(mdp, mixed) == pytest.approx(brute_force(P, R, start, mixed))


@pytest.mark.parametrize(
    "policy", [np.zeros((2, 2)), np.full((3, 2), 2), np.full((3, 2), 0.5), np.ones((3, 2, 2))]
)
def test_a_bad_policy(policy):
    with pytest.raises(ValueError, match="policy must"):
        rq.evaluate(rq.Chain(states=2, horizon=3).draw(), policy)


def test_an_environment_must_be_drawn_first():
    with pytest.raises(ValueError, match=r"\.draw"):
        rq.solve(rq.Chain())
