import numpy as np
import pytest

import reversedq as rq
from reversedq.beyond import LEARNERS

SEA = rq.DeepSea(size=4)


@pytest.mark.parametrize("name", [name for name in LEARNERS if not LEARNERS[name].random_ties])
def test_it_shows_the_run_that_run_makes(name):
    policies = rq.watch(SEA, name, lambda tables: tables.Q.argmax(axis=2), episodes=30, seed=2)
    earned = [rq.evaluate(SEA.draw(2), policy) for policy in policies[:-1]]
    runs = rq.run(SEA, name, episodes=30, seeds=1, seed=2)[name]
    np.testing.assert_allclose(earned, runs.returns[0])  # nothing in Deep Sea is random


@pytest.mark.parametrize(("every", "looks"), [(3, [0, 3, 6, 7]), (7, [0, 7]), (99, [0, 7])])
def test_it_looks_at_the_start_and_at_the_end(every, looks):
    seen = rq.watch(SEA, "reversedq", lambda tables: tables.N[0].sum(), episodes=7, every=every)
    assert seen.tolist() == looks


@pytest.mark.filterwarnings("ignore:this MDP's moves")
@pytest.mark.parametrize("name", ["planner", "planner-pooled"])
def test_it_shows_the_run_of_a_learner_that_breaks_ties_at_random(name):
    totals = rq.watch(SEA, name, lambda tables: tables.reward_sum.sum(), episodes=30, seed=2)
    runs = rq.run(SEA, name, episodes=30, seeds=1, seed=2)[name]
    np.testing.assert_allclose(np.diff(totals), runs.returns[0], atol=1e-12)


def test_looking_cannot_change_the_tables():
    with pytest.raises(ValueError, match="read-only"):
        rq.watch(SEA, "reversedq", lambda tables: tables.Q.fill(0), episodes=1)


def test_half_a_reading_is_pointed_out():
    with pytest.warns(UserWarning, match="the reading fitted goes with Lock"):
        rq.watch(rq.Lock(), rq.ReversedQ(reading="fitted"), lambda tables: 0, episodes=1)


def test_the_warning_of_half_a_reading_names_the_callers_file():
    with pytest.warns(UserWarning, match="goes with Lock") as seen:
        rq.run(rq.Lock(), rq.ReversedQ(reading="fitted"), episodes=1, seeds=1)
    assert [warning.filename for warning in seen] == [__file__]


def test_more_than_memory_holds_is_refused_at_once():
    with pytest.raises(ValueError, match="GB of memory"):
        rq.watch(SEA, "reversedq", lambda tables: tables.Q, episodes=10**12)
