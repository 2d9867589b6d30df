"""LeanQ's rule, by hand and against its definition, and what it achieves."""

import ast
import copy
import inspect
import math
from collections import defaultdict

import numpy as np
import pytest

import reversedq as rq
from benchmarks import suites
from reversedq.beyond.peers import lean_q
from reversedq.book.study import NOISY_BANDIT, late_scores
from reversedq.learners.base import Episode, Problem


def taught(problem, episodes, pooled=False, rule=lean_q.learn):
    tables, constants = rq.LeanQ(pooled=pooled).new_tables(problem, None)
    rng = np.random.default_rng(0)
    for states, actions, rewards in episodes:
        episode = Episode(np.array(states), np.array(actions), np.array(rewards, float))
        rule(tables, constants, episode, rng)
    return tables


def test_two_episodes_by_hand():
    """H = 2, S = 2 and A = 2, so each episode adds 1/8 to the age."""
    first, second = ([0, 1, 0], [0, 0], [0.5, 0.2]), ([0, 1, 0], [0, 1], [0.1, 0.6])
    t = taught(Problem(2, 2, 2), [first])
    assert t.Q[1, 1] == pytest.approx([0.2 + 0.8 / 32, 2])  # value + doubt, and untried
    assert (t.V[1, 1], t.U[1, 1]) == pytest.approx((0.2, 0.7 * 0.8))
    assert t.Q[0, 0] == pytest.approx([0.7 + 0.56, 4])  # value + the hope ahead
    assert (t.V[0, 0], t.U[0, 0]) == pytest.approx((0.7, 0.7 * 1.3))

    t, age = taught(Problem(2, 2, 2), [first, second]), 9 / 8
    assert t.Q[1, 1] == pytest.approx([0.2 + age * 0.8 / 32, 0.6 + age * 0.4 / 32])
    # The whole of the next state's rise, from 0.2 to 0.6, arrives at once. The reward is averaged.
    value = 0.5 + (0.1 - 0.5) * math.sqrt(2) / (math.sqrt(2) + 1) + 0.6
    assert t.V[0, 0] == pytest.approx(value)
    assert t.Q[0, 0, 0] == pytest.approx(value + age * 0.4 / 32 + 0.4 * 0.4 / math.sqrt(2))


def by_definition(problem, episodes, pooled):
    """Q, from a list of every target: [weight, reward, next state, its value if frozen]."""
    H, S, A, idle = problem[:4]
    V = defaultdict(float, {(h, S): idle * (H - h) for h in range(H)})
    U = {(h, s): (H - h) * (s < S) for h in range(H + 1) for s in range(S + 1)}
    Q = np.where(problem.allowed, 2.0 * (H - np.arange(H))[:, None, None], -np.inf)
    targets, errors, usual, stray = defaultdict(list), defaultdict(list), {}, {}

    def value(h, s, a):
        return sum(w * (r + (V[h + 1, x] if v is None else v)) for w, r, x, v in targets[h, s, a])

    def share(*at):
        return sum(w for w, _, _, frozen in targets[at] if frozen is None)

    def update(h, s, a, r, x):
        at, n = (h, s, a), len(targets[h, s, a])
        rate, old = 1 / (1 + n / math.sqrt(H - h)), usual.setdefault(at, x)
        if n and not math.isclose(r + V[h + 1, x], value(*at), abs_tol=1e-9):
            errors[h].append(((r + V[h + 1, x] - value(*at)) ** 2, 1 / n))
        for target in targets[at]:
            target[0] *= 1 - rate
        if x != old and share(*at) < rate:
            for target in targets[at]:
                target[3] = V[h + 1, old] if target[3] is None else target[3]
            usual[at] = x
        if x != old:
            stray[at] = U[h + 1, old if usual[at] == x else x]
        targets[at].append([rate, r, x, None if x == usual[at] else V[h + 1, x]])

    def rank(h, s, age):
        tries = {b: len(targets[h, s, b]) for b in range(A) if targets[h, s, b]}
        squares, weights = np.transpose(errors[h] or [(0, 1)])
        sigma, hopeful = math.sqrt(np.average(squares, weights=weights)), []
        for b, n in tries.items():
            w, room = share(h, s, b), H - h - value(h, s, b)
            ahead = w * U[h + 1, usual[h, s, b]] + (1 - w) * stray.get((h, s, b), 0)
            hopeful.append(value(h, s, b) + min(room, max(age * ahead, age * room / 32 / n**2)))
            Q[h, s, b] = hopeful[-1] + 0.4 * sigma * sum(tries.values()) ** 0.25 / n**0.75
        V[h, s] = max((value(h, s, b) for b in tries), default=0)
        if len(tries) < problem.allowed[h, s].sum():
            hopeful.append(0.3 * V[h, s] + 0.7 * (H - h))
        U[h, s] = (max(hopeful) - V[h, s]) / age

    for k, (states, actions, rewards) in enumerate(episodes):
        for i in reversed(range(len(actions))):
            for h in reversed(range(H)) if pooled else [i]:
                if problem.allowed[h, states[i], actions[i]]:
                    update(h, states[i], actions[i], rewards[i], states[i + 1])
                rank(h, states[i], 1 + k * (H if pooled else 1) / problem.allowed.sum())
    return Q


@pytest.fixture(scope="module")
def cases():
    """Paths with early ends, sure rewards and gaps in the actions, and the Q that each gives."""
    rng = np.random.default_rng(0)
    H, S, A = 3, 3, 3
    allowed = (rng.random((H, S, A)) < 0.7) | (np.arange(A) == 1)
    problem, episodes = Problem(H, S, A, 0.3, allowed=allowed), []
    for _ in range(80):
        states, actions = [rng.integers(S)], []
        while len(actions) < H and states[-1] < S:
            actions.append(rng.choice(np.flatnonzero(allowed[len(actions), states[-1]])))
            states.append(rng.choice(S + 1, p=[0.5, 0.3, 0.1, 0.1]))
        episodes.append((states, actions, np.where(actions, rng.random(len(actions)), 0.98)))
    aged = episodes[:10] + [([0, 0], [1], [0.5])] * 150 + episodes[10:20]  # hope meets its cap
    # With one action ever taken, the hope ahead outgrows that of a state's untried actions.
    narrow = [([s, s, 2], [1, 1], [0.1, 0.1]) for s in range(S)] * 15
    return [
        ((problem, some, pooled), by_definition(problem, some, pooled))
        for some in (episodes[:3], episodes[:10], episodes, aged, narrow)
        for pooled in (False, True)
    ]


def test_the_rule_computes_its_definition(cases):
    for case, Q in cases:
        np.testing.assert_allclose(taught(*case).Q, Q, rtol=1e-10)


def mutants(tree):
    """The rule with an operation replaced by one of its operands, or a statement left out."""
    for index, node in enumerate(ast.walk(tree)):
        match node:
            case ast.BinOp():
                others = [node.left, node.right]
            case ast.BoolOp():
                others = node.values
            case ast.Call(func=ast.Name(id="min" | "max") | ast.Attribute(attr="sqrt")):
                others = node.args
            case ast.Compare():
                others = [ast.Constant(True), ast.Constant(False)]
            case ast.Assign() | ast.AugAssign():
                others = [ast.Pass()]
            case _:
                others = []
        for other in others:
            changed = copy.deepcopy(tree)
            target = list(ast.walk(changed))[index]
            target.__class__, target.__dict__ = type(other), vars(other)
            yield f"{ast.unparse(node)} -> {ast.unparse(other)}", ast.unparse(changed)


def test_every_operation_matters(cases):
    def survives(source):
        names = dict(vars(lean_q))
        exec(source, names)
        try:
            with np.errstate(all="ignore"):
                return all(np.allclose(taught(*c, names["learn"]).Q, Q, 1e-9, 0) for c, Q in cases)
        except (ArithmeticError, IndexError, NameError, TypeError, ValueError):
            return False

    steps = [
        each for each in ast.parse(inspect.getsource(lean_q)).body if type(each) is ast.FunctionDef
    ]
    for step in steps:
        step.decorator_list = []
        step.returns = None
    rule = ast.unparse(steps)
    assert survives(rule)
    every = list(mutants(ast.parse(rule)))
    assert len(every) > 100
    assert [name for name, source in every if survives(source)] == []


@pytest.mark.parametrize(("prize", "best"), [(-1, 0), (3, 1)])
@pytest.mark.parametrize("name", ["leanq", "leanq-pooled"])
def test_it_weighs_an_early_end_at_what_it_is_worth(name, prize, best):
    """Stop for nothing, or pay 2 to reach a state that pays the prize at each later step."""
    rows = [(0, 0, -1, 1, 0), (0, 1, 1, 1, -2), (1, 0, 1, 1, prize), (1, 1, 1, 1, prize)]
    mdp = rq.MDP.from_transitions(rows, horizon=3, states=2, actions=2)
    Q, V = (
        rq.watch(mdp, name, look, episodes=50, every=50)[-1]
        for look in (lambda t: t.Q[0, 0], lambda t: t.V[0, 0])
    )
    assert Q.argmax() == best
    assert V * (max(prize, 0) + 2) - 2 * 3 == pytest.approx(rq.solve(mdp).value)


@pytest.mark.parametrize("name", ["leanq", "leanq-pooled"])
def test_a_saved_agent_resumes_exactly_and_a_damaged_one_is_refused(tmp_path, name):
    mdp, path = rq.GridWorld(size=3, horizon=6).draw(), tmp_path / "agent.npz"
    whole, first = (rq.Agent.for_env(mdp, learner=name, seed=1) for _ in range(2))
    returns = whole.train(mdp, 200)
    first.train(mdp, 70)
    first.save(path)
    np.testing.assert_array_equal(rq.Agent.load(path).train(mdp, 130), returns[70:])

    with np.load(path) as file:
        saved = dict(file)
    for damage in ({"usual": saved["usual"] + 10}, {"age": np.zeros(1)}):
        np.savez(path, **saved | damage)
        with pytest.raises(ValueError, match="contradict"):
            rq.Agent.load(path)


@pytest.mark.parametrize("shape", [(1, 1, 1), (50, 20, 2), (3, 2, 40)])
def test_its_memory_is_as_stated(shape):
    size = sum(table.nbytes for table in taught(Problem(*shape), []))
    assert size <= rq.LeanQ().table_bytes(*shape, 10**9) <= 400 * math.prod(shape)


@pytest.mark.parametrize("env", [suites.Drawn(suites.two_arms, (1, 1, 2)), NOISY_BANDIT])
def test_no_seed_settles_on_the_wrong_arm(env):
    runs = rq.run(env, "leanq", episodes=20_000, seeds=100, regret=True, jobs=1)["LeanQ"]
    assert (runs.regret[:, -1000:] > 0).mean(axis=1).max() < 0.5


def test_it_ends_near_the_best_on_the_chain():
    runs = rq.run(rq.Chain(), "leanq", episodes=24_000, seeds=5, jobs=1)["LeanQ"]
    assert late_scores(runs, 4800).mean() > 98


class Ageless(rq.LeanQ):
    name = "Ageless"

    def new_tables(self, problem, rng):
        tables, (pooled, _) = super().new_tables(problem, rng)
        return tables, (pooled, 0.0)


def test_growing_doubt_reopens_a_lock_that_failed_by_chance():
    frail = rq.Lock(actions=3, horizon=10, p_fail=0.08)
    found = rq.run(frail, ["leanq", Ageless()], episodes=4000, seeds=20, jobs=1)
    assert found["LeanQ"].score.mean > 85 > 70 > found["Ageless"].score.mean


def test_it_has_less_regret_than_reversedq_on_the_papers_problems():
    for task in map(suites.development().get, ["Lock", "Chain"]):
        found = rq.run(task.env, ["reversedq", "leanq"], episodes=task.episodes, jobs=1)
        assert 100 - found["LeanQ"].score.mean < 0.75 * (100 - found["ReversedQ"].score.mean)


def test_the_suites_say_truly_which_problems_have_steps_alike():
    for name, task in (suites.development() | suites.held_out()).items():
        mdp = task.env.draw()
        H, S, A = mdp.shape
        steps = {str([mdp.transitions(h, *at) for at in np.ndindex(S, A)]) for h in range(H)}
        assert task.alike == (H > 1 and len(steps) == 1), name
