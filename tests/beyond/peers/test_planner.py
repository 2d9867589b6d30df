"""The planner against values worked out here, and the warning about pooling."""

import warnings
from itertools import product

import numpy as np
import pytest

import reversedq as rq
from benchmarks import suites
from reversedq.book.study import NOISY_BANDIT, late_scores


def teach(agent, rng, episodes):
    """Random episodes that never reach the last state or take the last action in state 0."""
    H, S, A = agent.shape
    for _ in range(episodes):
        s = rng.integers(S - 1, size=H + 1)
        a, r = rng.integers(A - (s[:-1] == 0)), rng.random(H) / 9
        agent.learn(s, a, r)
        yield from zip(range(H), s, a, r, s[1:], strict=False)


@pytest.mark.parametrize("pooled", [False, True])
def test_the_plan_against_dense_arrays(pooled):
    H, S, A, K = 3, 4, 2, 60
    agent = rq.Agent(H, S, A, rq.Planner(pooled=pooled))
    layers = 1 if pooled else H
    counts, moments = np.zeros((layers, S, A, S)), np.zeros((2, layers, S, A))
    for h, s, a, r, s_next in teach(agent, np.random.default_rng(0), K):
        counts[h % layers, s, a, s_next] += 1
        moments[:, h % layers, s, a] += r, r**2
    tried, n = counts.any(axis=3), np.maximum(counts.sum(axis=3), 1)
    P, (mean, square), m, V = counts / n[..., None], moments / n, tried.sum(), np.zeros(S)
    doubt, chancy = np.sqrt(K * layers / m / n) / n, 1 - m / (np.count_nonzero(counts) + 1)
    for h in reversed(range(H)):
        i, left = h % layers, H - h
        q, spread = mean[i] + P[i] @ V, (P[i] @ V**2 - (P[i] @ V) ** 2).sum()
        noise = np.sqrt((spread * layers + (square - mean**2).sum()) / m)
        q += 0.8 * noise * doubt[i] ** 0.5 + (2 / m + 0.015 * chancy * (left - q)) * doubt[i]
        q[~tried[i]] = 2 * left
        np.testing.assert_allclose(agent.Q[h], q)
        V = np.minimum(q.max(axis=1), left)


def test_an_untried_action_is_offered_at_some_steps_only():
    agent = rq.Agent(1000, 200, 2, "planner-pooled")
    agent.learn([0, 0], [0], [0.0])
    assert (agent.policy[:, 0] == 1).mean() == pytest.approx(2 / 1000 + 40 / 400, abs=0.03)
    assert np.isfinite(agent.Q).all()


def test_a_large_sure_world_is_planned_afresh_once_it_shows_chance():
    agent = rq.Agent(1, 1, 2000, "planner-pooled")
    for a in range(2000):
        agent.learn([0, 0], [a], [0.5])
    plans = set()
    for _ in range(40):
        agent.learn([0, 0], [0], [0.5])
        plans.add(agent.Q[0, 0, 0])
    assert len(plans) < 10
    agent.learn([0, 0], [1], [1.0])
    assert agent.Q[0, 0, 1] == pytest.approx(0.75, abs=0.01)


def test_a_change_of_scale_gives_the_counts_of_the_new_scale():
    narrow, wide = (rq.Agent(3, 4, 2, "planner", reward_range=r) for r in [(0, 1), (-1, 3)])
    for agent in narrow, wide:
        list(teach(agent, np.random.default_rng(0), 20))
    narrow._widen((-1, 3))
    np.testing.assert_allclose(narrow._tables.reward_sum, wide._tables.reward_sum)
    np.testing.assert_allclose(narrow._tables.squares, wide._tables.squares)


@pytest.mark.parametrize("name", ["planner-pooled", "ucbvi-pooled"])
def test_the_best_guess_has_no_bonus_in_it(name):
    agent = rq.Agent(1, 1, 3, name)
    for a, reward in [(1, 0.5)] * 50 + [(0, 0.45)]:
        agent.learn([0, 0], [a], [reward])
    assert (agent.policy[0, 0], agent.best_policy[0, 0]) == (0, 1)


def test_it_does_not_stay_stuck_on_the_long_river_or_the_bandit():
    river = suites.Drawn(suites.river, (50, 12, 2)).draw()
    for env, episodes in (river, 400), (NOISY_BANDIT, 10_000):
        (runs,) = rq.run(env, "planner-pooled", episodes=episodes, seeds=20).values()
        assert late_scores(runs, episodes // 4).min() > 40


def test_it_learns_taxi_in_a_few_hundred_episodes():
    taxi = rq.from_gymnasium("Taxi-v4", 200)
    (runs,) = rq.run(taxi, "planner-pooled", episodes=200, seeds=1).values()
    assert late_scores(runs, 50)[0] > 99


def stepwise(change=lambda h, rows: rows):
    rows = [(s, a, t, [0.3, 0.7][t], s - a) for s, a, t in product(range(2), repeat=3)]
    every = [(h, *row) for h in range(3) for row in change(h, rows)]
    return rq.MDP.from_transitions(every, horizon=3, states=2, actions=2)


def look_alikes():
    """State 0 leads to state 0 at one step and to state 710 at the next: cos(710) is 1 - 2e-9."""
    rows = [(h, s, a, max(s, 710 * h), 1, a) for h, s, a in product((0, 1), (0, 710), (0, 1))]
    return rq.MDP.from_transitions(rows, horizon=2, states=711, actions=2)


HALVES = np.full((2, 3, 2), 0.5)
DIFFERENT = [
    rq.Lock(),
    stepwise(lambda h, rows: [(*row[:4], row[4] + 0.01 * h) for row in rows]),
    stepwise(lambda h, rows: [(s, a, (t + h) % 2, p, r) for s, a, t, p, r in rows]),
    rq.MDP(HALVES, np.arange(24.0).reshape(4, 2, 3)),
    look_alikes(),
]
ALIKE = [
    rq.Chain(),
    stepwise(),
    stepwise(lambda h, rows: rows[::-1] if h else rows),
    stepwise(lambda h, rows: [(s, a, t, p / 2, r) for s, a, t, p, r in 2 * rows] if h else rows),
    stepwise(lambda h, rows: rows[2:] if h == 1 else rows),  # an action is only not allowed
    rq.MDP(HALVES, np.tile(np.arange(6.0).reshape(2, 3), (4, 1, 1))),
]


@pytest.mark.parametrize("env", DIFFERENT)
def test_pooling_steps_that_differ_is_pointed_out_once(env):
    with pytest.warns(UserWarning, match="differ from step to step") as caught:
        rq.run(env, ["planner-pooled", "leanq-pooled"], episodes=1, seeds=2)
    assert [each.filename for each in caught] == [__file__]


@pytest.mark.parametrize(
    ("env", "name"), [*product(ALIKE, ["planner-pooled"]), (rq.Lock(), "planner")]
)
def test_no_warning_where_none_is_due(env, name):
    with warnings.catch_warnings(action="error"):
        assert rq.run(env, name, episodes=1, seeds=1)


def test_a_share_of_regret_by_hand():
    def results(*scores):
        ends = np.array([100.0]), np.array([0.0])
        runs = [rq.Runs(np.array([[score]]), None, *ends, *ends) for score in scores]
        return rq.Results(dict(zip("ab", runs, strict=True)))

    found = suites.share([results(90, 80), results(103, 92)], "a", "b")  # 1/2 and 1/8
    assert found == pytest.approx([0.25, 0.25 / 2**12.706205, 0.25 * 2**12.706205])
    assert list(suites.ABOUT) == list(suites.development() | suites.held_out())


def test_the_readmes_problem_is_solved_on_every_seed():
    P = [[[1.0, 0.0], [0.2, 0.8]], [[0.1, 0.9], [0.0, 1.0]]]
    mdp = rq.MDP(P, [[0.6, 0.0], [1.0, 0.0]], horizon=10, action_first=False)
    for seed in range(30):
        agent = rq.Agent.for_env(mdp, learner="planner-pooled", seed=seed)
        agent.train(mdp, 100)
        assert rq.evaluate(mdp, agent.best_policy) > 0.99 * rq.solve(mdp).value
