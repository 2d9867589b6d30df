"""No learner takes an action that is not allowed."""

import numpy as np
import pytest

import reversedq as rq
from reversedq.beyond import LEARNERS
from reversedq.learners.readings import READINGS, SWITCHES

pytestmark = pytest.mark.filterwarnings("error", "ignore:this MDP.s moves")

LEARNING = [name for name in LEARNERS if name != "oracle"]
EVERY = {
    **LEARNERS,
    **{
        f"{name} {update}": rq.ReversedQ(reading=name, update=update)
        for name in READINGS
        for update in (True, False)
    },
    **{
        f"{switch}={value} {update}": rq.ReversedQ(
            reading=rq.Reading(**{switch: value}), update=update
        )
        for switch, values in SWITCHES.items()
        for value in values
        for update in (True, False)
    },
}


def patchy():
    """Gaps that differ by step and state, a state with no action, and a start there at times."""
    rng = np.random.default_rng(0)
    P, R = rng.dirichlet(np.ones(4), (4, 3)), rng.uniform(-3, 2, (5, 4, 3))
    R[rng.random(R.shape) < 0.4] = -np.inf
    R[:, 3] = -np.inf
    return rq.MDP(P, R, start=[0.3, 0.3, 0.3, 0.1])


@pytest.mark.parametrize("name", EVERY)
def test_no_learner_ever_prefers_one(name):
    mdp = patchy()
    Q = rq.watch(mdp, EVERY[name], lambda tables: tables.Q, episodes=200, every=20)
    assert (np.isfinite(Q) == (mdp.allowed | ~mdp.allowed.any(axis=2, keepdims=True))).all()
    assert not np.isnan(Q).any()


def test_it_is_as_if_the_action_were_not_there():
    rng = np.random.default_rng(1)
    P, R = rng.dirichlet(np.ones(4), (4, 3)), rng.uniform(2, 5, (4, 3))
    without = rq.run(rq.MDP(P[:, 1:], R[:, 1:], 4), LEARNERS, episodes=60, seeds=1, regret=True)
    R[:, 0] = -np.inf
    for label, runs in rq.run(rq.MDP(P, R, 4), LEARNERS, episodes=60, seeds=1, regret=True).items():
        np.testing.assert_array_equal(runs.returns, without[label].returns, label)
        np.testing.assert_allclose(runs.regret, without[label].regret, atol=1e-12, err_msg=label)


def test_random_draws_from_the_rest():
    runs = rq.run(patchy(), ["random", "oracle"], episodes=4000, seeds=4, regret=True, jobs=1)
    assert runs["random"].score.mean == pytest.approx(0, abs=5)
    np.testing.assert_allclose(
        runs["random"].regret, runs["random"].oracle[0] - rq.evaluate(patchy())
    )
    assert not runs["oracle"].regret.any()


class First:
    def __init__(self, H, S, A, rng, allowed):
        self.policy = allowed.argmax(axis=2)

    def act(self, step, state):
        return self.policy[step, state]

    def learn(self, states, actions, rewards, terminated):
        assert actions


class Heedless(First):
    def __init__(self, H, S, A, rng):
        self.policy = np.zeros((H, S), int)


def test_a_learner_of_your_own_is_told_if_it_asks():
    mdp = patchy()
    runs = rq.run(mdp, First, episodes=30, seeds=1, regret=True)["First"]
    gap = rq.solve(mdp).value - rq.evaluate(mdp, mdp.allowed.argmax(axis=2))
    assert runs.regret[0, 0] == pytest.approx(gap)
    assert rq.run(rq.Lock(), First, episodes=1, seeds=1)["First"].returns.shape == (1, 1)
    with pytest.raises(ValueError, match=r"not allowed.*parameter `allowed`"):
        rq.run(mdp, Heedless, episodes=30, seeds=1)


@pytest.mark.parametrize("name", LEARNING)
def test_an_agent_keeps_to_them_when_saved_and_resumed(tmp_path, name):
    mdp = patchy()
    whole, first = (rq.Agent.for_env(mdp, learner=name, seed=2) for _ in range(2))
    returns = whole.train(mdp, 40)
    first.train(mdp, 15)
    first.save(tmp_path / "agent.npz")
    resumed = rq.Agent.load(tmp_path / "agent.npz")
    np.testing.assert_array_equal(resumed.train(mdp, 25), returns[15:])
    assert rq.evaluate(mdp, resumed.policy) == rq.evaluate(mdp, whole.policy)


def test_an_agent_can_be_told_directly():
    agent = rq.Agent(2, 1, 3, allowed=[[False, True, True]])
    assert agent.act(0, 0) == 1
    with pytest.raises(ValueError, match="action 0 is not allowed at step 1"):
        agent.learn([0, 0, 0], [1, 0], [0, 0])
    with pytest.raises(ValueError, match=r"shape \(1, 3\) or \(2, 1, 3\)"):
        rq.Agent(2, 1, 3, allowed=[True, True, False])
    with pytest.raises(ValueError, match=r"allowed=mdp\.allowed"):
        rq.Agent(5, 4, 3, reward_range=(-3, 2)).train(patchy(), 1)
