import json
import os
import re

import gymnasium
import numpy as np
import pytest

import reversedq as rq
from reversedq.beyond import LEARNERS
from reversedq.beyond.agent.worlds import InTable
from tests.beyond.agent import released_format3
from tests.beyond.agent.released_agents import CASES
from tests.helpers import ROOT, Fixed


def lake(**options):
    return gymnasium.make("FrozenLake-v1", desc=["SF", "HG"], **options)


def test_it_learns_a_lake_whose_episodes_end_early():
    env = lake(is_slippery=False)
    agent = rq.Agent.for_env(env, horizon=4)
    assert agent.train(env, 600)[-50:].mean() == 1
    assert rq.evaluate(rq.from_gymnasium(env, 4), agent.policy) == 1


def test_it_plays_blackjack_which_has_no_table():
    env = gymnasium.make("Blackjack-v1")
    agent = rq.Agent.for_env(env, horizon=6, reward_range=(-1, 1))
    agent.train(env, 4000)
    twenty = [np.ravel_multi_index((20, dealer, 0), (32, 11, 2)) for dealer in range(1, 11)]
    assert (agent.policy[0, twenty] == 0).sum() >= 8  # stick on 20


def test_the_manuals_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    manual, names = (ROOT / "book" / "agent.md").read_text("utf-8"), {}
    for example in re.findall(r"```python\n(.*?)```", manual, re.S):
        exec(example, names)
    assert names["agent"].episodes == 301
    assert names["action"] == names["agent"].best_policy[0, 0]


def test_the_reward_range_comes_from_play_where_there_is_no_table():
    assert rq.Agent.for_env(gymnasium.make("Blackjack-v1"), 6)._range == (-1, 1)


def test_it_trains_on_an_mdp_and_shows_progress_if_asked(capsys):
    mdp = rq.Lock().draw()
    agent = rq.Agent.for_env(mdp)
    agent.train(mdp, 400)
    assert capsys.readouterr() == ("", "")
    assert rq.evaluate(mdp, agent.policy) == pytest.approx(rq.solve(mdp).value, abs=0.02)
    agent.train(mdp, 3, progress=True)
    assert "0/3" in capsys.readouterr().err


def test_the_reward_range_comes_from_a_table():
    assert rq.Agent.for_env(gymnasium.make("Taxi-v4"), 2)._range == (-10, 20)


@pytest.mark.parametrize(("terminated", "tail"), [(True, 2 * 0.25), (False, 2)])
def test_an_ended_episode_earns_zero_and_a_cut_one_leans_on_the_estimate(terminated, tail):
    sure = rq.ReversedQ(eta=0.5, n0=1e-9)  # the first visit replaces the estimate
    agent = rq.Agent(3, 1, 1, sure, reward_range=(-1, 3))
    agent.learn([0, 0], [0], [1], terminated)
    assert agent.Q[0, 0, 0] == pytest.approx(0.5 + tail)


@pytest.mark.parametrize(
    "learner",
    [
        *(name for name in LEARNERS if name != "oracle"),
        rq.ReversedQ(update="weights", reading="printed"),
    ],
)
def test_resuming_is_exact(tmp_path, learner):
    whole, first = (rq.Agent.for_env(lake(), 5, learner, seed=3) for _ in range(2))
    returns = whole.train(lake(), 60)
    first.train(lake(), 25)
    first.save(tmp_path / "agent")
    resumed = rq.Agent.load(tmp_path / "agent")
    np.testing.assert_array_equal(resumed.train(lake(), 35), returns[25:])
    np.testing.assert_array_equal(resumed.Q, whole.Q)
    assert resumed.episodes == 60


@pytest.mark.parametrize("name", ["reversedq", "randomizedq", "randql", "ucbq", "ucbvi", "psrl"])
def test_files_in_format_1_still_open(name):
    """Each file holds an agent after the first five of these episodes. Never regenerate them."""
    stored = rq.Agent.load(ROOT / "tests" / "data" / f"format1-{name}.npz")
    fresh = rq.Agent(2, 2, 2, name, seed=1, reward_range=(-1, 1))
    for k in range(8):
        for agent in [fresh] if k < 5 else [fresh, stored]:
            agent.learn([0, k % 2, 1], [k % 2, 0], [-1, 0.5])
    np.testing.assert_allclose(stored.Q, fresh.Q, rtol=1e-12)
    assert stored.episodes == 8


@pytest.mark.filterwarnings("ignore:every episode that lasts 4 steps")
@pytest.mark.parametrize("name", CASES)
def test_files_in_format_2_resume_and_fresh_agents_earn_as_released(monkeypatch, name):
    """Taxi shows masks, which the release ignored."""
    if name == "ucbvi-pooled":  # the release took this MDP's horizon for an ending
        monkeypatch.setattr(InTable, "ended", lambda *_: True)
    learner, make = CASES[name]
    with np.load(ROOT / "tests" / "data" / "format2-outcomes.npz") as released:
        returns, Q = released[name], released[f"{name} Q"]
    stored = rq.Agent.load(ROOT / "tests" / "data" / f"format2-{name}.npz")
    fresh = rq.Agent.for_env(make(), 4, learner, seed=1, masks=name != "taxi")
    np.testing.assert_array_equal(stored.train(make(), 30), returns[1])
    np.testing.assert_array_equal(fresh.train(make(), 60), returns.ravel())
    np.testing.assert_allclose([stored.Q, fresh.Q], [Q, Q], rtol=1e-12)


@pytest.mark.parametrize("name", released_format3.CASES)
def test_files_in_format_3_resume_on_the_scale_that_they_learned_on(tmp_path, name):
    _, make = released_format3.CASES[name]
    with np.load(ROOT / "tests" / "data" / "format3-outcomes.npz") as released:
        returns, Q, best = released[name], released[f"{name} Q"], released[f"{name} best"]
    path = ROOT / "tests" / "data" / f"format3-{name}.npz"
    rq.Agent.load(path).save(tmp_path / "again")
    with np.load(path) as file:
        met = np.broadcast_to(file["N"].any(axis=2), best.shape)
    for agent in rq.Agent.load(path), rq.Agent.load(tmp_path / "again"):
        if name != "costs-psrl":  # whose actions all tie, and the release took the lowest
            np.testing.assert_array_equal(agent.best_policy[met], best[met])
        np.testing.assert_array_equal(agent.train(make(), 30), returns)
        np.testing.assert_allclose(agent.Q, Q, rtol=1e-12)


@pytest.mark.parametrize(
    "damage",
    [
        {"reward_scale": [0, -1]},
        {"reward_scale": [0]},
        {"reward_scale": [float("nan"), 1]},
        {"own_merits": True},
    ],
)
def test_a_damaged_header_of_format_4(tmp_path, damage):
    rq.Agent(2, 2, 2).save(tmp_path / "a.npz")
    with np.load(tmp_path / "a.npz") as stored:
        arrays = dict(stored)
    arrays["header"] = json.dumps(json.loads(arrays["header"].item()) | damage)
    np.savez(tmp_path / "a.npz", **arrays)
    with pytest.raises(ValueError, match="damaged"):
        rq.Agent.load(tmp_path / "a.npz")


def test_rewards_are_added_in_order_as_compiled_code_adds_them():
    """From Python 3.12, sum() gives 1.0 here."""
    mdp = rq.MDP(np.ones((1, 2, 1)), [[0.0, 0.1]], 10)
    built_in = rq.run(mdp, "oracle", episodes=1, seeds=1)["Oracle"].returns[0, 0]
    own = rq.run(mdp, Fixed, episodes=1, seeds=1)["Fixed"].returns[0, 0]
    agent = rq.Agent(10, 1, 2, allowed=[[False, True]])
    assert built_in == own == agent.train(mdp, 1)[0] == agent.play(mdp, 1)[0] == 0.9999999999999999


@pytest.mark.parametrize(
    ("header", "tables", "cause"),
    [
        ({"format": 99}, {}, "format 99.*upgrade"),
        ({"shape": [9, 9, 9]}, {}, "wrong shape"),
        ({"rng": {}}, {}, "damaged"),
        ({"learner": {"kind": "DQN"}}, {}, "not a saved agent"),
        ({}, {"head": np.full((2, 2, 2), 99)}, "contradict"),
        ({}, {"offered_actions": np.ones(3, bool)}, "damaged"),
        ({}, {"Q": np.full((2, 2, 2), np.nan)}, "impossible"),
    ],
)
def test_a_damaged_file(tmp_path, header, tables, cause):
    with np.load(ROOT / "tests" / "data" / "format1-ucbvi.npz") as stored:
        arrays = dict(stored) | tables
    arrays["header"] = json.dumps(json.loads(arrays["header"].item()) | header)
    np.savez(tmp_path / "a.npz", **arrays)
    with pytest.raises(ValueError, match=cause):
        rq.Agent.load(tmp_path / "a.npz")


def test_an_interrupted_save_keeps_the_old_file(tmp_path, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    (tmp_path / "a.npz").write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        rq.Agent(1, 1, 1).save(tmp_path / "a.npz")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


@pytest.mark.parametrize(
    ("episode", "cause"),
    [
        (([0, 2], [0], [0]), "state must be"),
        (([0, 0], [-1], [0]), "action must be"),
        (([0, 0], [0], [2]), "reward 2 is outside"),
        (([0, 0], [0], [np.nan]), "NaN"),
        (([0], [0], [0]), "need 2 states"),
        (([0] * 4, [0] * 3, [0] * 3), "number of actions"),
    ],
)
def test_a_bad_episode_changes_nothing(episode, cause):
    agent = rq.Agent(2, 2, 2)
    with pytest.raises(ValueError, match=cause):
        agent.learn(*episode)
    np.testing.assert_array_equal(agent.Q, rq.Agent(2, 2, 2).Q)


def test_what_an_agent_cannot_do():
    with pytest.raises(ValueError, match="needs an MDP"):
        rq.Agent(2, 2, 2, "oracle")
    with pytest.raises(ValueError, match="has 4 states"):
        rq.Agent(2, 2, 2).train(lake(), 1)
    with pytest.raises(ValueError, match="Box"):
        rq.Agent.for_env(gymnasium.make("CartPole-v1"))
    with pytest.raises(ValueError, match="Nothing is discounted"):
        rq.Agent.for_env(lake(), gamma=0.9)


def test_pooling_steps_that_differ_is_pointed_out():
    lock = rq.Lock().draw()
    with pytest.warns(UserWarning, match="differ from step to step"):
        rq.Agent.for_env(lock, learner="planner-pooled").train(lock, 1)
    with pytest.warns(UserWarning, match="differ from step to step"):
        rq.watch(lock, "planner-pooled", lambda tables: tables.Q, episodes=1)
