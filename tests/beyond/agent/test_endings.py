"""Running out of time is never an ending, and a true ending always is."""

import gymnasium
import numpy as np
import pytest
from gymnasium.spaces import Discrete
from gymnasium.wrappers import TimeLimit

import reversedq as rq
from reversedq._base.sampling import stream
from reversedq.beyond import LEARNERS
from reversedq.beyond.agent import worlds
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


class OwnClock(gymnasium.Wrapper):
    """Says ``terminated`` after 12 steps."""

    def reset(self, **keywords):
        self.steps = 0
        return self.env.reset(**keywords)

    def step(self, action):
        seen, reward, terminated, *rest = self.env.step(action)
        self.steps += 1
        return seen, reward, terminated or self.steps == 12, *rest


def test_a_hole_is_an_ending_as_the_clock_strikes_too():
    agent = rq.Agent(12, 16, 4, "planner-pooled")
    agent.train(OwnClock(gymnasium.make("FrozenLake-v1")), 200)
    reached = {s_next for h, _, _, s_next in agent._tally.seen if h == 11}
    assert 16 in reached
    assert not reached & {5, 7, 11, 12, 15}
    assert not endings(agent) & {(0, a) for a in range(4)}  # no hole is next to the start


def test_a_clock_that_hides_the_last_state_is_warned_of():
    class Done(Row):
        observation_space = Discrete(5)

        def step(self, action):
            seen, reward, terminated, *rest = super().step(action)
            return 4 if terminated else seen, reward, terminated, *rest

    with pytest.warns(UserWarning, match="clock of its own"):
        rq.Agent(10, 5, 2, "planner-pooled").train(Done(clock=10), 1)


class Mortal(Clocked):
    """It ends by chance, and prints as its board, as games do."""

    def __str__(self):
        return f"after {self.steps} steps"

    def move(self, action):
        return float(action), self.np_random.random() < 0.2


@pytest.mark.parametrize(("clock", "horizon", "searches"), [(None, 50, 1), (1, 1, 0), (1, 5, 0)])
def test_a_clock_is_looked_for_once_and_not_in_a_bandit(monkeypatch, clock, horizon, searches):
    searched = []
    monkeypatch.setattr(worlds, "find_clock", lambda *given: searched.append(given))
    agent = rq.Agent(horizon, 4, 2, "planner-pooled")
    for _ in range(3):
        agent.train(Mortal(clock), 10)
    assert len(searched) == searches


def test_an_ending_by_chance_is_no_clock():
    agent = rq.Agent(50, 4, 2, "planner-pooled")
    agent.train(Mortal(), 64)
    assert sum(count for (*_, s_next), (count, _) in agent._tally.seen.items() if s_next == 4) == 64


def test_an_environment_that_cannot_be_put_back_is_not_explored():
    class Stream(Mortal):
        def __init__(self):
            super().__init__()
            self.data = (k for k in range(1000))

        def reset(self, **keywords):
            next(self.data)
            return super().reset(**keywords)[0], {"action_mask": np.ones(2, np.int8)}

    env = Stream()
    agent = rq.Agent.for_env(env, 20, "planner-pooled")
    agent.train(env, 30)
    assert next(env.data) == 32  # for_env resets twice, to look at the API and for a mask


def in_a_loop(agent, env, episodes):
    for seed in range(episodes):
        states, actions, rewards, terminated = [env.reset(seed=seed)[0]], [], [], False
        while not terminated and len(actions) < agent.shape[0]:
            actions.append(agent.act(len(actions), states[-1]))
            state, reward, terminated, _, _ = env.step(actions[-1])
            states.append(state)
            rewards.append(reward)
        agent.learn(states, actions, rewards, terminated)


@pytest.mark.parametrize("seed", range(4))
def test_a_loop_that_passes_on_the_chains_own_word_still_solves_it(seed):
    env = gymnasium.make("reversedq.gym:reversedq/Chain-v0", states=10, horizon=15)
    agent = rq.Agent.for_env(env, learner="planner-pooled", seed=seed)
    with pytest.warns(UserWarning, match="terminated=False"):
        in_a_loop(agent, env, 150)
    chain = env.unwrapped.mdp
    assert rq.evaluate(chain, agent.best_policy) == pytest.approx(rq.solve(chain).value, abs=0.01)


def test_a_loop_that_retires_at_the_last_step_is_believed():
    agent = rq.Agent(10, 4, 2, "planner-pooled")
    in_a_loop(agent, Career(), 100)
    assert {(a, s_next) for _, _, a, s_next in agent._tally.seen} == {(0, 0), (1, 4)}
    assert (9, 0, 1, 4) in agent._tally.seen


def test_a_loop_that_calls_the_horizon_an_ending_is_warned_only_if_that_misleads():
    def loop(name):
        agent = rq.Agent(4, 1, 1, name)
        for _ in range(16):
            agent.learn([0] * 5, [0] * 4, [1] * 4, terminated=True)

    loop("planner")
    with pytest.warns(UserWarning, match="terminated at the horizon.*terminated=False"):
        loop("planner-pooled")


def test_a_loop_with_a_clock_before_the_horizon_is_warned():
    with pytest.warns(UserWarning, match="lasts 10 steps.*horizon=10.*terminated=False"):
        in_a_loop(rq.Agent(20, 4, 2, "planner-pooled"), Row(clock=10), 32)


def test_a_task_that_truly_ends_after_so_many_moves_is_no_clock():
    agent = rq.Agent(6, 4, 1, "planner-pooled")
    for _ in range(128):
        agent.learn([0, 1, 2, 3], [0] * 3, [0, 0, 1], terminated=True)
    assert endings(agent) == {(2, 0)}
