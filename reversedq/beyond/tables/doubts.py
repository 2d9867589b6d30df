"""Pointing out where a table may not mean what it is read as."""

import difflib
import re

import numpy as np

from ..._base.arrays import Ints
from ...problems.mdp import MDP
from ...problems.notes import NO_DISCOUNT, listing, warn
from ...problems.shapes import Transitions
from .headers import LOG
from .sheet import Sheet

_WILDCARD = re.compile(r"(?i:\W*(any|all|every)[ _-]?(state|action)?s?\W*)|NA")  # R's is the last


def point_out_unread(sheet: Sheet) -> None:
    states, titles = sheet.cells["state"], sheet.unread
    marked = (re.subn(r"[\W_]*(next|new|')[\W_]*", "", title.lower()) for title in titles)
    moving = {title for title, marks in marked if marks}  # "stock", where there is a "next stock"
    for title, cells in titles.items():
        if title.lower() in moving and len({*zip(states, cells, strict=True)}) > len({*states}):
            raise ValueError(
                f"the column {title!r} is part of the state; join the parts into one name, such as "
                f"'{states[0]} {cells[0]}', and likewise for the next state"
            )
    if titles:
        warn(
            f"these columns play no part: {listing([*map(repr, titles)])}. If one should, take a "
            f"cost off the reward, name the steps 'step', or join it to the state{NO_DISCOUNT}"
        )


def rows_of(sheet: Sheet, given: Transitions, pair: int) -> str:
    """Where a state and action's rows are, with the likely cause if they sum to too much."""
    rows = np.flatnonzero(given.pair == pair).tolist()
    notes, seen = [listing([sheet.where(row) for row in rows], 6)], dict[object, int]()
    for row in rows if given.probability[rows].sum() > 1.001 else ():
        cells = given.successor[row], given.probability[row], given.reward[0, row]
        if (first := seen.setdefault(cells, row)) != row:
            notes[1:] = [f"{sheet.where(row)} repeats {sheet.where(first)}"]
    if len(rows) > 1 and (given.probability == 1).all():
        notes.append(LOG)
    return f" ({'. '.join(notes)})"


def point_out_names(mdp: MDP, h: Ints, successor: Ints, first: int) -> None:
    """A mistyped next state looks like an ending, and a wildcard like a state never reached."""
    names, acts = mdp.state_names, np.asarray(mdp.allowed_by_layer.any(axis=2))
    arrivals = np.zeros((len(acts) + 1, len(names) + 1), bool)
    arrivals[h + 1, successor] = True
    live, reached = acts.any(axis=0), np.asarray(arrivals[:, :-1].any(axis=0))
    terminal = [repr(names[s]) for s in np.flatnonzero(reached & ~live)]
    for step, s in np.argwhere(arrivals[:-1, :-1] & live & ~acts).tolist():
        terminal.append(f"{names[s]!r} at step {step + mdp.first_step}")
    if terminal:
        warn(
            f"these states have no action, so they end the episode: {listing(terminal, 20)}. "
            "If one is a typo, correct it"
        )
    ordinary = {"NA"} & {names[s] for s in np.flatnonzero(reached & live)}
    if wild := {*filter(_WILDCARD.fullmatch, (*names, *mdp.action_names))} - ordinary:
        warn(f"{listing(sorted(wild))} is read as a name; if it is a wildcard, write out its rows")

    # A grid or a range of numbers often has states that nothing leads to, but they are named alike.
    reached[[first, *mdp.dynamics.start]] = True
    forms = np.array([re.sub(r"-?\d+", "0", name) for name in names], object)
    usual = {*forms[reached], *wild}
    if strays := [names[s] for s in np.flatnonzero(live) if forms[s] not in usual]:
        twins = difflib.get_close_matches(strays[0], set(names) - {*strays}, 1, cutoff=0.75)
        warn(
            f"no row leads to the state {listing([repr(name) for name in strays])}. If it means "
            f"{repr(twins[0]) if twins else 'another state, or several'}, correct it"
        )
