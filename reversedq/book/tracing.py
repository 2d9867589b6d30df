"""One backward pass of the real learner, recorded line by line.

The compiled functions' own Python source runs under ``sys.settrace``, on the same random streams.
"""

import sys
from copy import deepcopy
from types import FrameType
from typing import Any, NamedTuple

import numpy as np

import reversedq as rq
from reversedq._base.interrupts import Stop, uninterrupted
from reversedq.learners import reversed_q
from reversedq.running import episodes
from reversedq.running.trials import Training

from .listing import Block, blocks, plain


class Event(NamedTuple):
    """The moment just after one marked block of source has run."""

    block: Block
    local: dict[str, Any]
    before: reversed_q.Tables
    after: reversed_q.Tables


def trace(mdp: rq.MDP, ensemble: int, episode: int, seed: int) -> list[Event]:
    """Line 1, and then every line of the backward pass after this episode, counted from 1."""
    training = Training(mdp, rq.ReversedQ(ensemble=ensemble), seed)
    marked, fresh = blocks(), deepcopy(training.tables)
    events = [Event(marked[0], {}, fresh, fresh)]
    training.play(np.empty(episode - 1), np.empty(0), Stop())
    tables, learn = training.tables, plain(reversed_q.learn)
    by_line = {n: block for block in marked if block.function is learn for n in block.numbers}
    running: Block | None = None
    latest = deepcopy(tables)

    def watch(frame: FrameType, *_: object) -> Any:
        nonlocal running, latest
        if frame.f_code is not learn.__code__:
            return None
        block = by_line.get(frame.f_lineno)
        if running and block and block is not running:
            values = {name: value for name, value in frame.f_locals.items() if name != "rng"}
            before, latest = latest, deepcopy(tables)
            events.append(Event(running, deepcopy(values), before, latest))
        running = block
        return watch

    previous = sys.gettrace()
    with uninterrupted():
        path, _ = plain(episodes.play)(mdp.dynamics, tables.Q, False, training.world, training.rng)
        sys.settrace(watch)
        try:
            learn(tables, training.constants, path, training.rng)
        finally:
            sys.settrace(previous)
    return events
