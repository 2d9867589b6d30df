"""A policy shown in the user's own words."""

import io

import gymnasium
import numpy as np
import pytest
from gymnasium import spaces
from matplotlib.figure import Figure

import reversedq as rq
from tests.helpers import ROOT

pytestmark = pytest.mark.filterwarnings("ignore:these states have no action")


def machine():
    return rq.from_table(ROOT / "tests" / "data" / "machine.csv", 10)


def test_the_table_holds_the_policy_and_nothing_for_a_terminal_state():
    mdp = machine()
    lines = rq.policy_table(mdp).to_csv().splitlines()
    assert lines[:2] == ["State,From step,To step,Action", "new,0,9,run"]
    rebuilt = np.full((10, 4), -1)
    for state, first, last, action in (line.split(",") for line in lines[1:]):
        s = mdp.state_names.index(state)
        rebuilt[int(first) : int(last) + 1, s] = mdp.action_names.index(action)
    np.testing.assert_array_equal(rebuilt[:, :3], rq.solve(mdp).policy[:, :3])
    assert (rebuilt[:, 3] == -1).all()


def test_steps_count_as_the_users_table_does():
    mdp = rq.from_table(io.StringIO("t,s,a,next,p,r\n1,x,wait,x,1,0\n2,x,sell,x,1,1"))
    assert rq.policy_table(mdp).to_csv().splitlines()[1:] == ["x,1,1,wait", "x,2,2,sell"]
    assert rq.plot_policy(mdp, ax=Figure().subplots()).get_xlim() == (0.5, 2.5)


def test_the_picture_is_faint_where_the_policy_never_comes():
    ax = rq.plot_policy(machine(), np.zeros((10, 4), int), Figure().subplots())
    assert [label.get_text() for label in ax.get_yticklabels()] == ["new", "worn", "failing"]
    assert [text.get_text() for text in ax.get_legend().get_texts()] == [
        "run",
        "faint: never reached",
    ]
    solid = ax.images[0].get_array()[..., 3] == 1
    np.testing.assert_array_equal(solid, np.arange(10) >= np.arange(3)[:, None])


def test_names_stay_text():
    mdp = rq.from_table(io.StringIO("s,a,next,p,r\n=cmd,_<b>$\\frac$&,=cmd,1,0"), 1)
    table = rq.policy_table(mdp)
    assert "\n'=cmd," in table.to_csv()
    assert "_&lt;b&gt;$\\frac$&amp;" in table._repr_html_()
    assert r"\_\textless{}b\textgreater{}\$\textbackslash{}frac\$\&" in table.to_latex()
    ax = rq.plot_policy(mdp, ax=Figure().subplots())
    ax.figure.savefig(io.BytesIO())  # as mathematics, the name would not parse
    assert ax.get_legend().get_texts()[0].get_text().startswith("_<b>")


def test_a_states_name_is_drawn_as_typed():
    mdp = rq.from_table(io.StringIO("s,a,next,p,r\n$\\frac$,go,$\\frac$,1,0"), 1)
    ax = rq.plot_policy(mdp, ax=Figure().subplots())
    ax.figure.savefig(io.BytesIO())
    assert ax.get_yticklabels()[0].get_text() == "$\\frac$"


def test_a_large_problem_names_only_what_fits():
    mdp = rq.MDP(np.full((90, 40, 90), 1 / 90), np.eye(90, 40), 3)
    ax = rq.plot_policy(mdp, ax=Figure().subplots())
    assert (len(ax.get_yticks()), len(ax.get_legend().get_texts())) == (30, 10 + 1)


@pytest.mark.parametrize(
    ("policy", "cause"),
    [
        (np.ones((10, 4), int), "not allowed, at step 0, state 'new', action 'repair'"),
        (np.tile([[1, 0], [0.5, 0.5], [1, 0], [1, 0]], (10, 1, 1)), "no one action"),
    ],
)
def test_a_policy_that_cannot_be_shown(policy, cause):
    with pytest.raises(ValueError, match=cause):
        rq.policy_table(machine(), policy)


def test_a_policy_that_is_the_same_at_every_step():
    lines = rq.policy_table(machine(), [0, 1, 1, 0]).to_csv().splitlines()
    assert lines[1:] == ["new,0,9,run", "worn,0,9,repair", "failing,0,9,repair"]


class Dial(gymnasium.Env):
    """No table, and spaces that do not count from 0."""

    observation_space = spaces.Tuple([spaces.Discrete(2, start=5), spaces.Discrete(1)])
    action_space, horizon = spaces.Discrete(3, start=-1), 4


@pytest.mark.parametrize(
    ("policy", "rows"),
    [
        ([0, 2], ['"(5, 0)",0,3,\'-1', '"(6, 0)",0,3,1']),
        ([[1, 0, 0], [0, 0, 1]], ['"(5, 0)",0,3,\'-1', '"(6, 0)",0,3,1']),
        ([[1, 2], [1, 2], [2, 2]], ['"(5, 0)",0,1,0', '"(5, 0)",2,2,1', '"(6, 0)",0,2,1']),
    ],
)
def test_a_gymnasium_environment_gives_its_own_names(policy, rows):
    assert rq.policy_table(Dial(), policy).to_csv().splitlines()[1:] == rows
    ax = rq.plot_policy(Dial(), policy, Figure().subplots())
    assert [label.get_text() for label in ax.get_yticklabels()] == ["(5, 0)", "(6, 0)"]


def test_the_optimal_policy_of_a_gymnasium_environment():
    lake = gymnasium.make("FrozenLake-v1", desc=["SG"], is_slippery=False, max_episode_steps=1)
    assert rq.policy_table(lake).to_csv().splitlines()[1] == "0,0,0,2"
    with pytest.raises(ValueError, match="no transition table"):
        rq.policy_table(Dial())
