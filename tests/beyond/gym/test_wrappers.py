"""Gymnasium environments that are wrapped or altered: honoured, or else refused."""

import copy
import random
import threading

import gymnasium
import numpy as np
import pytest
from gymnasium import wrappers
from gymnasium.envs.toy_text import FrozenLakeEnv
from gymnasium.spaces import Discrete

import reversedq as rq
import reversedq.gym
from reversedq.beyond.gym import check

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def briefly(monkeypatch):
    """A tenth of the play, for tests whose subject is not how much play finds."""
    monkeypatch.setattr(check, "STEPS", 1000)


def lake(**options):
    return gymnasium.make("FrozenLake-v1", **{"is_slippery": False} | options)


def icy(**options):
    return lake(is_slippery=True, **options)


def value(env, *arguments, **options):
    return rq.solve(rq.from_gymnasium(env, *arguments, **options)).value


class Altered(gymnasium.Wrapper):
    """Passes each step, as a dictionary, to a function that returns what to change in it."""

    def __init__(self, env, change=lambda step: {}):
        super().__init__(env)
        self.change, self.steps = change, 0

    def reset(self, **options):
        self.steps = 0
        return super().reset(**options)

    def step(self, action):
        self.steps += 1
        names = "seen", "reward", "terminated", "truncated", "info"
        step = dict(zip(names, super().step(action), strict=True))
        extra = {"steps": self.steps, "luck": self.np_random.random()}
        return tuple((step | self.change(step | extra)).values())


class Doubled(gymnasium.RewardWrapper):
    def __init__(self, env):
        super().__init__(env)
        self.P = copy.deepcopy(env.unwrapped.P)
        for by_action in self.P.values():
            for rows in by_action.values():
                rows[:] = [(p, s, 2 * r, ended) for p, s, r, ended in rows]

    def reward(self, reward):
        return 2 * reward


class Painful(FrozenLakeEnv):
    def step(self, action):
        state, reward, ended, *rest = super().step(action)
        return state, -5 if ended and not reward else reward, ended, *rest


def test_reward_wrappers_are_honoured(briefly):
    assert value(wrappers.TransformReward(lake(), lambda r: 10 * r - 1), 20) == 4
    stacked = wrappers.ClipReward(wrappers.TransformReward(lake(), lambda r: 10 * r - 1), -0.5, 7)
    assert value(stacked, 20) == 7 - 5 * 0.5


def test_a_wrappers_own_table_is_used_and_not_rescaled_twice(briefly):
    assert value(Doubled(lake())) == 2
    assert value(wrappers.TransformReward(Doubled(lake()), lambda r: 3 * r)) == 6
    alias = wrappers.TransformReward(lake(), lambda r: 3 * r)
    alias.P = alias.unwrapped.P
    assert value(alias) == 3


def test_a_policy_is_in_the_wrappers_own_observations_and_actions(briefly):
    env = wrappers.TransformObservation(lake(), lambda s: 19 - s, Discrete(20))
    env = wrappers.TransformAction(env, lambda a: [2, 1][a], Discrete(2))
    policy = rq.solve(rq.from_gymnasium(env, 6)).policy
    state, _ = env.reset(seed=0)
    for h in range(6):
        state, reward, *_ = env.step(policy[h, state])
    assert (state, reward) == (4, 1)


@pytest.mark.parametrize(
    "wrap",
    [
        Altered,
        wrappers.RecordEpisodeStatistics,
        wrappers.Autoreset,
        wrappers.FlattenObservation,
        lambda env: wrappers.RecordEpisodeStatistics(wrappers.TimeAwareObservation(env)),
        lambda env: Altered(env, lambda step: {"reward": np.float32(step["reward"])}),
    ],
)
def test_harmless_wrappers_pass(briefly, wrap):
    plain = icy(reward_schedule=(1, -0.1, 0))
    assert value(wrap(plain)) == value(plain)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("FrozenLake8x8-v1", {}),
        ("FrozenLake-v1", {"success_rate": 0.99}),
        ("CliffWalkingSlippery-v1", {"max_episode_steps": 60}),
        ("Taxi-v4", {"is_rainy": True}),
        ("reversedq/Lock-v0", {"last_step": "progress"}),
        ("reversedq/Chain-v0", {}),
    ],
)
def test_honest_environments_pass_the_full_check(name, options):
    assert value(Altered(gymnasium.make(name, **options))) == value(name, **options)


@pytest.mark.parametrize(
    ("env", "horizon"),
    [
        (lambda: wrappers.TimeLimit(icy(), 300), 100),
        (lambda: wrappers.TimeLimit(icy(), 30), 30),
        (lambda: wrappers.TimeLimit(FrozenLakeEnv(), 7), 7),
        (lambda: Altered(FrozenLakeEnv(), lambda s: {"truncated": s["steps"] >= 250}), 250),
        (lambda: Altered(icy(), lambda s: {"truncated": s["steps"] >= 99}), 99),
        (lambda: Altered(icy(), lambda s: {"terminated": True} if s["steps"] > 11 else {}), 12),
    ],
)
def test_the_tightest_time_limit_holds(env, horizon):
    mdp = rq.from_gymnasium(env())
    assert mdp.shape[0] == horizon
    assert rq.solve(mdp).value == value("FrozenLake-v1", horizon)


def test_a_hand_made_limit_is_found_where_holes_do_not_end_the_episode():
    env = FrozenLakeEnv(is_slippery=False)
    for by_action in env.P.values():
        for rows in by_action.values():
            rows[:] = [(*row[:3], False) for row in rows]
    limited = Altered(env, lambda step: {"truncated": step["steps"] == 400})
    assert rq.from_gymnasium(limited).shape[0] == 400


def test_a_horizon_beyond_the_limit_is_pointed_out(briefly):
    assert value(icy()) == pytest.approx(0.744, abs=1e-3)
    with pytest.warns(UserWarning, match="stops after 100 steps"):
        assert value(icy(), 300) == pytest.approx(0.823, abs=1e-3)


@pytest.mark.parametrize(("name", "own"), [("Chain", rq.Chain()), ("Lock", rq.Lock())])
def test_our_own_environments_take_wrappers(briefly, name, own):
    env = wrappers.TimeAwareObservation(gymnasium.make(f"reversedq/{name}-v0"))
    assert value(env) == pytest.approx(rq.solve(own.draw()).value)
    assert len(rq.Agent.for_env(env).train(env, 2)) == 2
    doubled = wrappers.TransformReward(env, lambda r: 2 * r)
    assert value(doubled) == pytest.approx(2 * value(env))


def test_our_own_environments_take_a_limit_and_a_horizon(briefly):
    short = rq.from_gymnasium(gymnasium.make("reversedq/Chain-v0", max_episode_steps=10))
    assert rq.solve(short).value == pytest.approx(rq.solve(rq.Chain(horizon=10).draw()).value)
    assert rq.from_gymnasium("reversedq/Chain-v0", 70, states=4).shape == (70, 4, 2)
    assert rq.from_gymnasium(gymnasium.make("reversedq/Lock-v0", max_episode_steps=3)).shape[0] == 3
    assert rq.from_gymnasium(gymnasium.make("reversedq/Lock-v0", max_episode_steps=9)).shape[0] == 5
    with pytest.raises(ValueError, match="ends after 5 steps"):
        rq.from_gymnasium(gymnasium.make("reversedq/Lock-v0"), 6)


def test_run_takes_an_environment():
    runs = rq.run(wrappers.TimeLimit(lake(), 6), "oracle", episodes=3, seeds=1)["Oracle"]
    assert runs.returns.tolist() == [[1, 1, 1]]


def test_keywords_reach_make():
    assert value("FrozenLake-v1", is_slippery=False) == 1
    with pytest.raises(ValueError, match=r"check its keywords.*slipery"):
        value("FrozenLake-v1", slipery=False)
    with pytest.raises(ValueError, match="must be True or False"):
        value("FrozenLake-v1", is_slippery="False")
    with pytest.raises(ValueError, match="an id only"):
        value(lake(), is_slippery=False)


def other_ice(rate):
    env = Altered(icy(success_rate=rate))
    env.P = icy().unwrapped.P
    return env


def paying(condition):
    return lambda step: {"reward": step["reward"] + condition(step)}


DISHONEST = {
    "step overridden": (lambda: Painful(desc=["SF", "HG"]), "reward is -5.*Painful"),
    "far goal": (
        lambda: Altered(icy(map_name="8x8"), paying(lambda s: s["reward"])),
        "reward is 2",
    ),
    "one corner": (
        lambda: Altered(icy(map_name="8x8"), paying(lambda s: s["seen"] == 56)),
        "reward is 1",
    ),
    "one drop-off": (
        lambda: Altered(gymnasium.make("Taxi-v4"), paying(lambda s: s["seen"] == 475)),
        "reward is 21",
    ),
    "rare bonus": (lambda: Altered(lake(), paying(lambda s: s["luck"] < 1e-3)), "the reward is"),
    "late bonus": (lambda: Altered(icy(), paying(lambda s: s["steps"] == 95)), "at step 94"),
    "noise": (
        lambda: wrappers.TransformReward(lake(), lambda r: r + random.random() / 100),
        "reward is.*TransformReward",
    ),
    "reward by state": (
        lambda: wrappers.TransformReward(env := lake(), lambda r: r + env.unwrapped.s),
        "reward is",
    ),
    "running scale": (lambda: wrappers.NormalizeReward(lake()), "NormalizeReward"),
    "sticky actions": (lambda: wrappers.StickyAction(lake(), 0.01), "next states.*StickyAction"),
    "other chances": (lambda: other_ice(0.38), "frequencies differ"),
    "a new ending": (
        lambda: Altered(icy(), lambda s: {"terminated": True} if s["seen"] == 9 else {}),
        "ends where the table goes on",
    ),
    "a random ending": (
        lambda: Altered(lake(), lambda s: {"truncated": s["luck"] < 0.01}),
        "ends where the table goes on",
    ),
    "no ending": (
        lambda: Altered(gymnasium.make("CliffWalking-v1"), lambda s: {"terminated": False}),
        "goes on to state 47",
    ),
    "hidden state": (
        lambda: wrappers.TransformObservation(lake(), lambda s: s // 2, Discrete(8)),
        "same observation",
    ),
    "fickle": (lambda: gymnasium.make("Taxi-v4", fickle_passenger=True), "fickle"),
}


@pytest.mark.parametrize("fault", DISHONEST)
def test_a_table_that_is_not_followed_is_refused(fault):
    make, cause = DISHONEST[fault]
    with pytest.raises(ValueError, match=f"{cause}.*Agent"):
        rq.from_gymnasium(make(), 100)


@pytest.mark.parametrize("fault", ["step overridden", "noise", "hidden state", "fickle"])
def test_an_agent_trains_where_a_table_is_refused(fault):
    env = DISHONEST[fault][0]()
    assert len(rq.Agent.for_env(env, 100).train(env, 10)) == 10


class Elsewhere(gymnasium.Wrapper):
    def __init__(self, env, starts):
        super().__init__(env)
        self.starts = starts

    def reset(self, **options):
        _, info = super().reset(**options)
        self.unwrapped.s = self.starts[int(self.np_random.random() * len(self.starts))]
        return self.unwrapped.s, info


def test_a_changed_start_is_followed(briefly):
    assert value(Elsewhere(lake(), [14]), 1) == 1
    with pytest.warns(UserWarning, match="not the one that resets follow"):
        assert value(Elsewhere(lake(), [0, 0, 0, 14]), 1) == pytest.approx(0.25, abs=0.02)


def test_missing_actions_are_not_allowed():
    env = lake()
    env.unwrapped.P[0][1] = []
    del env.unwrapped.P[0][0]
    assert rq.from_gymnasium(env).allowed[0, 0].tolist() == [False, False, True, True]
    assert rq.Agent.for_env(env, 8).train(env, 20).shape == (20,)


def test_what_play_cannot_reach_is_pointed_out(briefly):
    maze = Altered(icy(desc=["SFFFFFFFFFFFFFFFFFFFFG", "H" * 22], success_rate=0.1))
    maze = wrappers.TransformAction(maze, lambda a: 2, Discrete(1))
    with pytest.warns(UserWarning, match="play never came to"):
        rq.from_gymnasium(maze)


def test_the_environment_is_left_as_it_was(briefly):
    def begun():
        env = wrappers.RecordEpisodeStatistics(Altered(icy(map_name="8x8")))
        env.lock = threading.Lock()  # which cannot be copied
        env.reset(seed=3)
        env.step(2)
        return env

    read, untouched, generator = begun(), begun(), random.getstate()
    read.unwrapped.render_mode = "human"  # drawing would need pygame
    rq.from_gymnasium(read)
    assert (read.episode_count, read.unwrapped.render_mode) == (0, "human")
    read.unwrapped.render_mode = None
    assert [read.step(3)[0] for _ in range(20)] == [untouched.step(3)[0] for _ in range(20)]
    assert random.getstate() == generator


def test_copying_the_attributes_mixes_none_up(briefly):
    env = lake(desc=["SG"], max_episode_steps=1)
    assert value(env) == 1


def test_a_refusal_is_the_same_every_time():
    messages = set()
    for _ in range(2):
        random.random()
        with pytest.raises(ValueError, match="reward is") as refusal:
            rq.from_gymnasium(DISHONEST["noise"][0]())
        messages.add(str(refusal.value))
    assert len(messages) == 1
