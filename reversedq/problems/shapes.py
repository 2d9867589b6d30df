"""Working out what a user's arrays mean from their shapes."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._base.arrays import Floats, Ints
from .._base.checks import flag, whole
from .notes import listing, warn

TOLERANCE = 1e-5  # on a sum of probabilities; wide enough for single precision


class Transitions(NamedTuple):
    """A problem as the user gave it: one entry for each transition, unchecked and in any order."""

    shape: tuple[int, int, int]
    layers: int  # H, or 1 if the steps share their transitions
    pair: Ints  # (layer·S + s)·A + a
    successor: Ints  # S ends the episode
    probability: Floats
    reward: Floats  # [h, transition], where one row serves every step


def real(what: str, values: ArrayLike) -> Floats:
    try:
        array = np.asarray(values)
    except ValueError:
        raise ValueError(f"{what} must be a rectangular array of numbers") from None
    if array.dtype.kind not in "biuf":
        raise ValueError(f"{what} must hold real numbers, not {array.dtype}")
    return array.astype(np.float64, copy=False)


def numeric(what: str, values: ArrayLike) -> Floats:
    array = real(what, values)
    if not np.isfinite(array).all():
        raise ValueError(f"{what} holds NaN or infinity")
    return array


def from_rows(rows: ArrayLike, H: int, S: int, A: int) -> Transitions:
    """The transitions in rows of numbers, as :meth:`MDP.from_transitions` takes them."""
    table = real("rows", rows)
    if table.ndim != 2 or table.shape[1] not in (5, 6):
        raise ValueError(f"rows must have 5 or 6 columns, but their shape is {table.shape}")
    by_step = table.shape[1] == 6
    h = table[:, 0] if by_step else np.zeros(len(table))
    *_, s, a, successor, probability, reward = table.T
    _check_column("step", h, 0, H)
    _check_column("state", s, 0, S)
    _check_column("action", a, 0, A)
    _check_column("next state", successor, -1, S)
    return Transitions(
        shape=(H, S, A),
        layers=H if by_step else 1,
        pair=((h * S + s) * A + a).astype(np.int64),
        successor=np.where(successor < 0, S, successor).astype(np.int64),
        probability=probability,
        reward=reward[None],
    )


def _check_column(what: str, column: Floats, least: int, stop: int) -> None:
    wrong = (column < least) | (column >= stop) | (column != np.floor(column))
    if wrong.any():
        row = int(wrong.argmax())
        raise ValueError(
            f"row {row}: {what} {column[row]:g} is not one of {least} to {stop - 1}; "
            "count from 0, or use from_table for names"
        )


def from_arrays(P: Any, R: Any, horizon: int | None, action_first: bool | None) -> Transitions:
    """The transitions in arrays of any of the shapes that :class:`MDP` takes."""
    P, P_shape = _array("P", P)
    R, R_shape = _array("R", R)
    S, A, swapped = _sizes(P_shape, action_first)
    order_unknown = S == A and action_first is None
    if order_unknown and (_is_sparse(P) or _is_sparse(R)):  # those come one for each action
        swapped = True
        order_unknown = False
    P_steps = P_shape[0] if len(P_shape) == 4 else None
    H = P_steps if horizon is None else whole("horizon", horizon)

    # With as many steps as states and actions, a cube of rewards could be by step or by next state.
    cube = S == A and R_shape == (S, S, S) and S > 1 and not _is_sparse(R)
    if cube and not swapped and H in (None, S):
        raise ValueError(
            f"R's shape {R_shape} is ambiguous: give R[None] if it means (S, A, S), "
            "or R[..., None] if it means (H, S, A)"
        )
    by_next_state, R_steps = _reward_form(R_shape, S, A, _is_sparse(R))
    if H is None:
        H = R_steps
    if not H:
        raise ValueError("neither P nor R has a leading H, so give the horizon")
    for what, steps in (("P", P_steps), ("R", R_steps)):
        if steps not in (None, 1, H):
            raise ValueError(f"{what} has {steps} steps, but the horizon is {H}")

    P = _by_pair(P, S, A, S, swapped)
    if by_next_state:
        R_swapped = swapped if S == A else R_shape[-3] != S
        R = _by_pair(R, S, A, S, R_swapped)
    elif R_shape == (S,):
        R = _by_pair(R.repeat(A), S, A, 1, swap=False)
    else:
        R = _by_pair(R, S, A, 1, swap=False)
    given = _entries(P, R, (H, S, A))

    if order_unknown and _order_matters(P.reshape(-1, S, S, S), R.reshape(-1, S, S, R.shape[1])):
        warn(
            f"with {S} states and {A} actions, the shape cannot tell P[state][action] from "
            "P[action][state]. The first is assumed. Give action_first=False (--no-action-first) "
            "to confirm it, or action_first=True (--action-first) for pymdptoolbox's order"
        )
    if R_shape == (S,):
        _point_out_unpaid(R[::A, 0], given)
    return given


def _point_out_unpaid(by_state: Floats, given: Transitions) -> None:
    """A state's reward is paid on leaving it, which takes an action."""
    _, S, A = given.shape
    paying = np.flatnonzero(np.isfinite(by_state) & (by_state != 0))
    acting = given.pair // A % S
    unpaid = np.setdiff1d(paying, acting).tolist()
    if unpaid:
        warn(
            f"states with no action are never paid their reward: {listing(unpaid)}. "
            "To pay on arrival, give R the shape (S, A, S)"
        )


def _is_sparse(matrix: Any) -> bool:
    return hasattr(matrix, "tocsr")


def _array(what: str, values: Any) -> tuple[Any, tuple[int, ...]]:
    """An array of floats, or a list of sparse matrices stacked into one; and its shape."""
    if isinstance(values, np.ndarray) and values.dtype == object and values.ndim:
        values = values.tolist()  # pymdptoolbox keeps one matrix per action in such an array
    if isinstance(values, list | tuple) and any(map(_is_sparse, values)):
        from scipy import sparse  # slow to import, and already loaded by whoever made these

        parts = [sparse.csr_array(matrix) for matrix in values]
        if len({part.shape for part in parts}) > 1:
            raise ValueError(f"the matrices in {what} differ in shape; give one (S, S) per action")
        stack = sparse.csr_array(sparse.vstack(parts))
        stack.data = real(what, stack.data)
        stack.sum_duplicates()
        return stack, (len(parts), *parts[0].shape)
    if _is_sparse(values) and what == "P":
        raise ValueError("P is one sparse matrix; give a list with an (S, S) one for each action")
    array = real(what, values.toarray() if _is_sparse(values) else values)
    return array, array.shape


def _reward_form(shape: tuple[int, ...], S: int, A: int, sparse: bool) -> tuple[bool, int | None]:
    """Whether rewards of this shape depend on the next state, and their steps if they have any."""
    steps = shape[0] if len(shape) == 4 and shape[0] != 1 else None
    if len(shape) in (3, 4) and shape[-3:] in ((S, A, S), (A, S, S)):
        return True, steps
    if not sparse:
        if shape in ((S,), (S, A)):
            return False, None
        if shape[1:] == (S, A):
            return False, shape[0]
        if shape[1:] == (S, A, 1):
            return False, steps
    hint = "; give its transpose" if shape == (A, S) else ""
    raise ValueError(
        f"R must have shape ({S},), ({S}, {A}), ({S}, {A}, {S}) or ({A}, {S}, {S}), the last "
        f"three with or without a leading H, not {shape}{hint}"
    )


def _sizes(shape: tuple[int, ...], action_first: bool | None) -> tuple[int, int, bool]:
    """S, A, and whether the action's axis comes before the state's."""
    if len(shape) not in (3, 4) or shape[-1] not in shape[-3:-1] or 0 in shape:
        hint = ""
        if len(shape) == 2:
            hint = "; for QuantEcon's state-action pairs, take Q and R from ddp.to_product_form()"
        elif len(shape) == 3 and shape[0] == shape[1]:
            hint = "; for MATLAB's (S, S, A), give P.transpose(0, 2, 1)"
        raise ValueError(
            f"P must have shape (S, A, S) or (A, S, S), with or without a leading H, "
            f"not {shape}{hint}"
        )
    first, second, S = shape[-3:]
    swap = first != S if action_first is None else flag("action_first", action_first)
    states, actions = (second, first) if swap else (first, second)
    if states != S:
        form = "(A, S, S)" if swap else "(S, A, S)"
        raise ValueError(f"P's shape {shape} is not {form}; leave out action_first")
    return S, actions, swap


def _by_pair(array: Any, S: int, A: int, width: int, swap: bool) -> Any:
    """A matrix with a row for each step, state and action. Steps that are all alike become one."""
    if not _is_sparse(array):
        steps = array.reshape(-1, S * A, width)
        if all(np.array_equal(step, steps[0]) for step in steps[1:]):
            steps = steps[:1]
        array = steps.reshape(-1, width)
    if swap:
        order = np.arange(array.shape[0]).reshape(-1, A, S).swapaxes(1, 2)
        return array[order.ravel()]
    return array


def _entries(P: Any, R: Any, shape: tuple[int, int, int]) -> Transitions:
    """The transitions that can happen, from two matrices that ``_by_pair`` made."""
    H, S, A = shape
    layers = P.shape[0] // (S * A)
    pair, successor = (axis.astype(np.int64) for axis in P.nonzero())
    probability = _at(P, pair, successor)

    if layers == 1:  # each transition has a reward at each of R's steps
        rows = np.arange(0, R.shape[0], S * A)[:, None] + pair
    else:  # each belongs to one step already
        rows = pair[None] % R.shape[0]
    columns = successor % R.shape[1]  # R has one column unless it depends on the next state
    reward = np.array([_at(R, row, columns) for row in rows])

    banned = np.isneginf(reward)
    if (banned != banned[0]).any():  # what is allowed depends on the step, so the transitions do
        successor, probability = np.tile(successor, H), np.tile(probability, H)
        return Transitions(shape, H, rows.ravel(), successor, probability, reward.reshape(1, -1))
    return Transitions(shape, layers, pair, successor, probability, reward)


def _at(matrix: Any, rows: Ints, columns: Ints) -> Floats:
    return np.ravel(matrix[rows, columns]) if len(rows) else np.zeros(0)


def _order_matters(P: Floats, R: Floats) -> bool:
    """Whether swapping the axes of state and action would give another problem."""
    if not np.array_equal(P, P.swapaxes(1, 2)):
        return True
    if R.shape[3] == 1:  # rewards by state and action are never swapped
        return False
    differs = R.swapaxes(1, 2) != R
    return bool((differs & (P != 0)).any())
