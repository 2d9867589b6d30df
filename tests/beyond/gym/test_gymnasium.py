import sys

import gymnasium
import numpy as np
import pytest

import reversedq as rq
from tests.helpers import python


class Corridor(gymnasium.Env):
    """A table with shifted spaces, and no published start distribution."""

    def __init__(self, starts):
        self.observation_space = gymnasium.spaces.Discrete(2, start=5)
        self.action_space = gymnasium.spaces.Discrete(2, start=-1)
        self.P = {s: {-1: [(1.0, s, 0, False)], 0: [(1.0, s, s, True)]} for s in (5, 6)}
        self.starts = starts

    def reset(self, *, seed=None, options=None):
        super().reset(seed=seed)
        return self.starts[int(self.np_random.random() * len(self.starts))], {}


@pytest.mark.parametrize(
    ("name", "options", "horizon", "oracle"),
    [
        ("CliffWalking-v1", {}, 100, -13),  # up, eleven right, down
        ("CliffWalking-v1", {}, 5, -5),
        ("FrozenLake-v1", {"is_slippery": False}, 6, 1),
        ("FrozenLake-v1", {"is_slippery": False}, 5, 0),
        ("FrozenLake-v1", {}, 2000, 14 / 17),  # the known limit for a long horizon
        ("FrozenLake8x8-v1", {"is_slippery": False}, 14, 1),
        ("Taxi-v4", {}, 100, 7.93),  # the known mean over its 300 starts
    ],
)
@pytest.mark.filterwarnings("ignore:the environment stops")
def test_known_optimal_values(name, options, horizon, oracle):
    mdp = rq.from_gymnasium(gymnasium.make(name, **options), horizon)
    assert rq.solve(mdp).value == pytest.approx(oracle)


def test_the_exact_value_matches_play_in_gymnasium_itself():
    env, mdp = gymnasium.make("FrozenLake-v1"), rq.from_gymnasium("frozen_lake-V1")
    best, wins = rq.solve(mdp), []
    for seed in range(1000):
        state, _ = env.reset(seed=seed)
        for h in range(100):
            state, reward, terminated, _, _ = env.step(best.policy[h, state])
            if terminated:
                break
        wins.append(reward)
    assert abs(np.mean(wins) - best.value) < 2 * rq.estimate(wins).ci95


@pytest.mark.filterwarnings("ignore:the environment cannot be played")
def test_any_environment_with_a_table():
    assert rq.solve(rq.from_gymnasium(Corridor([6]), 3)).value == 6
    assert rq.solve(rq.from_gymnasium(Corridor([5, 6]), 3, start=[0.5, 0.5])).value == 5.5
    with pytest.warns(UserWarning, match="estimated"):
        assert rq.solve(rq.from_gymnasium(Corridor([5, 6]), 3)).value == pytest.approx(
            5.5, abs=0.02
        )


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("Nowhere-v0", "cannot make 'Nowhere-v0'"),
        ("Taxi-v3", "Taxi-v4"),
        ("CartPole-v1", "observation space is a Box"),
        ("Blackjack-v1", "no transition table"),
        ("CliffWalking-v1", "give the horizon"),
    ],
)
def test_an_unusable_environment(name, cause):
    with pytest.raises(ValueError, match=cause):
        rq.from_gymnasium(name)


def test_a_missing_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "gymnasium", None)
    with pytest.raises(ValueError, match="gym extra"):
        rq.from_gymnasium("FrozenLake-v1")


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak memory from /proc")
def test_taxi_stays_under_a_gigabyte():
    done = python(
        "-c",
        "import reversedq as rq; taxi = rq.from_gymnasium('Taxi-v4', 100)\n"
        "rq.run(taxi, ['reversedq', 'ucbvi', 'psrl'], episodes=2, seeds=2, jobs=2)\n"
        "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])",
    )
    assert int(done.stdout) * 1024 < 1e9


class Drawn(gymnasium.Env):
    """A random table, played honestly: with repeated next states, rare outcomes and endings."""

    def __init__(self, seed):
        rng = np.random.default_rng(seed)
        S, A = rng.integers(1, 7, size=2).tolist()
        self.observation_space = gymnasium.spaces.Discrete(S + 1)
        self.action_space = gymnasium.spaces.Discrete(A)
        self.initial_state_distrib = np.append(rng.dirichlet(np.ones(S)), 0)
        self.horizon = int(rng.choice([1, 2, 5, 40]))

        def outcomes():
            for chance in rng.dirichlet(np.full(rng.integers(1, 5), 0.4)):
                yield chance, int(rng.integers(S + 1)), int(rng.integers(2)), rng.random() < 0.1

        self.P = [[list(outcomes()) for _ in range(A)] for _ in range(S)]
        self.P.append([[(1.0, S, 0, seed % 2 == 0)]] * A)  # a sink, which may or may not say so

    def reset(self, *, seed=None, options=None):
        super().reset(seed=seed)
        self.h, self.s = 0, self.pick(self.initial_state_distrib)
        return self.s, {}

    def pick(self, chances):
        return int(np.searchsorted(np.cumsum(chances), self.np_random.random()))

    def step(self, action):
        rows = self.P[self.s][action]
        _, self.s, reward, ended = rows[self.pick([row[0] for row in rows])]
        self.h += 1
        return self.s, reward, ended or self.h == self.horizon, False, {}


@pytest.mark.filterwarnings("error", "ignore:play never came")
@pytest.mark.parametrize("seed", range(4))
def test_an_honest_random_table_is_no_false_alarm(seed):
    env = Drawn(seed)
    assert rq.from_gymnasium(env).shape == (env.horizon, len(env.P), len(env.P[0]))


def test_the_old_api_is_named():
    class Short(Corridor):
        def reset(self):
            return 5

    class Four(Corridor):
        def step(self, action):
            return 5, 0, False, {}

    class Foreign:
        step = reset = None

    for env in (Short([5]), Four([5]), Foreign()):
        with pytest.raises(ValueError, match="old Gym API"):
            rq.from_gymnasium(env, 3)


def test_the_advice_on_a_missing_time_limit_works_where_it_is_given():
    env = gymnasium.make("CliffWalking-v1")
    with pytest.raises(ValueError, match=r"gymnasium.wrappers.TimeLimit\(env, 50\)"):
        rq.run(env, episodes=1)
    results = rq.run(gymnasium.wrappers.TimeLimit(env, 50), episodes=1, seeds=1)
    assert results["ReversedQ"].oracle.tolist() == [-13]
