"""Telling an ending from a clock that says ``terminated`` when time is up.

A pooled learner carries what it sees at one step to all the others. If it took a clock for an
ending, it would believe that whatever it happened to do last can end the task at any step.
"""

import math
from collections import Counter
from contextlib import suppress

from ...problems.notes import warn
from ..gym.explore import Explorer
from ..gym.world import GymWorld
from ..gym.wrappers import borrowed
from .tally import Tally

PROOF = math.log(1e-9)  # endings as unlikely as this to come at the same step were no chance

Pairs = set[tuple[int, int]]  # of a state and an action


def clock_in(tally: Tally) -> int | None:
    """The number of steps after which every episode ends, if the actions do not explain that."""
    _, S, _ = tally.shape
    last = max(h for h, _, _, _ in tally.seen)
    chances = _ending_chances(tally, last + 1)
    log_chance = 0.0
    for (h, s, a, s_next), (count, _) in tally.seen.items():
        if h == last:
            if s_next != S:
                return None
            log_chance += count * math.log(chances[s, a])
    return last + 1 if log_chance < PROOF else None


def warn_of_clock(tally: Tally) -> None:
    steps = clock_in(tally)
    if steps is None:
        return
    fix = "it should say truncated, and learn() should get terminated=False"
    if steps < tally.shape[0]:
        fix = f"give the agent horizon={steps}, and {fix}"
    warn(
        f"every episode that lasts {steps} steps is said to be terminated there, whatever was "
        "done, so the environment seems to have a clock of its own. A pooled learner takes that "
        f"for an ending at every step, and may learn a poor policy. When time is up, {fix}"
    )


def endings_under_clock(world: GymWorld, horizon: int, masks: bool) -> Pairs | None:
    """Find out by seeded play whether a clock says ``terminated`` at the horizon.

    Returns None if not. If so, returns what usually ends the task at earlier steps, and is
    therefore a true ending at the last step too.
    """
    tally = Tally((horizon, *world.sizes))
    with suppress(Exception), borrowed(world.env):  # training will meet any fault, and show it
        for states, actions, rewards, terminated in Explorer(world, masks).episodes(horizon):
            if terminated:
                states[-1] = world.sizes[0]
            elif len(actions) == horizon:
                return None
            tally.add_episode(states, actions, rewards)
    if not tally.seen or clock_in(tally) != horizon:
        return None
    return {pair for pair, chance in _ending_chances(tally, horizon - 1).items() if chance > 0.5}


def _ending_chances(tally: Tally, steps: int) -> dict[tuple[int, int], float]:
    """For each state and action tried in so many first steps, the share of tries that ended."""
    _, S, _ = tally.shape
    tries: Counter[tuple[int, int]] = Counter()
    endings: Counter[tuple[int, int]] = Counter()
    for (h, s, a, s_next), (count, _) in tally.seen.items():
        if h < steps:
            tries[s, a] += int(count)
            if s_next == S:
                endings[s, a] += int(count)
    return {pair: endings[pair] / tries[pair] for pair in tries}
