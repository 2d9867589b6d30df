"""Telling an ending from a clock that says ``terminated`` when time is up.

A pooled learner carries what it sees at one step to all the others. If it took a clock for an
ending, it would believe that whatever it happened to do last can end the task at any step.
"""

import math
from collections import Counter
from contextlib import suppress

from ...problems.notes import warn
from ...running.episodes import Played
from ..gym.explore import Explorer
from ..gym.world import GymWorld
from ..gym.wrappers import borrowed
from .tally import Tally

PROOF = math.log(1e-9)  # endings as unlikely as this to come at the same step were no chance

Pair = tuple[int, int]  # a state and an action


class Clocks:
    """What an agent has found out about the clocks of the environments that it trained in."""

    def __init__(self) -> None:
        # By the environment's name, the most steps after which it has been seen to go on,
        self._outlasted: Counter[str] = Counter()
        # and by its name and a number of steps, what `_endings_under_clock` found.
        self._found: dict[tuple[str, int], set[Pair] | None] = {}

    def struck(self, played: Played, world: GymWorld, horizon: int, masks: bool) -> bool:
        """Whether this episode is said to be terminated only because time was up."""
        states, actions, _, terminated = played
        name = str(world.env)
        steps = len(actions)
        self._outlasted[name] = max(self._outlasted[name], steps - 1 if terminated else steps)
        nowhere_to_go = states[-1] == world.sizes[0]
        if steps <= self._outlasted[name] or nowhere_to_go:
            return False

        if (name, steps) not in self._found:
            self._found[name, steps] = _endings_under_clock(world, steps, masks)
            if self._found[name, steps] is not None and steps < horizon:
                warn(
                    f"the environment has a clock of its own, which stops it after {steps} steps, "
                    f"but the agent plans for {horizon}; give it horizon={steps}"
                )
        true_endings = self._found[name, steps]
        return true_endings is not None and (states[-2], actions[-1]) not in true_endings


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
    """For a clock that got through, as one does in episodes that are handed to ``learn``."""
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


def _endings_under_clock(world: GymWorld, steps: int, masks: bool) -> set[Pair] | None:
    """Find out by seeded play whether a clock says ``terminated`` after so many steps.

    Returns None if not. If so, returns what usually ends the task at earlier steps, and is
    therefore a true ending at the last step too.
    """
    tally = Tally((steps, *world.sizes))
    with suppress(Exception), borrowed(world.env):  # training will meet any fault, and show it
        for states, actions, rewards, terminated in Explorer(world, masks).episodes(steps):
            if terminated:
                states[-1] = world.sizes[0]
            elif len(actions) == steps:
                return None
            tally.add_episode(states, actions, rewards)
    if not tally.seen or clock_in(tally) != steps:
        return None
    return {pair for pair, chance in _ending_chances(tally, steps - 1).items() if chance > 0.5}


def _ending_chances(tally: Tally, steps: int) -> dict[Pair, float]:
    """For each state and action tried in so many first steps, the share of tries that ended."""
    _, S, _ = tally.shape
    tries: Counter[Pair] = Counter()
    endings: Counter[Pair] = Counter()
    for (h, s, a, s_next), (count, _) in tally.seen.items():
        if h < steps:
            tries[s, a] += int(count)
            if s_next == S:
                endings[s, a] += int(count)
    return {pair: endings[pair] / tries[pair] for pair in tries}
