"""A subclass of a built-in learner is never ignored in silence."""

from dataclasses import dataclass, field

import numpy as np
import pytest

import reversedq as rq


def returns(learner):
    return rq.run(rq.Lock(), {"it": learner}, episodes=20, seeds=1)["it"].returns


@pytest.mark.parametrize("base", [rq.ReversedQ, rq.UCBQ, rq.Planner])
@pytest.mark.parametrize("method", ["act", "learn", "visit"])
def test_a_method_that_would_never_be_called_is_refused(base, method):
    Mine = type("Mine", (base,), {method: lambda *_: 0})
    for use in (
        lambda: returns(Mine),
        lambda: returns(Mine()),
        lambda: rq.paper.LOCK.run(learners=Mine),
        lambda: rq.watch(rq.Lock(), Mine(), lambda tables: 0, episodes=1),
        lambda: rq.Agent(2, 2, 2, Mine()),
    ):
        with pytest.raises(ValueError, match=rf"never calls its `{method}`.*plain\.ReversedQ"):
            use()


@pytest.mark.parametrize("body", [{"ensemble": 3}, {"update": lambda *_: 0}])
def test_a_setting_that_would_be_ignored_is_refused(body):
    with pytest.raises(ValueError, match=f"ignores its `{next(iter(body))}`"):
        returns(type("Mine", (rq.ReversedQ,), body))


def test_anything_else_that_is_added_is_pointed_out():
    with pytest.warns(UserWarning, match="makes no use of its `mix`"):
        returns(type("Mine", (rq.ReversedQ,), {"mix": lambda *_: 0}))


def test_a_subclass_that_works_is_left_alone(recwarn):
    @dataclass(frozen=True, kw_only=True)
    class Small(rq.ReversedQ):
        ensemble: int = 3
        name = "Small"

    np.testing.assert_array_equal(returns(Small), returns(rq.ReversedQ(ensemble=3)))
    np.testing.assert_array_equal(returns(Small(ensemble=10)), returns("reversedq"))
    assert not recwarn.list


def test_other_ways_to_give_a_subclass_its_settings_still_work(recwarn):
    @dataclass(frozen=True, kw_only=True, slots=True)
    class Slotted(rq.ReversedQ):
        ensemble: int = 3

    @dataclass(frozen=True, kw_only=True)
    class Listed(rq.ReversedQ):
        update: list = field(default_factory=lambda: ["weights"])

    class Printed(rq.ReversedQ):
        reading = "printed"

        def __init__(self):
            super().__init__(reading=self.reading)

    np.testing.assert_array_equal(returns(Slotted), returns(rq.ReversedQ(ensemble=3)))
    np.testing.assert_array_equal(returns(Listed), returns(rq.ReversedQ(update="weights")))
    np.testing.assert_array_equal(returns(Printed), returns(rq.ReversedQ(reading="printed")))
    assert not recwarn.list
