"""What an agent must know of a Gymnasium environment before it starts."""

from contextlib import suppress
from typing import Any

from ..._base.sampling import stream
from ...problems.dynamics import Booleans
from .play import LONGEST, MIXED, STEPS, Player
from .spaces import Numbering, action_mask, refuse_old_api
from .view import View
from .wrappers import borrowed, suspects


def survey(
    env: Any, horizon: int, play: bool, masks: bool
) -> tuple[tuple[float, float], Booleans | None]:
    """The range of the rewards, and the allowed actions if a table tells them.

    With ``play``, rewards that a table may have wrong or lack are looked for in seeded play.
    """
    with borrowed(env):
        refuse_old_api(env)
        with suppress(Exception):  # play here would take masked actions, and the range can widen
            play = play and not (masks and action_mask(*env.reset(seed=0)) is not None)
    listed, seen, allowed = {0.0, 1.0}, set[float](), None
    for layer in (env, env.unwrapped):
        with suppress(Exception), borrowed(layer):  # an agent needs no table, so any fault is none
            view = View(layer)
            H = min(horizon, view.own.shape[0] if view.own else LONGEST)
            mdp = view.mdp(H, 0 if view.start is None else view.start)
            listed = {0.0, *mdp.dynamics.reward.ravel().tolist()}
            if layer is env and view.renumbered and len(mdp.allowed_by_layer) == 1:
                allowed = mdp.allowed_by_layer[0]
            if layer is env and play and suspects(env):
                seen = {step.reward for step in Player(view, mdp).play(STEPS, **MIXED)}
            break
    if play and not seen and (suspects(env) or not hasattr(env.unwrapped, "P")):
        with suppress(Exception), borrowed(env):  # training will meet the same fault, and show it
            seen = _random_rewards(env, horizon)

    low, high = min(listed | seen), max(listed | seen)
    noisy = len(seen - listed) > 200 and (low < min(listed) or high > max(*listed, 1.0))
    margin = (high - low) / 2 if noisy else 0.0  # noise will go further yet
    return (low - margin, high + margin), allowed


def _random_rewards(env: Any, horizon: int) -> set[float]:
    moves, rewards, h = Numbering(env.action_space, "action"), set(), horizon
    for seed, a in enumerate(stream(0, "world").integers(moves.size, size=STEPS // 5).tolist()):
        if h >= horizon:
            h = 0
            env.reset(seed=seed)
        _, reward, terminated, truncated, _ = env.step(moves.element(a))
        rewards.add(float(reward))
        h = horizon if terminated or truncated else h + 1
    return rewards
