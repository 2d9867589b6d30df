"""The policy that an Agent hands over has no exploration in it."""

import numpy as np
import pytest

import reversedq as rq
from reversedq._base.sampling import stream
from reversedq.beyond import LEARNERS
from reversedq.running.episodes import play
from tests.helpers import random_mdp

LEARNING = [name for name in LEARNERS if name not in ("oracle", "random")]
BY_STEP = [name for name in LEARNING if "pooled" not in name]


def scores(mdp, name, episodes, seeds):
    """By seed, the scores of ``best_policy`` and of ``policy``. Play is compiled, for speed."""
    values = []
    for seed in range(seeds):
        agent = rq.Agent.for_env(mdp, None, name, seed=seed)
        d, world, random_ties = mdp.dynamics, stream(seed, "world"), LEARNERS[name].random_ties
        for _ in range(episodes):
            (states, actions, rewards), _ = play(d, agent._tables.Q, random_ties, world, agent._rng)
            ended = states[-1] == mdp.shape[1]
            agent.learn(states.tolist(), actions.tolist(), d.low + d.width * rewards, ended)
        values.append([rq.evaluate(mdp, each) for each in (agent.best_policy, agent.policy)])
    low, high = rq.evaluate(mdp), rq.solve(mdp).value
    return 100 * (np.transpose(values) - low) / (high - low)


def sure_world(seed):
    rng = np.random.default_rng(seed)
    return rq.MDP(np.eye(6)[rng.integers(6, size=(6, 3))], rng.random((6, 3)) ** 3, 5)


@pytest.fixture(scope="module")
def lake():
    return rq.from_gymnasium("FrozenLake-v1", 30)


def test_lean_q_on_the_slippery_lake(lake):
    best, exploring = scores(lake, "leanq", 1000, 6).mean(axis=1)
    assert best >= 55
    assert best > exploring + 20


@pytest.mark.parametrize("name", LEARNING)
def test_it_is_not_clearly_worse_than_the_exploring_policy(lake, name):
    for mdp, episodes in [(lake, 1000), (random_mdp(1, H=5, S=4, A=3), 300)]:
        best, exploring = scores(mdp, name, episodes, 2 if "psrl" in name else 4)
        assert best.mean() > exploring.mean() - 5


@pytest.mark.parametrize("name", ["reversedq", "randomizedq", "randql", "ucbq"])
def test_counting_frees_an_optimistic_learners_pick_on_the_lake(lake, name):
    best, exploring = scores(lake, name, 1000, 4)
    assert rq.estimate(best - exploring).low > 0


@pytest.mark.parametrize("name", ["reversedq", "randomizedq", "randql", "ucbq"])
def test_early_in_a_sure_world_it_is_no_worse(name):
    runs = [scores(sure_world(seed), name, 150, 1)[:, 0] for seed in range(10)]
    best, exploring = np.mean(runs, axis=0)
    assert best > exploring - 1


@pytest.mark.parametrize("name", [*LEARNING, "random"])
def test_the_same_episodes_give_every_learner_the_same_pick(name):
    """It is the best policy of the counts, which are pooled if the learner is."""
    H, S, A = 3, 3, 2
    rng, agent = np.random.default_rng(0), rq.Agent(H, S, A, name)
    counts, paid = np.zeros((H, S, A, S)), np.zeros((H, S, A))
    for _ in range(100):
        s, a, r = rng.integers(S, size=H + 1), rng.integers(A, size=H), rng.random(H)
        agent.learn(s, a, r)
        for h in range(H):
            steps = slice(None) if "pooled" in name else h
            counts[steps, s[h], a[h], s[h + 1]] += 1
            paid[steps, s[h], a[h]] += r[h]
    n = counts.sum(axis=3, keepdims=True)
    counted = rq.MDP(counts / n, paid[..., None] / n, action_first=False)
    np.testing.assert_array_equal(agent.best_policy, rq.solve(counted).policy)


@pytest.mark.parametrize("name", [*LEARNING, "random"])
def test_before_any_reward_it_does_what_the_learner_would(name):
    agent = rq.Agent(3, 3, 4, name)
    np.testing.assert_array_equal(agent.best_policy, agent.policy)
    for _ in range(30):
        agent.learn([0, 1, 1, 2], [0, 0, 0], [0, 0, 0])
    np.testing.assert_array_equal(agent.best_policy, agent.policy)
    assert agent.best_policy.any() or name == "random"


def gambler(goal=16, chance=0.4, horizon=30):
    rows = []
    for capital in range(1, goal):
        for stake in range(1, min(capital, goal - capital) + 1):
            rows.append((capital, stake - 1, capital + stake, chance, capital + stake == goal))
            rows.append((capital, stake - 1, capital - stake, 1 - chance, 0))
    sizes = {"horizon": horizon, "states": goal + 1, "actions": goal // 2}
    return rq.MDP.from_transitions(rows, **sizes, start=5)


def test_lean_q_does_not_hand_over_a_timid_gambler():
    best, exploring = scores(gambler(), "leanq", 3000, 4).mean(axis=1)
    assert best > 0 > exploring


def test_it_replaces_a_machine_that_wears():
    """Running costs the square of the wear, and adds to it 3 times in 10. A new one costs 15."""
    wears = [(s, 0, t, p, -(s**2)) for s in range(6) for t, p in [(s, 0.7), (min(s + 1, 5), 0.3)]]
    rows = wears + [(s, 1, 0, 1, -15) for s in range(6)]
    machine = rq.MDP.from_transitions(rows, horizon=60, states=6, actions=2)
    for name in ("planner", "leanq", "randomizedq"):
        best, exploring = scores(machine, name, 500, 2).mean(axis=1)
        assert best > max(exploring - 1, 90)


@pytest.mark.parametrize("name", ["reversedq", "randomizedq", "randomizedq-init"])
def test_an_estimate_that_was_left_optimistic_does_not_win(name):
    """In a sure world a learner soon drops an action, long before its estimate has come down."""
    for seed in range(4):
        best, exploring = scores(sure_world(seed), name, 1000, 2)
        assert (best >= exploring - 1).all()


@pytest.mark.parametrize("name", LEARNING)
def test_a_tried_action_beats_an_untried_one_and_new_episodes_count(name):
    agent = rq.Agent(1, 2, 4, name, allowed=[[True] * 4, [False, True, True, True]])
    agent.learn([0, 0], [2], [0.01])
    assert agent.best_policy.tolist() == [[2, agent.policy[0, 1]]]
    agent.learn([0, 0], [1], [1.0])
    assert agent.best_policy[0, 0] == 1


def test_a_state_met_only_at_other_steps_borrows_from_them():
    agent = rq.Agent(2, 2, 3)
    agent.learn([0, 1, 1], [1, 2], [0, 1])
    assert agent.best_policy.tolist() == [[1, 2], [1, 2]]


@pytest.mark.parametrize("name", BY_STEP)
def test_of_two_ways_to_the_same_prize_it_takes_the_sooner(name):
    agent = rq.Agent(2, 1, 2, name)
    agent.learn([0, 0, 0], [0, 1], [0, 1], terminated=True)
    agent.learn([0, 0], [1], [1], terminated=True)
    assert agent.best_policy[0, 0] == 1


def test_the_counts_are_saved_checked_and_not_needed(tmp_path):
    agent, path = rq.Agent(1, 1, 2, reward_range=(-5, 5)), tmp_path / "agent.npz"
    for action, reward in [(0, -1), (0, -1), (0, -1), (1, -3), (1, 2)]:
        agent.learn([0, 0], [action], [reward])
    agent.save(path)
    assert rq.Agent.load(path).best_policy.tolist() == [[1]]
    with np.load(path) as file:
        arrays = dict(file)
    assert arrays.pop("tally").tolist() == [[0, 0, 0, 0, 3, -3], [0, 0, 1, 0, 2, -1]]
    np.savez(path, **arrays)  # as in formats 1 and 2, which leave only the visits to go by
    assert rq.Agent.load(path).best_policy.tolist() == [[0]]
    for row in ([0, 0, 2, 0, 1, 0], [0, 0, 1, 0, 1, np.nan], [0, 0, 1]):
        np.savez(path, **arrays, tally=[row])
        with pytest.raises(ValueError, match="damaged"):
            rq.Agent.load(path)


def test_one_unpaid_episode_does_not_undo_the_pick_of_a_file_without_a_tally(tmp_path):
    agent, path = rq.Agent(1, 2, 2, "ucbq"), tmp_path / "agent.npz"
    for _ in range(50):
        agent.learn([0, 0], [1], [0.5])
    agent.save(path)
    with np.load(path) as file:
        arrays = {name: file[name] for name in file if name != "tally"}
    np.savez(path, **arrays)
    agent = rq.Agent.load(path)
    agent.learn([1, 1], [0], [0])
    assert (agent.policy[0, 0], agent.best_policy[0, 0]) == (0, 1)


@pytest.mark.parametrize("name", BY_STEP)
def test_hope_from_another_step_does_not_beat_what_paid_at_this_one(name):
    agent = rq.Agent(2, 1, 2, name)
    for _ in range(5):
        agent.learn([0, 0, 0], [0, 1], [0, 1])
    assert agent.best_policy[1, 0] == 1


@pytest.mark.parametrize("name", BY_STEP)
def test_one_hopeful_visit_does_not_beat_a_well_known_action(name):
    agent = rq.Agent(5, 2, 2, name)
    agent.learn([0, 1], [1], [0])
    for _ in range(40):
        agent.learn([0, 0], [0], [1], terminated=True)
    assert agent.best_policy[0, 0] == 0


def test_an_action_masked_at_one_step_can_still_be_picked_at_another():
    agent = rq.Agent(2, 1, 2, "ucbq")
    agent.learn([0, 0], [1], [1])
    agent.act(0, 0, [1, 0])
    agent.act(1, 0, [0, 1])
    assert agent.best_policy.tolist() == [[0], [1]]
