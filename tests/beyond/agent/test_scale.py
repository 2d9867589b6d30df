"""Rewards are scaled in one way, in ``run`` and in an Agent, and their unit does not matter."""

import gymnasium
import numpy as np
import pytest
from gymnasium.spaces import Discrete

import reversedq as rq

pytestmark = pytest.mark.filterwarnings("error")

KINDS = ["reversedq", "randomizedq", "randql", "ucbq", "ucbvi", "psrl", "leanq", "planner-pooled"]
UNITS = [2.0**-30, 2.0**-9, 8.0, 2.0**40]  # powers of 2, so that no rounding tells them apart


class Hidden(gymnasium.Env):
    """Plays an MDP, and shows no table."""

    def __init__(self, mdp, masked=False):
        self.hidden, self.horizon = mdp, mdp.shape[0]
        self.observation_space, self.action_space = map(Discrete, mdp.shape[1:])
        self.info = {"action_mask": np.ones(mdp.shape[2], np.int8)} if masked else {}

    def reset(self, *, seed=None, options=None):
        super().reset(seed=seed)
        self.s = 0
        return 0, self.info

    def step(self, action):
        u = self.np_random.random()
        for self.s, chance, reward in self.hidden.transitions(0, self.s, action):  # noqa: B007, B020
            if (u := u - chance) < 0:
                break
        return max(self.s, 0), reward, self.s < 0, False, self.info


class Listed(Hidden):
    def __init__(self, mdp):
        super().__init__(mdp)
        self.P = {s: {} for s in range(mdp.shape[1])}
        for s, a in np.ndindex(mdp.shape[1:]):
            self.P[s][a] = [(p, max(t, 0), r, t < 0) for t, p, r in mdp.transitions(0, s, a)]


class Scaled(gymnasium.Wrapper):
    """A wrapper whose work no table shows."""

    def step(self, action):
        seen, reward, *rest = self.env.step(action)
        return seen, reward / 512, *rest


WORLDS = {
    "mdp": lambda mdp: mdp,
    "table": Listed,
    "no table": Hidden,
    "masks": lambda mdp: Hidden(mdp, masked=True),
}


def clicks(unit, shift=0.0, can_end=False):
    """Two states and three actions, each of which pays by chance."""
    rows = []
    for s, a in np.ndindex(2, 3):
        chance = 0.2 + 0.1 * a + 0.3 * s
        rows.append((s, a, 1, chance, unit * (1 + shift)))
        rows.append((s, a, -1 if can_end and a == 0 else 0, 1 - chance, unit * shift))
    return rq.MDP.from_transitions(rows, horizon=4, states=2, actions=3)


def trained(env, name, episodes=30, **settings):
    agent = rq.Agent.for_env(env, learner=name, **settings)
    agent.train(env, episodes)
    return agent


@pytest.mark.parametrize("world", WORLDS)
@pytest.mark.parametrize("unit", [2.0**-30, 0.5, 2.0**40])
@pytest.mark.parametrize(
    ("shift", "can_end"), [(0, False), (-50_000, False), (-3, True), (3, True)]
)
def test_an_agent_finds_the_scale_of_run(world, unit, shift, can_end):
    mdp = clicks(unit, shift, can_end)
    scale = rq.Agent.for_env(WORLDS[world](mdp))._scale
    assert (scale.low, scale.width) == (mdp.dynamics.low, mdp.dynamics.width)


@pytest.mark.parametrize("name", KINDS)
def test_the_unit_and_a_constant_cost_change_nothing(name):
    usual = trained(clicks(1.0), name)
    for mdp in [*map(clicks, UNITS), clicks(1.0, shift=-50_000)]:
        ends = mdp.dynamics.reward.min(), mdp.dynamics.reward.max()
        direct = rq.Agent(*mdp.shape, name, reward_range=ends)
        direct.train(mdp, 30)
        for agent in trained(mdp, name), direct:
            np.testing.assert_array_equal(agent.Q, usual.Q)
            np.testing.assert_array_equal(agent.best_policy, usual.best_policy)


def test_rewards_whose_largest_is_from_a_tenth_to_one_stay_as_they_are():
    for unit in 0.1, 0.3, 1:
        assert rq.Agent.for_env(Hidden(clicks(unit)))._scale == (0, 1)


def test_a_wrapper_that_changes_the_unit_overrules_the_table():
    assert rq.Agent.for_env(Scaled(Listed(clicks(1.0))))._scale == (0, 1 / 512)


@pytest.mark.parametrize("name", KINDS)
@pytest.mark.parametrize("first", [-1, 1])
def test_a_range_that_widens_from_nothing_does_so_alike_in_any_unit(tmp_path, name, first):
    rq.Agent.for_env(clicks(0.0), learner=name).save(tmp_path / "agent")
    tables = []
    for unit in UNITS:
        agent = rq.Agent.load(tmp_path / "agent")
        for reward in 0, first, -2, 3:
            agent.learn([0, 1, 0], [reward % 3, 0], [0, unit * reward], terminated=reward == 3)
        tables.append(agent.Q)
    assert np.isfinite(tables).all()
    np.testing.assert_array_equal(tables[1:], tables[:-1])


@pytest.mark.parametrize("name", KINDS)
@pytest.mark.parametrize(("rewards", "best"), [((-51, -50), 1), ((50, 51), 0), ((-5, -5), 1)])
def test_zero_joins_a_given_range_at_the_first_ending(name, rewards, best):
    """Action 0 goes on for the greater reward, and action 1 stops for the lesser."""
    agent = rq.Agent(3, 1, 2, name, reward_range=rewards)
    agent.learn([0] * 4, [0] * 3, [rewards[1]] * 3)
    assert agent._range == rewards
    agent.learn([0, 0], [1], [rewards[0]], terminated=True)
    assert 0 in agent._range
    assert agent.best_policy[0, 0] == best


def test_a_given_range_is_enforced_in_any_unit():
    for unit in UNITS:
        with pytest.raises(ValueError, match="outside the agent's reward_range"):
            rq.Agent(1, 1, 1, reward_range=(0, unit)).learn([0, 0], [0], [1.01 * unit])


def deep_sea(size):
    """Each move right costs a little, and only ``size`` of them in a row earn the prize."""
    rows = []
    for row, column in np.ndindex(size, size):
        last, below = row == size - 1, (row + 1) * size
        prize = last and column == size - 1
        rows.append((row * size + column, 0, -1 if last else below + max(column - 1, 0), 1, 0))
        right = -1 if last else below + min(column + 1, size - 1)
        rows.append((row * size + column, 1, right, 1, prize - 0.01 / size))
    return rq.MDP.from_transitions(rows, horizon=size, states=size**2, actions=2)


def river(states=6, horizon=20):
    """A crumb on the near bank, and a prize at the end of a swim against the current."""
    rows = [(s, 0, max(s - 1, 0), 1, 0.005 * (s == 0)) for s in range(states)]
    for s in range(states):
        rows.append((s, 1, min(s + 1, states - 1), 0.35, s == states - 1))
        rows += [(s, 1, s, 0.6, 0), (s, 1, max(s - 1, 0), 0.05, 0)]
    return rq.MDP.from_transitions(rows, horizon=horizon, states=states, actions=2)


@pytest.mark.parametrize("mdp", [rq.Chain().draw(), river(), river(12, 50), deep_sea(15)], ids=str)
def test_a_small_reward_near_the_start_is_not_taken_for_the_greatest(mdp):
    assert rq.Agent.for_env(Hidden(mdp))._range[1] == mdp.dynamics.reward.max()


def test_where_play_cannot_get_everywhere_it_hopes_for_a_prize_and_says_so():
    with pytest.warns(UserWarning, match="did not get everywhere.*give reward_range"):
        assert rq.Agent.for_env(Hidden(deep_sea(40)))._range[1] == 1
