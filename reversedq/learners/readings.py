"""The points that the paper leaves open, and the named ways of settling them all."""

from dataclasses import dataclass

from .._checks import choice, settle

SWITCHES = {
    "value_timing": ("after", "before"),
    "q_start": ("same-step", "next-step", "known-reward"),
    "update_weights": ("eta-eta", "eta-rest"),
    "baseline_weights": ("rest-eta", "eta-rest", "horizon"),
    "explore_action": ("taken", "greedy"),
    "ties": ("lowest", "random"),
    "clip": ("both", "q", "v", "none"),
}


@dataclass(frozen=True, kw_only=True)
class Reading:
    """One way to read the paper. The defaults are the reading named ``calibrated``.

    Args:
        value_timing: Whether Ṽ follows the action that is greedy ``"after"`` Q changes, or
            ``"before"``, as printed.
        q_start: Where action values start: V⁰(h) (``"same-step"``), V⁰(h + 1) as printed
            (``"next-step"``), or the true mean reward plus V⁰(h + 1) (``"known-reward"``).
        update_weights: The exploiting and exploring weights under Update: (η, η) as printed
            (``"eta-eta"``), or (η, 1 − η) (``"eta-rest"``).
        baseline_weights: Those without Update: (1 − η, η) (``"rest-eta"``), (η, 1 − η)
            (``"eta-rest"``), or (1 − 1/H, 1/H) (``"horizon"``).
        explore_action: Whose ensemble sets Q̆: that of the action ``"taken"``, or of the one that
            is ``"greedy"`` after Q changes.
        ties: Act on the ``"lowest"`` of the best actions, or on a ``"random"`` one.
        clip: Which ``min`` to keep: ``"both"``, that on ``"q"`` (line 20), that on ``"v"``
            (line 17), or ``"none"``.
    """

    value_timing: str = "after"
    q_start: str = "same-step"
    update_weights: str = "eta-eta"
    baseline_weights: str = "rest-eta"
    explore_action: str = "taken"
    ties: str = "lowest"
    clip: str = "both"

    def __post_init__(self) -> None:
        settle(self, **{key: choice(key, getattr(self, key), SWITCHES[key]) for key in SWITCHES})


READINGS = {
    "calibrated": Reading(),
    "printed": Reading(value_timing="before", q_start="next-step"),
}


def find_reading(reading: str | Reading) -> Reading:
    if isinstance(reading, Reading):
        return reading
    return READINGS[choice("reading", reading, READINGS)]
