"""Running out of time is never an ending, and a true ending always is."""

import gymnasium
import numpy as np
import pytest
from gymnasium.spaces import Discrete
from gymnasium.wrappers import TimeLimit

import reversedq as rq
from reversedq._base.sampling import stream
from reversedq.beyond import LEARNERS
from reversedq.running.episodes import play
from reversedq.running.trials import Stop, Training

pytestmark = pytest.mark.filterwarnings("error")

POOLED = [name for name in LEARNERS if "pooled" in name]
EVERY = [name for name in LEARNERS if name != "oracle"]


def endings(agent):
    """The states and actions that the agent has been told can end the task."""
    return {(s, a) for _, s, a, s_next in agent._tally.seen if s_next == agent.shape[1]}


class Clocked(gymnasium.Env):
    """It has no table. Given a clock, it says ``terminated`` after so many steps."""

    observation_space, action_space = Discrete(4), Discrete(2)

    def __init__(self, clock=None):
        self.clock = clock

    def reset(self, *, seed=None, options=None):
        super().reset(seed=seed)
        self.s = self.steps = 0
        return 0, {}

    def step(self, action):
        self.steps += 1
        reward, ended = self.move(action)
        return self.s, reward, ended or self.steps == self.clock, False, {}


class Row(Clocked):
    """Staying in the first state pays 0.3, and being in the last pays 1."""

    def move(self, action):
        reward = 1.0 if self.s == 3 else 0.3 * (self.s == action == 0)
        self.s = min(self.s + 1, 3) if action else max(self.s - 1, 0)
        return reward, False


class Career(Clocked):
    """Work pays 0.3. Retiring pays 1, ends the task, and repeats the observation."""

    def move(self, action):
        return (1.0, True) if action else (0.3, False)


def test_the_pooled_planner_is_never_stuck_on_a_sure_chain():
    chain = rq.Chain(states=10, horizon=15, slip=0).draw()
    for seed in range(30):
        agent = rq.Agent.for_env(chain, learner="planner-pooled", seed=seed)
        agent.train(chain, 60)
        assert rq.evaluate(chain, agent.best_policy) == pytest.approx(6.05)


@pytest.mark.parametrize("name", POOLED)
@pytest.mark.parametrize("horizon", [3, 4, 6])
def test_an_mdps_horizon_is_no_ending_whatever_the_agents(name, horizon):
    agent = rq.Agent(horizon, 3, 2, name)
    agent.train(rq.Chain(states=3, horizon=4), 20)
    assert not endings(agent)


def test_a_table_for_each_step_hopes_for_nothing_past_an_mdps_horizon():
    agent = rq.Agent(5, 1, 1, rq.UCBQ(bonus=0))
    agent.train(rq.MDP(np.ones((1, 1, 1)), [[0.5]], 1), 1)
    assert agent.Q[0, 0, 0] == 0.5


@pytest.mark.parametrize("name", EVERY)
@pytest.mark.parametrize(("unit", "shift"), [(1, 0), (1e-3, 0), (1e9, -2e9), (5, -50_000)])
@pytest.mark.parametrize("can_end", [False, True])
def test_on_the_same_episodes_an_agent_learns_what_run_does(name, unit, shift, can_end):
    rows = [
        (s, a, (s + a + t) % 3, 0.5, unit * (s + a) / 3 + shift) for s, a, t in np.ndindex(3, 2, 2)
    ]
    if can_end:
        rows[-1] = (2, 1, -1, 0.5, shift)
    mdp = rq.MDP.from_transitions(rows, horizon=4, states=3, actions=2)
    training = Training(mdp, LEARNERS[name], seed=0)
    training.play(np.empty(20), np.empty(0), Stop())

    agent, world = rq.Agent.for_env(mdp, learner=name), stream(0, "world")
    d, random_ties = mdp.dynamics, LEARNERS[name].random_ties
    assert (agent._scale.low, agent._scale.width) == (d.low, d.width)
    unscaled = {(reward - d.low) / d.width: reward for reward in d.reward[0]}
    for _ in range(20):
        (states, actions, rewards), _ = play(d, agent._tables.Q, random_ties, world, agent._rng)
        agent.learn(states, actions, [unscaled[r] for r in rewards], states[-1] == 3)
    np.testing.assert_array_equal(agent.Q, training.tables.Q)


@pytest.mark.parametrize("env", [Career(), TimeLimit(Career(), 10), Career(clock=10)], ids=str)
def test_retiring_at_the_last_step_is_an_ending_and_working_is_not(env):
    agent = rq.Agent.for_env(env, 10, "planner-pooled")
    assert agent.train(env, 200)[-20:].mean() == pytest.approx(3.7, abs=0.05)
    assert agent.play(env, 1)[0] == pytest.approx(3.7)
    assert {(a, s_next) for _, _, a, s_next in agent._tally.seen} == {(0, 0), (1, 4)}


@pytest.mark.parametrize("horizon", [1, 2, 3])
def test_sticking_at_blackjack_always_ends_the_hand(horizon):
    env = gymnasium.make("Blackjack-v1")
    agent = rq.Agent.for_env(env, horizon, "leanq-pooled", reward_range=(-1, 1))
    agent.train(env, 600)
    sticks = {(h, s_next) for h, _, a, s_next in agent._tally.seen if a == 0}
    assert sticks == {(h, agent.shape[1]) for h in range(horizon)}


@pytest.mark.parametrize("name", EVERY)
def test_an_ending_that_is_told_directly_is_believed(name):
    agent = rq.Agent(2, 1, 2, name)
    agent.learn([0, 0, 0], [0, 1], [0, 0], terminated=True)
    assert endings(agent) == {(0, 1)}


@pytest.mark.parametrize("name", POOLED)
@pytest.mark.parametrize("kind", ["own", "wrapped too", "ours"])
def test_a_clock_at_the_horizon_is_no_ending(name, kind):
    env = {
        "own": Row(clock=10),
        "wrapped too": TimeLimit(Row(clock=10), 10),
        "ours": gymnasium.make("reversedq.gym:reversedq/Chain-v0", states=3, horizon=10),
    }[kind]
    agent = rq.Agent.for_env(env, 10, name, reward_range=(0, 1))
    agent.train(env, 40)
    assert not endings(agent)


def test_the_row_is_solved_under_its_own_clock_and_resumes_exactly(tmp_path):
    for seed in range(10):
        agent = rq.Agent(10, 4, 2, "planner-pooled", seed=seed)
        agent.train(Row(clock=10), 30)
        assert agent.play(Row(clock=10), 1)[0] == 7
    agent.save(tmp_path / "agent")
    twin = rq.Agent.load(tmp_path / "agent")
    for each in agent, twin:
        each.train(Row(clock=10), 5)
    np.testing.assert_array_equal(agent.Q, twin.Q)


@pytest.mark.parametrize("name", POOLED)
@pytest.mark.parametrize("horizon", [11, 20])
def test_a_clock_before_the_horizon_is_no_ending_either_and_is_named(name, horizon):
    for seed in range(5 if name == "planner-pooled" else 1):
        agent = rq.Agent(horizon, 4, 2, name, seed=seed)
        with pytest.warns(UserWarning, match="clock of its own.*horizon=10"):
            agent.train(Row(clock=10), 40)
        assert not endings(agent)
        assert name != "planner-pooled" or agent.play(Row(clock=10), 1)[0] == 7


def test_a_loop_that_calls_the_horizon_an_ending_is_warned_only_if_that_misleads():
    def loop(name):
        agent = rq.Agent(4, 1, 1, name)
        for _ in range(16):
            agent.learn([0] * 5, [0] * 4, [1] * 4, terminated=True)

    loop("planner")
    with pytest.warns(UserWarning, match="lasts 4 steps.*terminated=False"):
        loop("planner-pooled")


def test_a_task_that_truly_ends_after_so_many_moves_is_no_clock():
    agent = rq.Agent(6, 4, 1, "planner-pooled")
    for _ in range(128):
        agent.learn([0, 1, 2, 3], [0] * 3, [0, 0, 1], terminated=True)
    assert endings(agent) == {(2, 0)}
