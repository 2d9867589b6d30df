"""Telling an ending from a clock that says ``terminated`` when time is up.

A pooled learner carries what it sees at one step to all the others. If it took a clock for an
ending, it would believe that whatever it happened to do last can end the task at any step.
"""

import math
from collections import Counter
from contextlib import suppress
from typing import NamedTuple

from ...problems.notes import warn
from ...running.episodes import Played
from ..gym.explore import Explorer, can_explore
from ..gym.world import GymWorld
from ..gym.wrappers import borrowed
from .tally import Tally

PROOF = math.log(1e-9)  # endings as unlikely as this to come at the same step were no chance

Pair = tuple[int, int]  # a state and an action


class Clock(NamedTuple):
    """When time is up, and what ends the task at earlier steps, and so at that one too."""

    steps: int
    last_moves: set[Pair]  # these usually end it
    last_states: set[int]  # it has ended in these, and never gone on from them

    def stopped(self, played: Played) -> bool:
        """Whether this episode is said to be terminated only because time was up."""
        states, actions, _, _ = played
        ended = (states[-2], actions[-1]) in self.last_moves or states[-1] in self.last_states
        return len(actions) == self.steps and not ended


def find_clock(world: GymWorld, horizon: int, masks: bool) -> Clock | None:
    """Look for a clock by seeded play, and warn of one that runs out before the horizon."""
    S, _ = world.sizes
    episodes = _terminated_episodes(world, horizon, masks)
    tally = Tally((horizon, *world.sizes))
    for states, actions, rewards, _ in episodes:
        tally.add_episode([*states[:-1], S], actions, rewards)
    steps = clock_in(tally)
    if steps is None:
        return None

    acted_in = {s for _, s, _, _ in tally.seen}
    stopped_in = {each.states[-1] for each in episodes if len(each.actions) == steps}
    ended_in = {each.states[-1] for each in episodes if len(each.actions) < steps}
    if not stopped_in & acted_in:  # it hides where the last move led, so only a warning can help
        warn_of_clock(tally)
        return None
    if steps < horizon:
        warn(
            f"the environment has a clock of its own, which stops it after {steps} steps, "
            f"but the agent plans for {horizon}; give it horizon={steps}"
        )
    usual = {pair for pair, chance in _ending_chances(tally, steps - 1).items() if chance > 0.5}
    return Clock(steps, last_moves=usual, last_states=(ended_in - acted_in) | {S})


def _terminated_episodes(world: GymWorld, horizon: int, masks: bool) -> list[Played]:
    """Some seeded play, or none if an episode gets to the horizon without being terminated."""
    episodes: list[Played] = []
    if not can_explore(world):
        return episodes
    with suppress(Exception), borrowed(world.env):  # training will meet any fault, and show it
        for played in Explorer(world, masks).episodes(horizon):
            if played.terminated:
                episodes.append(played)
            elif len(played.actions) == horizon:
                return []
    return episodes


def only_out_of_time(states: list[int], actions: list[int], tally: Tally) -> bool:
    """Whether to doubt an ending that ``learn`` is told of, with no environment to test. It warns.

    It must come at the horizon, of a task that has never ended sooner, by an action that has been
    seen to go on, and in a state that has been acted in.
    """
    H, S, _ = tally.shape
    if len(actions) < H:
        return False
    if any(h < H - 1 and s_next == S for h, _, _, s_next in tally.seen):
        return False
    went_on = {*actions[:-1], *(a for _, _, a, s_next in tally.seen if s_next < S)}
    acted_in = {*states[:-1], *(s for _, s, _, _ in tally.seen)}
    if actions[-1] not in went_on or states[-1] not in acted_in:
        return False
    warn(
        "an episode is said to be terminated at the horizon, but none has ever ended sooner, so "
        "the agent takes it that time was up. It cannot always tell, and a pooled learner may then "
        "learn a poor policy. When time is up, learn() should get terminated=False"
    )
    return True


def clock_in(tally: Tally) -> int | None:
    """The number of steps after which every episode ends, if the actions do not explain that."""
    _, S, _ = tally.shape
    last = max((h for h, _, _, _ in tally.seen), default=0)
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
