"""The manual's recipes, run from the page, and the messages that lead to them."""

import io
import re
import shutil
from functools import cache

import gymnasium
import numpy as np
import pandas as pd
import pytest

import reversedq as rq
from tests.helpers import ROOT, random_arrays

pytestmark = pytest.mark.filterwarnings("error", "ignore:these states have no action")

MACHINE = ROOT / "tests" / "data" / "machine.csv"
PAGE = (ROOT / "book" / "inputs.md").read_text(encoding="utf-8").partition("\n## Recipes\n")[2]
BEGINNING, *BLOCKS = re.findall(r"```python\n(.*?)```", PAGE, re.S)
NAMES = "arrays", "table", "lake", "arrays' last", "table's last", "log"
RECIPES = dict(zip(NAMES, BLOCKS, strict=True))
LOG = (
    "State,Action,Reward,NextState\n" + "NA,go,1,b\nb,go,0,NA\n" * 3 + "NA,go,5,NA\nNA,stay,1,NA\n"
)


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(MACHINE, tmp_path)
    (tmp_path / "log.csv").write_text(LOG)


def cooked(recipe, **names):
    exec(BEGINNING + RECIPES[recipe], names)
    return rq.solve(names["mdp"]).value


def bellman(rows, start, gamma=0.9, worth=None):
    """The best value over ten steps, from rows of state, action, next state, chance and reward."""

    @cache
    def V(h, s):
        if h == 10:
            return worth[s] if worth else 0
        Q = {}
        for _, a, t, chance, reward in (row for row in rows if row[0] == s):
            Q[a] = Q.get(a, 0) + chance * (reward + gamma * V(h + 1, t))
        return max(Q.values(), default=0)

    return pytest.approx(V(0, start))


@pytest.mark.parametrize(("S", "A"), [(3, 2), (10, 10)])
def test_arrays(S, A):
    P, R, worth = random_arrays(0, H=1, S=S, A=A)
    P, R = P[0], R[0, ..., 0]
    R[0, 1] = -np.inf
    rows = [(s, a, t, P[s, a, t], R[s, a]) for s, a, t in np.argwhere(P).tolist()]
    assert cooked("arrays", P=P, R=R) == bellman(rows, 0)
    assert cooked("arrays' last", P=P, R=R, worth=worth) == bellman(rows, 0, worth=list(worth))


def test_a_table():
    rows = pd.read_csv(MACHINE).to_numpy().tolist()
    assert cooked("table") == bellman(rows, "new")
    worth = {"new": 20, "worn": 10, "failing": 5, "scrapped": 0}
    assert cooked("table's last") == bellman(rows, "new", worth=worth)


def test_gymnasium():
    P = gymnasium.make("FrozenLake-v1").unwrapped.P
    rows = [(s, a, t, chance, r) for s in P for a in P[s] for chance, t, r, _ in P[s][a]]
    assert 0 < cooked("lake") == bellman(rows, 0)


def test_a_log():
    rows = [("NA", "go", "b", 0.75, 1), ("NA", "go", "NA", 0.25, 5), ("NA", "stay", "NA", 1, 1)]
    assert cooked("log") == bellman([*rows, ("b", "go", "NA", 1, 0)], "NA", gamma=1)


ONE = [[[1]]], [[1]]
WITH_ONES = LOG.replace("NA", "a").replace("\n", ",1\n").replace("State,1", "State,p")
ASKING = {
    "a keyword": lambda: rq.MDP(*ONE, 5, discount=0.9),
    "pymdptoolbox's order": lambda: rq.MDP(*ONE, 0.9, 5),
    "QuantEcon's name": lambda: rq.MDP.from_transitions([], horizon=1, states=1, actions=1, beta=1),
    "solve": lambda: rq.solve(rq.MDP(*ONE, 5), gamma=0.9),
    "evaluate": lambda: rq.evaluate(rq.MDP(*ONE, 5), [0], 0.9),
    "a table": lambda: rq.from_table("machine.csv", 5, terminal_reward={}),
    "a file of arrays": lambda: rq.from_npz("m.npz", discount_factor=0.9),
    "an id": lambda: rq.from_gymnasium("FrozenLake-v1", gamma=0.9),
    "an environment": lambda: rq.from_gymnasium(gymnasium.make("FrozenLake-v1"), gamma=0.9),
    "a terminal column": lambda: rq.from_table(io.StringIO("s,a,s',p,r,terminal\na,x,a,1,0,5"), 5),
    "a log": lambda: rq.from_table("log.csv", 5),
    "a log between spaces": lambda: rq.from_table(io.StringIO(LOG.replace(",", " ")), 5),
    "a log with probability 1": lambda: rq.from_table(io.StringIO(WITH_ONES), 5),
}


@pytest.mark.parametrize("way", ASKING)
def test_an_error_points_to_the_recipes(way):
    with pytest.raises(ValueError, match=r"see Recipes in the manual \(book/inputs.md\)"):
        ASKING[way]()


def test_a_start_named_like_a_discount_is_a_start():
    table = io.StringIO("s,a,next,p,r\n0.25,go,0.5,1,1\n0.5,go,0.25,1,3")
    assert rq.solve(rq.from_table(table, 1, 0.5)).value == 3


@pytest.mark.parametrize("name", ["gamma", "discount", "v_term", "final_reward"])
def test_an_unread_array_points_to_the_recipes(name):
    np.savez("m.npz", P=ONE[0], R=ONE[1], **{name: 0.9})
    with pytest.warns(UserWarning, match=f"also holds {name}.*Recipes"):
        assert rq.solve(rq.from_npz("m.npz", 5)).value == 5
