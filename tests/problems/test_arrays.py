"""Arrays as pymdptoolbox and QuantEcon have them: other layouts, missing actions and rounding."""

import tracemalloc

import numpy as np
import pytest
from scipy import sparse

import reversedq as rq

pytestmark = pytest.mark.filterwarnings("error")

TOOLBOX_P, TOOLBOX_R = [[[0.7, 0.3], [0.4, 0.6]], [[0.1, 0.9], [0, 1]]], [[1, 0], [3, 2]]


def value(*arrays, **options):
    return rq.solve(rq.MDP(*arrays, **options)).value


def drawn(S, A):
    rng = np.random.default_rng(0)
    P = rng.random((S, A, S)) * (rng.random((S, A, S)) < 0.6) + 0.1 * np.eye(S)[:, None]
    return P / P.sum(axis=2, keepdims=True), rng.normal(size=(S, A, S))


def objects(matrices):
    array = np.empty(len(matrices), object)
    array[:] = [sparse.csr_matrix(matrix) for matrix in matrices]
    return array


LAYOUTS = {
    "dense": np.array,
    "lists": np.ndarray.tolist,
    "csr": lambda matrices: [sparse.csr_matrix(matrix) for matrix in matrices],
    "coo": lambda matrices: tuple(sparse.coo_array(matrix) for matrix in matrices),
    "objects": objects,
}


@pytest.mark.parametrize("rewards", LAYOUTS)
@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(("S", "A"), [(4, 2), (2, 4), (3, 3), (1, 2), (2, 1)])
def test_one_matrix_per_action_is_the_same_problem(S, A, layout, rewards):
    P, R = drawn(S, A)
    usual = rq.MDP(P, R, 5, action_first=False)
    given = LAYOUTS[layout](P.swapaxes(0, 1)), LAYOUTS[rewards](R.swapaxes(0, 1))
    told = True if S == A and {layout, rewards} <= {"dense", "lists"} else None
    for ours, theirs in zip(
        rq.MDP(*given, 5, action_first=told).dynamics, usual.dynamics, strict=True
    ):
        np.testing.assert_array_equal(ours, theirs)


@pytest.mark.parametrize(("S", "A"), [(4, 2), (2, 3), (2, 1)])
def test_rewards_by_next_state_are_not_ambiguous_when_only_the_horizon_is_S(S, A):
    P, R = drawn(S, A)
    assert value(P, R, S) == value(P, R[None], S)
    with pytest.raises(ValueError, match="give the horizon"):
        rq.MDP(P, R)


def test_rewards_by_state_and_as_one_sparse_matrix():
    P, _ = drawn(4, 2)
    R = np.array([1.0, 0, -2, 3])
    table = np.column_stack([R, R])
    assert value(P, R, 5) == value(P, sparse.csr_array(table), 5) == value(P, table, 5)


def test_sparse_matrices_are_never_made_dense():
    S = 50_000  # 40 GB if dense
    stay, onward = sparse.eye(S, format="csr"), sparse.eye(S, k=1, format="dia")
    tracemalloc.start()
    mdp = rq.MDP([stay, onward], [0 * stay, 2 * onward], 3)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert rq.solve(mdp).value == 6
    assert peak < 50e6


def test_equal_sizes_keep_their_reading_and_warn():
    with pytest.warns(UserWarning, match="action_first") as seen:
        assert value(TOOLBOX_P, TOOLBOX_R, 5) == pytest.approx(9.4176, abs=1e-4)
    assert [warning.filename for warning in seen] == [__file__]
    assert value(TOOLBOX_P, TOOLBOX_R, 5, action_first=False) == pytest.approx(9.4176, abs=1e-4)
    assert value(TOOLBOX_P, TOOLBOX_R, 5, action_first=True) == pytest.approx(9.0964, abs=1e-4)


def test_equal_sizes_warn_only_if_it_matters():
    coin = np.full((2, 2, 2), 0.5)
    assert value(coin, TOOLBOX_R, 1) == 1
    with pytest.warns(UserWarning, match="action_first"):
        rq.MDP(coin, np.arange(8).reshape(2, 2, 2), 1)


@pytest.mark.parametrize("unused", [[0.5, 0.5], [0, 0], [7, -1], [np.nan, np.nan]])
def test_minus_infinity_forbids_an_action_whatever_its_row_holds(unused):
    """Puterman's two-state example, as QuantEcon writes it."""
    P, R = [[[0.5, 0.5], [0, 1]], [[0, 1], unused]], [[5, 10], [-1, -np.inf]]
    mdp = rq.MDP(P, R, 2, action_first=False)
    assert mdp.allowed.tolist() == [[[True, True], [True, False]]] * 2
    assert mdp.transitions(0, 1, 1) == []
    best = rq.solve(mdp)
    assert best.value == 5 + (10 - 1) / 2
    assert best.Q[0, 1].tolist() == [-2, -np.inf]
    assert rq.evaluate(mdp) == 7.5 + 0.25 * 7.5 - 0.75
    assert (mdp.dynamics.low, mdp.dynamics.width) == (-1, 11)
    for policy in (np.ones((2, 2), int), np.full((2, 2, 2), 0.5)):
        with pytest.raises(ValueError, match="not allowed, at step 0, state 1, action 1"):
            rq.evaluate(mdp, policy)


def test_a_row_of_zeros_forbids_an_action_whatever_it_pays():
    mdp = rq.MDP([[[1], [0], [1]]], [[2, 1000, 4]], 3)
    assert (rq.solve(mdp).value, rq.evaluate(mdp), mdp.dynamics.width) == (12, 9, 2)


def test_minus_infinity_on_what_cannot_happen_forbids_nothing():
    P, R = drawn(4, 2)
    assert value(P, np.where(P > 0, R, -np.inf), 5) == value(P, R, 5)


def test_what_is_allowed_can_depend_on_the_step():
    R = np.array([[[1, 5]], [[1, -np.inf]], [[1, 5]], [[-np.inf, -np.inf]], [[9, 9]]])
    mdp = rq.MDP(np.ones((1, 2, 1)), R)
    assert (rq.solve(mdp).value, rq.evaluate(mdp)) == (11, 7)
    assert mdp.transitions(2, 0, 1) == [(-1, 1, 5)]


def test_a_state_with_no_action_ends_the_episode():
    P, R = [[[1, 0], [0, 1]], [[0, 0], [0, 0]]], [[0, 1], [0, 0]]
    mdp = rq.MDP(P, R, 4, action_first=False)
    assert rq.solve(mdp).value == 1
    assert rq.evaluate(mdp, [[1, -1]] * 4) == 1  # nothing is asked of a policy there
    assert value(P, R, 4, [0.25, 0.75], action_first=False) == 0.25
    with pytest.warns(UserWarning, match="the start has no action"):
        assert value(P, R, 4, 1, action_first=False) == 0


def test_a_reward_that_is_never_paid_is_pointed_out():
    with pytest.warns(UserWarning, match="never paid their reward: 1"):
        assert value([[[0, 1]], [[0, 0]]], [-1, 10], 3) == -1


def test_missing_rows_mean_what_zeros_mean():
    rows = [(0, 0, 0, 1, 1), (0, 1, 1, 1, 3), (0, 2, 0, 1, -np.inf)]
    mdp = rq.MDP.from_transitions(rows, horizon=3, states=2, actions=4)
    assert mdp.allowed[0].tolist() == [[True, True, False, False], [False] * 4]
    assert rq.solve(mdp).value == 5
    with pytest.warns(UserWarning, match="no row is for step 1, 2"):
        rq.MDP.from_transitions([(0, 0, 0, 0, 1, 1)], horizon=3, states=1, actions=1)


@pytest.mark.parametrize(("S", "entry"), [(3, 0.333), (3, 0.33), (6, 0.17), (7, 0.14)])
def test_rounding_is_rescaled_with_one_warning(S, entry):
    P = np.full((S, 2, S), entry)
    P[0] = 1 / S + 1e-4
    with pytest.warns(UserWarning, match="for state 1, action 0, the worst of") as seen:
        assert value(P, [[0, 1]] * S, 4) == pytest.approx(4)
    assert len(seen) == 1


def test_a_rounded_start_is_rescaled():
    with pytest.warns(UserWarning, match="for the start"):
        assert value(np.eye(3)[:, None], [0, 3, 6], 1, [0.33] * 3) == pytest.approx(3)


@pytest.mark.parametrize("row", [[0.3, 0.3, 0.3], [0.5, 0.48, 0], [0.99, 0, 0], [0.5, 0.5, 0.05]])
def test_a_larger_miss_is_refused_with_its_row(row):
    P = np.full((3, 2, 3), 0.33)
    P[2, 1] = row
    with pytest.raises(ValueError, match="for state 2, action 1; that is more than rounding"):
        rq.MDP(P, np.zeros(3), 4)


@pytest.mark.parametrize(
    ("P", "options", "cause"),
    [
        (np.ones((2, 2, 3)), {}, "MATLAB"),
        (np.ones((3, 2)), {}, "to_product_form"),
        (sparse.eye(2), {}, "a list with an"),
        ([sparse.eye(2), sparse.eye(3)], {}, "differ in shape"),
        (np.ones((2, 3, 2)), {"action_first": True}, r"is not \(A, S, S\)"),
        (np.full((2, 3, 2), np.nan), {}, "P holds NaN or infinity for state 0, action 0"),
    ],
)
def test_other_layouts_say_what_to_do(P, options, cause):
    with pytest.raises(ValueError, match=cause):
        rq.MDP(P, np.zeros(2), 3, **options)
