"""How an Agent puts rewards on a scale of 0 to 1: as ``run`` does, as far as it knows them."""

from __future__ import annotations

from typing import NamedTuple

from numpy.typing import ArrayLike

from ..._base.arrays import Floats
from ...problems.dynamics import reward_scale
from ...problems.shapes import numeric

SLACK = 1e-6  # the share of a scale by which a single-precision reward can overshoot it

Range = tuple[float, float]  # the least and the greatest reward


def checked_range(given: ArrayLike) -> Range:
    ends = numeric("reward_range", given)
    if ends.shape != (2,) or ends[0] > ends[1]:
        raise ValueError(f"reward_range must be (least, greatest), not {given!r}")
    return float(ends[0]), float(ends[1])


def with_zero(rewards: Range) -> Range:
    """The range of a task that can end, since every step after an ending earns 0."""
    least, greatest = rewards
    return min(least, 0.0), max(greatest, 0.0)


class Scale(NamedTuple):
    low: float  # the reward that a learner sees as 0
    span: float  # how far above it is the one seen as 1; 0 while only one reward is known

    @classmethod
    def for_range(cls, rewards: Range) -> Scale:
        least, greatest = rewards
        low, width = reward_scale(least, greatest, can_end=False)
        return cls(low, 0.0 if low == greatest else width)

    @property
    def high(self) -> float:
        return self.low + self.span

    @property
    def width(self) -> float:
        return self.span if self.span > 0 else 1.0

    @property
    def idle_reward(self) -> float:
        """What a learner sees for 0, the reward at each step after an ending."""
        return -self.low / self.width

    def scaled(self, rewards: Floats) -> Floats:
        return (rewards - self.low) / self.width

    def covers(self, reward: float) -> bool:
        slack = SLACK * self.span
        return self.low - slack <= reward <= self.high + slack

    def range_to_cover(self, rewards: list[float]) -> Range | None:
        """A wider range that holds these rewards too, or None if the scale covers them."""
        least, greatest = min(rewards), max(rewards)
        if self.covers(least) and self.covers(greatest):
            return None
        return min(least, self.low), max(greatest, self.high)

    def conversion(self, wider: Scale) -> tuple[float, float]:
        """The gain and the lift by which a reward x on this scale is gain · x + lift on that."""
        lift = (self.low - wider.low) / wider.width
        if self.span == 0:  # every x so far was 0, so any gain is true. This one leaves 1 as 1
            return 1 - lift, lift
        return self.span / wider.width, lift


def enforce(given: Range, scale: Scale, rewards: list[float]) -> None:
    """Refuse a reward outside a range that the user gave. That range may still widen toward 0."""
    limit = Scale.for_range(with_zero((scale.low, scale.high)))
    for reward in rewards:
        if not limit.covers(reward):
            raise ValueError(
                f"reward {reward:g} is outside the agent's reward_range {given}; "
                "make the agent with a wider one"
            )
