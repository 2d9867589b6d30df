"""The peers' updates against values worked out here."""

import numpy as np
import pytest

import reversedq as rq


def test_ucbq_by_hand():
    agent = rq.Agent(2, 1, 1, "ucbq")
    for _ in range(4):
        agent.learn([0, 0, 0], [0, 0], [0.0, 0.0])
    last = 1.0  # the bonus is capped at 1 for the first two visits
    for n in (3, 4):
        last += 3 / (2 + n) * (n**-0.5 + 1 / n - last)
    assert agent.Q[1, 0, 0] == pytest.approx(last)


def test_randql_first_update_has_the_right_mean():
    values = []
    for seed in range(1500):
        agent = rq.Agent(1, 1, 1, rq.RandQL(ensemble=1, n0=0.5), seed=seed)
        agent.learn([0, 0], [0], [0.0])
        values.append(agent.Q[0, 0, 0])
    trust, rate = 1.5 / (1.5 + 0.5), 2 / (2 + 1.5)
    assert np.mean(values) == pytest.approx(1 - rate * trust, abs=0.02)


@pytest.mark.parametrize("pooled", [False, True])
def test_ucbvi_against_dense_value_iteration(pooled):
    H, S, A = 3, 4, 2
    rng, agent = np.random.default_rng(0), rq.Agent(H, S, A, rq.UCBVI(pooled=pooled))
    counts, earned = np.zeros((H, S, A, S)), np.zeros((H, S, A))
    bonus = np.zeros((H, S, A)) + np.arange(H, 0, -1)[:, None, None]
    for _ in range(150):
        s, a, r = rng.integers(S - 1, size=H + 1), rng.integers(A, size=H), rng.random(H) / 9
        agent.learn(s, a, r)
        for h in range(H):
            layers = slice(None) if pooled else h
            counts[layers, s[h], a[h], s[h + 1]] += 1
            earned[layers, s[h], a[h]] += r[h]
            n = counts[h, s[h], a[h]].sum()
            bonus[h, s[h], a[h]] = min(n**-0.5 + (H - h) / n, H - h)
    n, V = counts.sum(axis=3), np.zeros(S)
    P = np.where(n[..., None] > 0, counts / np.maximum(n, 1)[..., None], 1 / S)
    for h in reversed(range(H)):
        Q = earned[h] / np.maximum(n[h], 1) + bonus[h] + P[h] @ V
        np.testing.assert_allclose(agent.Q[h], Q)
        V = np.minimum(Q.max(axis=1), H)


def test_psrl_concentrates_on_the_true_values():
    agent = rq.Agent(2, 2, 1, "psrl")
    for _ in range(1500):
        agent.learn([0, 1, 1], [0, 0], [0.25, 1.0])
        agent.learn([0, 0, 0], [0, 0], [0.25, 0.0])
    assert agent.Q[0, 0, 0] == pytest.approx(0.25 + 0.5, abs=0.04)


@pytest.mark.parametrize(("backward", "first"), [(False, 0.25 + 0.2 + 1), (True, 0.25 + 0.2 + 0.6)])
def test_ucbq_with_a_smaller_bonus_in_either_order(backward, first):
    agent = rq.Agent(2, 1, 1, rq.UCBQ(bonus=0.1, backward=backward))
    agent.learn([0, 0, 0], [0, 0], [0.25, 0.5])
    assert agent.Q.ravel() == pytest.approx([first, 0.5 + 0.1])


def test_ucbvi_with_a_smaller_bonus():
    agent = rq.Agent(1, 1, 2, rq.UCBVI(bonus=0.1))
    agent.learn([0, 0], [0], [0.5])
    assert agent.Q.ravel() == pytest.approx([0.5 + 0.1, 1])


@pytest.mark.parametrize("kind", [rq.UCBQ, rq.UCBVI])
def test_a_negative_bonus(kind):
    with pytest.raises(ValueError, match="bonus must be"):
        kind(bonus=-1)
