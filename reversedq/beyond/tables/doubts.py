"""Pointing out where a table may not mean what it is read as."""

import difflib
import re
from collections.abc import Iterable
from typing import Any

import numpy as np

from ..._base.arrays import Ints
from ...problems.mdp import MDP
from ...problems.notes import NO_DISCOUNT, listing, warn
from ...problems.shapes import Transitions
from .headers import LOG
from .sheet import Sheet

_WILDCARD = re.compile(r"(?i:\W*(any|all|every)[ _-]?(state|action)?s?\W*)|NA")  # R's is the last
_TOO_MUCH = 1.001  # a sum of probabilities that a repeated row may explain
_NEXT = re.compile(r"[\W_]*(next|new|')[\W_]*")


def point_out_unread(sheet: Sheet) -> None:
    """Warn of the columns that play no part, and refuse one that is part of the state."""
    states = sheet.cells["state"]
    titles = [title.lower() for title in sheet.unread]
    with_a_next = {_NEXT.sub("", title) for title in titles if _NEXT.search(title)}
    for title, cells in sheet.unread.items():
        if title.lower() not in with_a_next:  # as "stock" is, where there is a "next stock"
            continue
        if len(set(zip(states, cells, strict=True))) > len(set(states)):
            raise ValueError(
                f"the column {title!r} is part of the state; join the parts into one name, such as "
                f"'{states[0]} {cells[0]}', and likewise for the next state"
            )
    if sheet.unread:
        warn(
            f"these columns play no part: {_quoted(sheet.unread)}. If one should, take a "
            f"cost off the reward, name the steps 'step', or join it to the state{NO_DISCOUNT}"
        )


def rows_of(sheet: Sheet, given: Transitions, pair: int) -> str:
    """Where a state and action's rows are, with the likely cause if they sum to too much."""
    rows = np.flatnonzero(given.pair == pair).tolist()
    notes = [listing([sheet.where(row) for row in rows], 6)]
    if given.probability[rows].sum() > _TOO_MUCH:
        notes += _repeats(sheet, given, rows)[-1:]
    if len(rows) > 1 and (given.probability == 1).all():
        notes.append(LOG)
    return f" ({'. '.join(notes)})"


def _repeats(sheet: Sheet, given: Transitions, rows: list[int]) -> list[str]:
    first_with: dict[object, int] = {}
    repeats = []
    for row in rows:
        cells = given.successor[row], given.probability[row], given.reward[0, row]
        if cells in first_with:
            repeats.append(f"{sheet.where(row)} repeats {sheet.where(first_with[cells])}")
        else:
            first_with[cells] = row
    return repeats


def point_out_names(mdp: MDP, h: Ints, successor: Ints, first: int) -> None:
    """A mistyped next state looks like an ending, and a wildcard like a state never reached."""
    names = mdp.state_names
    acts = np.asarray(mdp.allowed_by_layer.any(axis=2))  # by layer and state
    arrives = np.zeros((len(acts) + 1, len(names) + 1), bool)
    arrives[h + 1, successor] = True
    arrives = arrives[:, :-1]  # the last column was for rows that end the episode
    live = acts.any(axis=0)
    reached = np.asarray(arrives.any(axis=0))

    terminal = [repr(names[s]) for s in np.flatnonzero(reached & ~live)]
    for step, s in np.argwhere(arrives[:-1] & live & ~acts).tolist():
        terminal.append(f"{names[s]!r} at step {step + mdp.first_step}")
    if terminal:
        warn(
            f"these states have no action, so they end the episode: {listing(terminal, 20)}. "
            "If one is a typo, correct it"
        )

    wild = {name for name in (*names, *mdp.action_names) if _WILDCARD.fullmatch(name)}
    ordinary = [names[s] for s in np.flatnonzero(reached & live)]
    if "NA" in ordinary:
        wild.discard("NA")
    if wild:
        warn(f"{listing(sorted(wild))} is read as a name; if it is a wildcard, write out its rows")

    reached[[first, *mdp.dynamics.start]] = True
    _point_out_strays(names, live, reached, wild)


def _point_out_strays(names: tuple[str, ...], live: Any, reached: Any, wild: set[str]) -> None:
    """Warn of a state that has actions, though nothing leads to it."""
    # A grid or a range of numbers often has such states, but they are named like the rest.
    forms = [re.sub(r"-?\d+", "0", name) for name in names]
    usual_forms = {forms[s] for s in np.flatnonzero(reached)} | wild
    strays = [names[s] for s in np.flatnonzero(live) if forms[s] not in usual_forms]
    if strays:
        twins = difflib.get_close_matches(strays[0], set(names) - set(strays), 1, cutoff=0.75)
        meant = repr(twins[0]) if twins else "another state, or several"
        warn(f"no row leads to the state {_quoted(strays)}. If it means {meant}, correct it")


def _quoted(names: Iterable[str]) -> str:
    return listing([repr(name) for name in names])
