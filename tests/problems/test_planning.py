"""Planning against brute force: every policy, and every path under it."""

from fractions import Fraction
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


@pytest.mark.parametrize("unit", [1, 1e-20, 1e20])
def test_the_policy_is_the_lowest_of_the_actions_that_tie_exactly(unit):
    """A gambler's ruin, against the same sums in fractions."""
    goal, H, p = 16, 10, Fraction(2, 5)
    stakes = {s: range(1, min(s, goal - s) + 1) for s in range(1, goal)}
    rows = [
        (s, a, to, float(chance), unit * (to == goal))
        for s in stakes
        for a in stakes[s]
        for to, chance in ((s + a, p), (s - a, 1 - p))
    ]
    mdp = rq.MDP.from_transitions(rows, horizon=H, states=goal + 1, actions=goal, start=3)
    policy, V = rq.solve(mdp).policy, [0] * goal + [1]
    for h in reversed(range(H)):
        Q = {s: [p * V[s + a] + (1 - p) * V[s - a] for a in stakes[s]] for s in stakes}
        assert policy[h, 1:goal].tolist() == [1 + Q[s].index(max(Q[s])) for s in stakes]
        V = [0, *(max(Q[s]) for s in stakes), 1]
    assert policy[0, 3] == 1


def test_a_tie_survives_cancelling_rewards_and_a_tiny_lead_is_no_tie():
    cancel = [(0, 0, 0, 0.5, 0.3), (0, 0, 0, 0.5, -0.1 - 0.2), (0, 1, 0, 1, 0)]
    tiny = [(0, 0, 0, 1, 0), (0, 1, 0, 1e-30, 1), (0, 1, 0, 1, 0)]
    for rows, best in ((cancel, 0), (tiny, 1)):
        mdp = rq.MDP.from_transitions(rows, horizon=1, states=1, actions=2)
        assert rq.solve(mdp).policy.item() == best
