"""What an agent must know of a Gymnasium environment before it starts.

A table tells it, where there is one that can be trusted. Otherwise it is found by seeded play. An
agent needs none of this to be complete, so a fault here is passed over: training will show it.
"""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..._base.sampling import stream
from ...problems.dynamics import TINY_REWARD, Booleans, reward_scale
from ...problems.mdp import MDP
from ...problems.notes import warn
from .explore import Explorer, can_explore
from .play import LONGEST, MIXED, STEPS, Player
from .spaces import action_mask, refuse_old_api
from .view import View
from .world import GymWorld
from .wrappers import borrowed, suspects

RANDOM_STEPS = 2_000
NOISY = 200  # with more different rewards than this, they are taken to be noise
PRIZE = 1.0  # what is hoped for where play has found only costs, and has not been everywhere

Range = tuple[float, float]


class Survey(NamedTuple):
    rewards: Range
    can_end: bool  # before the horizon
    allowed: Booleans | None  # by state and action, if a table tells


class Table(NamedTuple):
    view: View
    mdp: MDP


@dataclass
class Found:
    """What a table lists, or what some play met."""

    rewards: set[float] = field(default_factory=set)
    can_end: bool = False
    complete: bool = True

    def add(self, reward: float, ends_early: bool) -> None:
        self.rewards.add(float(reward))
        if ends_early:
            self.can_end = True


def survey(world: GymWorld, horizon: int, play: bool, masks: bool) -> Survey:
    """With ``play``, rewards that a table may have wrong or lack are looked for in seeded play."""
    env = world.env
    masked = False
    with borrowed(env):
        refuse_old_api(env)
        with suppress(Exception):
            masked = masks and action_mask(*env.reset(seed=0)) is not None

    listed, allowed = Found(), None
    outer = _table(env, horizon)
    if table := outer or _table(env.unwrapped, horizon):
        listed = _listed(table.mdp)
    if outer and outer.view.renumbered and len(outer.mdp.allowed_by_layer) == 1:
        allowed = outer.mdp.allowed_by_layer[0]

    played, explored = Found(), Found()
    trusted = outer is not None and not suspects(env)
    if play and not trusted:
        if masked:  # only the explorer keeps to masks
            played = explored = _explore(world, horizon, masks)
        elif outer:
            played = _play_by_table(outer, horizon)
        else:
            played = _play_at_random(world, horizon)
            explored = _explore(world, horizon, masks)
    can_end = listed.can_end or played.can_end or explored.can_end
    return Survey(_range(listed, played, explored, can_end), can_end, allowed)


def _range(listed: Found, played: Found, explored: Found, can_end: bool) -> Range:
    known = listed.rewards | played.rewards | explored.rewards
    if known <= {0.0}:
        return 0.0, 0.0  # the first reward will set the scale

    table = listed.rewards
    unlisted = played.rewards - table
    if unlisted and _dwarfed(played.rewards, table | played.rewards):
        table = set()  # a wrapper has changed the rewards' unit, or shifted them far
    rewards = table | played.rewards
    if can_end:
        rewards.add(0.0)
    if len(unlisted) > NOISY and not _inside(rewards, table):
        margin = (max(rewards) - min(rewards)) / 2  # noise will go further yet
        rewards = {min(rewards) - margin, max(rewards) + margin}
    rewards |= explored.rewards

    if not table and not explored.complete and max(rewards) < TINY_REWARD:
        return _range_with_doubt(rewards)
    return min(rewards), max(rewards)


def _range_with_doubt(rewards: set[float]) -> Range:
    """Play found no sizeable reward. Either the unit is small, or there is a prize further on."""
    least, greatest = min(rewards), max(rewards)
    top = greatest if greatest > 0 else PRIZE
    if greatest > 0 or _dwarfed(rewards, {least, top}):
        warn(
            f"play found rewards from {least:g} to {greatest:g}, but did not get everywhere. The "
            f"agent takes {top:g} for the greatest, and may learn poorly if that is far off; give "
            "reward_range"
        )
    return least, top


def _dwarfed(some: set[float], every: set[float]) -> bool:
    """Whether some rewards differ, but by a tiny part of what all of them do."""
    return 0 < max(some) - min(some) < TINY_REWARD * (max(every) - min(every))


def _inside(rewards: set[float], table: set[float]) -> bool:
    """Whether they lie within the table's, or from 0 to 1 where they need no scaling."""
    least, greatest = min(rewards), max(rewards)
    if table and min(table) <= least and greatest <= max(table):
        return True
    return reward_scale(least, greatest, can_end=False) == (0.0, 1.0)


def _table(env: Any, horizon: int) -> Table | None:
    with suppress(Exception), borrowed(env):
        view = View(env)
        H = min(horizon, view.own.shape[0] if view.own else LONGEST)
        return Table(view, view.mdp(H, 0 if view.start is None else view.start))
    return None


def _listed(mdp: MDP) -> Found:
    d = mdp.dynamics
    return Found(set(d.reward.ravel().tolist()), can_end=bool((d.successor == mdp.shape[1]).any()))


def _play_by_table(table: Table, horizon: int) -> Found:
    found = Found()
    with suppress(Exception), borrowed(table.view.env):
        for step in Player(table.view, table.mdp).play(STEPS, **MIXED):
            found.add(step.reward, ends_early=step.terminated and step.h + 1 < horizon)
    return found


def _play_at_random(world: GymWorld, horizon: int) -> Found:
    found = Found()
    actions = stream(0, "world").integers(world.moves.size, size=RANDOM_STEPS).tolist()
    with suppress(Exception), borrowed(world.env):
        h = 0
        for seed, a in enumerate(actions):
            if h == 0:
                world.env.reset(seed=seed)
            _, reward, terminated, truncated, _ = world.env.step(world.moves.element(a))
            h += 1
            found.add(reward, ends_early=terminated and h < horizon)
            if terminated or truncated or h == horizon:
                h = 0
    return found


def _explore(world: GymWorld, horizon: int, masks: bool) -> Found:
    """Random play misses a prize at the end of a long path, and this play seldom does."""
    found = Found(complete=False)
    if not can_explore(world):
        return found
    with suppress(Exception), borrowed(world.env):
        explorer = Explorer(world, masks)
        for played in explorer.episodes(horizon):
            for reward in played.rewards:
                found.add(reward, ends_early=played.terminated and len(played.actions) < horizon)
        found.complete = explorer.tried_all
    return found
