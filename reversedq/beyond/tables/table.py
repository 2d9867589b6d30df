"""An MDP from a table with one row for each transition."""

import os
from typing import Any

import numpy as np

from ..._base.arrays import Floats, Ints
from ..._base.checks import whole
from ...problems.mdp import MDP
from ...problems.notes import NO_DISCOUNT, listing, undiscounted, warn
from ...problems.shapes import Transitions
from .doubts import point_out_names, point_out_unread, rows_of
from .names import is_whole, loosely, name_in, numbered, respellings, tidy
from .numerals import Numerals
from .sheet import Sheet
from .sources import file_sheet, frame_sheet
from .text import open_text

MOST_PAIRS = 50_000_000

_LARGEST_CHANCE = 1.005  # 1, rounded up
_MORE_THAN_ONE_SET = 1.5  # a sum of probabilities that is nearer to 2 than to 1

_YES = ("true", "yes", "y", "t", "1")
_NO = ("false", "no", "n", "f", "0", "")


@undiscounted
def from_table(
    source: Any, horizon: int | None = None, start: Any = None, *, encoding: str | None = None
) -> MDP:
    """Read an MDP from rows of state, action, next state, probability and reward.

    Columns are found by their headers, and may include a step. States and actions are names or
    numbers, which stay with the MDP. An action with no row is not allowed, and a state with no row
    ends the episode. :ref:`The manual <table-format>` has the details.

    Args:
        source: A CSV or similar text file, as a path or open; or a pandas DataFrame.
        horizon: Steps in an episode. It can be left out when there is a column of steps.
        start: The first state as the table writes it, or a dictionary from state to probability.
            By default it is the first row's state.
        encoding: The file's encoding, such as ``"cp1251"``, if it is no kind of Unicode.
    """
    if hasattr(source, "iloc") and hasattr(source, "columns"):
        return _from_sheet(frame_sheet(source), horizon, start)
    named = isinstance(source, str | os.PathLike)
    if not named and not hasattr(source, "read"):
        raise ValueError(f"expected a file or a pandas DataFrame, not {type(source).__name__}")
    try:
        with open_text(source, encoding) as stream:
            sheet = file_sheet(stream)
        return _from_sheet(sheet, horizon, start)
    except ValueError as error:
        where = f"{os.fspath(source)!r}: " if named else ""
        raise ValueError(f"{where}{error}") from None


def _from_sheet(sheet: Sheet, horizon: int | None, start: Any) -> MDP:
    probability, reward = map(np.array, _numbers(sheet))
    h, first_step, H = _steps(sheet, horizon)
    here, ends, there = _moves(sheet)
    taken = sheet.read("action", name_in)
    # The states' cells are each row's own, and after those each row's next.
    state_cells, action_cells = _respelled(here + there, taken, h, probability)
    rows = len(h)
    states, state_numbers = numbered(state_cells, rows)
    actions, a = numbered(action_cells, rows)
    S, A = len(states), len(actions)
    layers = int(h.max()) + 1
    if layers * S * A > MOST_PAIRS:
        raise ValueError(
            f"{layers:,} steps × {S:,} states × {A:,} actions is more than {MOST_PAIRS:,}; "
            "let states share the names of their actions, or make the problem smaller"
        )
    s = state_numbers[:rows]
    successor = np.where(ends, S, state_numbers[rows:])
    pair = (h * S + s) * A + a
    given = Transitions((H, S, A), layers, pair, successor, probability, reward[None])
    point_out_unread(sheet)

    mdp = MDP.__new__(MDP)
    mdp.names = states, actions
    mdp.first_step = first_step
    first = int(s[0]) if start is None else _start(start, states)
    mdp.store(given, first, lambda pair: rows_of(sheet, given, pair))
    point_out_names(mdp, h, successor, s[0])
    return mdp


def _numbers(sheet: Sheet) -> tuple[list[float], list[float]]:
    """Each row's probability and reward."""
    usual = "." if sheet.separator in ("", ",") else ""
    numerals = Numerals(sheet.cells["probability"], sheet.cells["reward"], usual)

    def chance(text: str) -> float:
        if "%" in sheet.titles["probability"] and text.strip() and "%" not in text:
            text += "%"
        found = numerals.read(text, small=True)
        if not 0 <= found <= _LARGEST_CHANCE:
            raise ValueError("is not from 0 to 1; correct it, or write a percentage with its %")
        return found

    return sheet.read("probability", chance), sheet.read("reward", numerals.read)


def _steps(sheet: Sheet, horizon: int | None) -> tuple[Ints, int, int]:
    """Each row's step counted from 0, what the table calls the first step, and the horizon."""
    if "step" not in sheet.cells:
        if horizon is None:
            raise ValueError("the table has no column of steps, so give the horizon (--horizon)")
        return np.zeros(len(sheet.cells["state"]), np.int64), 0, whole("horizon", horizon)
    otherwise = f"rename the column {sheet.titles['step']!r} if it is not the step"

    def step(text: str) -> int:
        if not is_whole(tidy(text)):
            raise ValueError(f"is not a whole number; give every row one, or {otherwise}")
        return int(tidy(text))

    column = sheet.read("step", step)
    steps = sorted(set(column))
    first = steps[0]
    H = len(steps)
    if first not in (0, 1) or steps[-1] != first + H - 1:
        raise ValueError(
            f"the steps are {listing(steps)}; count from 0 or 1 with no gap, or {otherwise}"
        )
    if horizon is not None and whole("horizon", horizon) != H:
        raise ValueError(
            f"the table has steps {first} to {steps[-1]}, but the horizon is {horizon}; "
            f"leave out the horizon, or {otherwise}"
        )
    return np.array(column) - first, first, H


def _ended(text: str) -> bool:
    word = tidy(text).casefold()
    if word not in _YES + _NO:
        raise ValueError(f"must say whether the episode ends; write true or false{NO_DISCOUNT}")
    return word in _YES


def _moves(sheet: Sheet) -> tuple[list[str], Any, list[str]]:
    """Each row's state, whether it ends the episode, and its next state."""
    here = sheet.read("state", name_in)
    ends = np.zeros(len(here), bool)
    if "done" in sheet.cells:
        ends |= sheet.read("done", _ended)
    if all(map(str.isdecimal, here)):
        ends |= sheet.read("next state", lambda text: tidy(text) == "-1")
    for row in np.flatnonzero(ends):  # which leads nowhere, whatever its cell holds
        sheet.cells["next state"][row] = here[row]
    return here, ends, sheet.read("next state", name_in)


def _respelled(
    states: list[str], actions: list[str], h: Ints, probability: Floats
) -> tuple[list[str], list[str]]:
    """The cells, with "Worn" read as "worn" unless the table shows that such differences count.

    It shows that if "A" and "a" each have a whole set of probabilities.
    """

    def overfull(states: list[str], actions: list[str]) -> int:
        """How many steps, states and actions have more than one set of probabilities."""
        _, s = numbered(states, 1)
        _, a = numbered(actions, 1)
        _, pair = np.unique(np.column_stack([h, s[: len(h)], a]), axis=0, return_inverse=True)
        return int((np.bincount(pair.ravel(), probability) > _MORE_THAN_ONE_SET).sum())

    cells = {"states": states, "actions": actions}
    for kind in ("states", "actions"):
        changes = respellings(cells[kind])
        if not changes:
            continue
        merged = cells | {kind: [changes.get(name, name) for name in cells[kind]]}
        if overfull(**merged) <= overfull(**cells):
            cells = merged
            notes = [f"{old!r} as {new!r}" for old, new in changes.items()]
            warn(f"{kind} that differ only in case or spacing are read as one: {listing(notes)}")
    return cells["states"], cells["actions"]


def _start(start: Any, names: list[str]) -> Any:
    """The start as :class:`MDP` takes it: a state's number, or each state's probability."""
    exact = {name: s for s, name in enumerate(names)}

    def find(state: Any) -> int:
        name = tidy(str(state))
        if name in exact:
            return exact[name]
        if isinstance(state, int | np.integer) and not any(map(is_whole, names)):
            return whole("start", state, 0, len(names) - 1)  # its place, as it can be no name
        alike = [s for s, known in enumerate(names) if loosely(known) == loosely(name)]
        if len(alike) != 1:
            known = listing([repr(name) for name in names])
            raise ValueError(f"the start {state!r} is not one of the states; choose from {known}")
        return alike[0]

    if hasattr(start, "items"):  # a dictionary, or a pandas Series
        chances = {find(state): chance for state, chance in start.items()}
        return [chances.get(s, 0.0) for s in range(len(names))]
    return start if isinstance(start, list | np.ndarray) else find(start)
