"""An Agent in environments as Gymnasium's users write them."""

import re

import gymnasium
import numpy as np
import pytest
from gymnasium import spaces, wrappers

import reversedq as rq
from reversedq.beyond import LEARNERS
from reversedq.beyond.agent.older import merits_of_lean_q
from tests.helpers import ROOT

EVERY = [name for name in LEARNERS if name != "oracle"]
KINDS = ["reversedq", "randomizedq", "randql", "ucbq", "ucbvi", "psrl", "leanq", "planner-pooled"]


class Stones(gymnasium.Env):
    """Take 1 to 3 stones from a pile of 5. Taking 2 pays 1."""

    observation_space, action_space = spaces.Discrete(6), spaces.Discrete(3)
    horizon, illegal = 5, []

    def mask(self):
        return (np.arange(1, 4) <= self.pile).astype(np.int8)

    def show(self):
        self.shown = self.mask()
        return self.pile, {"action_mask": self.shown}

    def reset(self, *, seed=None, options=None):
        super().reset(seed=seed)
        self.pile, self.h = 5, 0
        return self.show()

    def step(self, action):
        if not np.ravel(self.shown)[action]:
            Stones.illegal.append(action)  # on the class, so that play on a copy counts too
            raise AssertionError("an illegal move")
        self.pile, self.h = self.pile - action - 1, self.h + 1
        seen, info = self.show()
        return seen, float(action == 1), self.pile == 0, False, info


class Fickle(Stones):
    """The mask depends on more than the observation."""

    def mask(self):
        return super().mask() * [1, *self.np_random.integers(2, size=2)]


class Listed(Stones):
    def mask(self):
        return tuple(super().mask() == 1)


class InObservation(Stones):
    observation_space = spaces.Dict(
        pile=spaces.Discrete(6), action_mask=spaces.Box(0, 1, (3,), np.int8)
    )

    def show(self):
        return {"pile": self.pile, **super().show()[1]}, {}


class Late(Stones):
    """One state, in which the action that pays is on offer at the last step alone."""

    horizon = 3

    def mask(self):
        return np.array([1, self.h == 2, 0])

    def step(self, action):
        _, reward, _, _, info = super().step(action)
        self.pile = 5
        return 5, reward, False, False, info


class Hall(gymnasium.Env):
    """Twelve steps right earn the prize. A step left goes back to the door."""

    observation_space, action_space, horizon = spaces.Discrete(13), spaces.Discrete(2), 12

    def __init__(self, prize=10):
        self.prize = prize

    def reset(self, *, seed=None, options=None):
        super().reset(seed=seed)
        self.s = 0
        return 0, {}

    def step(self, action):
        self.s = self.s + 1 if action else 0
        return self.s, self.prize * (self.s == 12), self.s == 12, False, {}


@pytest.fixture(autouse=True)
def forget_illegal_moves():
    Stones.illegal.clear()


@pytest.mark.parametrize("name", EVERY)
def test_no_masked_action_is_taken_and_its_optimism_goes(name):
    agent = rq.Agent.for_env(Stones(), learner=name)
    agent.train(Stones(), 150)
    assert agent.play(Stones(), 2).tolist() == [2, 2]
    assert not Stones.illegal
    assert np.isneginf(agent.Q[:, 1, 1:]).all()
    assert np.isfinite(agent.Q[:, 3:]).all()


@pytest.mark.parametrize("name", [*KINDS, "leanq-pooled", "ucbvi-pooled"])
def test_a_mask_teaches_as_much_as_being_told(name):
    told = np.arange(1, 4) <= np.arange(6)[:, None]
    masked = rq.Agent.for_env(Stones(), learner=name)
    knowing = rq.Agent(5, 6, 3, name, allowed=told)
    returns = [agent.train(Stones(), 60) for agent in (masked, knowing)]
    if name in ("psrl", "planner-pooled", "leanq-pooled"):  # they draw or count by what is allowed
        assert returns[0].mean() > returns[1].mean() - 0.2
    else:
        np.testing.assert_array_equal(*returns)


@pytest.mark.parametrize("name", [*KINDS, "leanq-pooled", "ucbvi-pooled"])
@pytest.mark.parametrize(("kind", "best"), [(Late, 1), (Fickle, 2)])
def test_a_mask_that_changes_is_followed_and_saved(tmp_path, name, kind, best):
    whole, first = (rq.Agent.for_env(kind(), learner=name) for _ in range(2))
    returns = whole.train(kind(), 100)
    first.train(kind(), 3)
    first.save(tmp_path / "agent")
    resumed = rq.Agent.load(tmp_path / "agent")
    np.testing.assert_array_equal(resumed.train(kind(), 97), returns[3:])
    np.testing.assert_array_equal(resumed.Q, whole.Q)
    assert resumed.play(kind(), 30).max() == best
    assert not Stones.illegal


@pytest.mark.filterwarnings("ignore:the agent has 48 states")
@pytest.mark.parametrize("kind", [Listed, InObservation])
def test_other_ways_to_give_a_mask(kind):
    agent = rq.Agent.for_env(kind(), learner="leanq")
    assert agent.train(kind(), 60)[-1] == 2
    assert not Stones.illegal


class Menu(gymnasium.Env):
    """Two states, and a mask in the observation that offers only the last action, which pays."""

    horizon = 2

    def __init__(self, actions, dtype=np.int8):
        self.action_space = spaces.Discrete(actions)
        mask = spaces.Box(0, 1, (actions,), dtype)
        self.observation_space = spaces.Dict(table=spaces.Discrete(2), action_mask=mask)
        self.seen = {"table": 0, "action_mask": np.eye(actions, dtype=dtype)[-1]}

    def reset(self, *, seed=None, options=None):
        return self.seen, {}

    def step(self, action):
        assert self.seen["action_mask"][action]
        return self.seen, 1, False, False, {}


MASK_ADVICE = r"holds an action_mask.*FilterObservation\(env, \['table'\]\).*MaskInInfo"


def test_a_mask_that_multiplies_the_states_is_pointed_out():
    with pytest.warns(UserWarning, match=f"1,024 states.*{MASK_ADVICE}"):
        rq.Agent.for_env(Menu(9))


@pytest.mark.parametrize("env", [Menu(30), Menu(50), Menu(9, np.float32)])
def test_a_mask_that_no_table_can_hold_is_named_and_the_manuals_wrapper_mends_it(env):
    with pytest.raises(ValueError, match=MASK_ADVICE):
        rq.Agent.for_env(env)
    manual, names = (ROOT / "book" / "agent.md").read_text("utf-8"), {}
    (recipe,) = [b for b in re.findall(r"```python\n(.*?)```", manual, re.S) if "MaskInInfo" in b]
    exec(recipe, names)
    mended = names["MaskInInfo"](env)
    agent = rq.Agent.for_env(mended)
    assert (agent.shape[1], agent.train(mended, 2).tolist()) == (2, [2, 2])


@pytest.mark.parametrize("seeder", [np.random.RandomState, np.int32])
def test_a_reset_that_takes_only_small_seeds(seeder):
    class Seeded(Hall):
        def reset(self, *, seed=None, options=None):
            seeder(seed)
            seeds.append(seed)
            return super().reset(seed=seed)

    seeds, agent = [], rq.Agent(12, 13, 2, reward_range=(0, 10))
    agent.train(Seeded(), 10)
    agent.play(Seeded(), 10, seed=1)
    assert len(set(seeds)) == 20


def test_a_mask_for_each_part_of_an_action():
    env = Stones()
    env.action_space = spaces.MultiDiscrete([2, 3])
    info = {"action_mask": (np.array([0, 1]), np.array([0, 0, 1]))}
    assert rq.Agent(1, 6, 6).act_in(env, 0, 5, info).tolist() == [1, 2]


def test_masks_can_be_turned_off():
    with pytest.raises(AssertionError, match="illegal"):
        rq.Agent.for_env(Stones(), masks=False).train(Stones(), 50)
    agent, info = rq.Agent.for_env(Stones()), {"action_mask": [0, 0, 1]}
    assert agent.act_in(Stones(), 0, 5, info) == 2
    agent.masks = False
    assert agent.act_in(Stones(), 0, 5, info) == 0


@pytest.mark.parametrize("mask", [[0, 0, 0], [1, 1], [0, -np.inf, 0], [2, 1, 0], "all"])
def test_a_bad_mask(mask):
    with pytest.raises(ValueError, match=r"each of 3 actions.*masks=False"):
        rq.Agent(1, 1, 3).act(0, 0, mask)


def test_taxi_never_pays_for_a_masked_action():
    taxi = gymnasium.make("Taxi-v4")
    assert rq.Agent.for_env(taxi, 20, "leanq").train(taxi, 20).min() == -20


@pytest.mark.parametrize("name", ["reversedq", "randql", "ucbvi", "leanq", "planner-pooled"])
def test_a_prize_that_the_survey_missed(name):
    agent = rq.Agent.for_env(Hall(prize=0), learner=name)
    returns = agent.train(Hall(), 500)
    assert (agent.play(Hall(), 1)[0], returns[-50:].max()) == (10, 10)
    knowing = rq.Agent.for_env(Hall(), learner=name, reward_range=(0, 10))
    np.testing.assert_array_equal(returns, knowing.train(Hall(), 500))


def test_a_range_that_was_given_is_enforced_even_after_loading(tmp_path):
    rq.Agent.for_env(Hall(), learner="leanq", reward_range=(0, 1)).save(tmp_path / "agent")
    with pytest.raises(ValueError, match="reward 10 is outside"):
        rq.Agent.load(tmp_path / "agent").train(Hall(), 500)


@pytest.mark.parametrize("name", KINDS)
@pytest.mark.parametrize("surprise", [-4, 4])
def test_a_wider_range_loses_nothing_and_is_saved(tmp_path, name, surprise):
    lake = gymnasium.make("FrozenLake-v1", desc=["SF", "HG"], is_slippery=False)
    agent = rq.Agent.for_env(lake, 2, name)
    agent.train(lake, 150)
    agent.save(tmp_path / "before")
    agent = rq.Agent.load(tmp_path / "before")
    agent.learn([2, 2], [0], [surprise], True)  # from the hole, where no episode starts
    assert agent.play(lake, 1)[0] == 1
    agent.save(tmp_path / "after")
    returns = agent.train(lake, 100)
    np.testing.assert_array_equal(rq.Agent.load(tmp_path / "after").train(lake, 100), returns)
    assert agent.play(lake, 1)[0] == 1


@pytest.mark.parametrize("name", ["leanq", "ucbvi", "planner"])
def test_values_without_optimism_convert_exactly(name):
    guessing = rq.Agent.for_env(Hall(), 2, name)
    assert guessing._range == (0, 0)
    knowing = rq.Agent.for_env(Hall(), 2, name, reward_range=(-3, 7))
    for agent in (guessing, knowing):
        for path, rewards in [([0, 1, 2], [1, 0.5]), ([0, 3, 2], [0, 1]), ([4, 5, 6], [-3, 7])]:
            agent.learn(path, [1, 0], rewards)
        agent.learn([7, 0], [0], [1], terminated=True)
    if name == "leanq":
        ours, theirs = (merits_of_lean_q(each._tables) for each in (guessing, knowing))
    else:
        ours, theirs = (each._tables.reward_sum for each in (guessing, knowing))
    np.testing.assert_allclose(ours, theirs)


def test_optimism_survives_a_wider_range():
    agent = rq.Agent.for_env(Hall(), 3)
    agent.learn([5, 5], [0], [-3], terminated=True)
    told = rq.Agent(3, 13, 2, reward_range=(-3, 0))
    told.learn([5, 5], [0], [-3], terminated=True)
    for ours, theirs in zip(agent._tables, told._tables, strict=True):
        np.testing.assert_allclose(ours, theirs)


class Field(gymnasium.Env):
    """A step to the right pays, on a grid of integers."""

    horizon = 2

    def __init__(self, space):
        self.observation_space = space
        self.action_space = spaces.Box(-1, 1, (1,), np.int8)

    def reset(self, *, seed=None, options=None):
        return self.observation_space.high, {}

    def step(self, action):
        assert action in self.action_space
        return self.observation_space.low, int(action[0] == 1), False, False, {}


@pytest.mark.parametrize(
    ("space", "states"),
    [
        (spaces.Box(0, 11, (2,), np.int32), 144),
        (spaces.Box(-128, 127, (), np.int8), 256),
        (spaces.Box(0, 255, (1,), np.uint8), 256),
        (spaces.Box(np.array([[-1, 5]]), np.array([[1, 6]]), dtype=int), 6),
        (spaces.Box(0, 1, (3,), bool), 8),
    ],
)
def test_a_bounded_integer_box_is_discrete(space, states):
    env = Field(space)
    agent = rq.Agent.for_env(env, learner="leanq", reward_range=(0, 1))
    agent.train(env, 10)
    assert (agent.shape, agent.play(env, 1)[0]) == ((2, states, 3), 2)
    assert agent.act_in(env, 0, space.high.tolist()).tolist() == [1]


@pytest.mark.parametrize(
    ("space", "cause"),
    [
        (spaces.Box(0, 255, (210, 160, 3), np.uint8), r"10\^242751 elements"),
        (spaces.Box(0, 9999, (3,), int), "GB of memory"),
        (spaces.Box(0, np.inf, (1,), int), "bounded integers"),
        (spaces.Box(0, 1, (1,)), "bounded integers"),
    ],
)
def test_a_box_that_no_table_can_hold(space, cause):
    with pytest.raises(ValueError, match=cause):
        rq.Agent.for_env(Field(space), reward_range=(0, 1))


class NoSeed(Hall):
    def reset(self):
        return super().reset()[0]


class NoInfo(Hall):
    def reset(self, seed=None, options=None):
        return super().reset()[0]


class FourValues(Hall):
    def step(self, action):
        return *super().step(action)[:3], {}


class FromGym:
    """As the gym package's environments are: no subclass of Gymnasium's."""

    reset, step = NoSeed.reset, FourValues.step


@pytest.mark.parametrize(
    "env", [NoSeed(), NoInfo(), FourValues(), wrappers.TimeLimit(FourValues(), 5), FromGym()]
)
def test_the_old_api_is_named(env):
    agent = rq.Agent(2, 13, 2)
    for call in (rq.Agent.for_env, lambda env: agent.train(env, 1), lambda env: agent.play(env, 1)):
        with pytest.raises(ValueError, match=r"old Gym API.*terminated, truncated"):
            call(env)


def test_a_wrapper_that_mends_the_old_api_is_enough():
    class Mended(gymnasium.Wrapper):
        def step(self, action):
            return *self.env.step(action)[:3], False, {}

    env = Mended(FourValues())
    assert len(rq.Agent.for_env(env).train(env, 2)) == 2


def test_a_vector_of_environments_is_no_old_api():
    with pytest.raises(ValueError, match="expected one Gymnasium environment"):
        rq.Agent.for_env(gymnasium.make_vec("FrozenLake-v1", 2))


def test_it_answers_in_blackjacks_own_terms_when_loaded(tmp_path):
    env = gymnasium.make("Blackjack-v1")
    agent = rq.Agent.for_env(env, 6, "leanq-pooled")
    agent.train(env, 2000)
    agent.save(tmp_path / "agent")
    loaded = rq.Agent.load(tmp_path / "agent")
    assert [loaded.act_in(env, 0, hand) for hand in [(20, 7, 0), [11, 10, False]]] == [0, 1]
    assert '\n"(20, 7, 0)",0,5,0\r' in rq.policy_table(env, loaded.best_policy).to_csv()
    for wrong in [(40, 7, 0), 20, (20, 7), ((20, 7, 0), {}), None]:
        with pytest.raises(ValueError, match="not in the environment's space"):
            loaded.act_in(env, 0, wrong)


def test_it_answers_through_wrappers_that_recode_the_state():
    flat = wrappers.FlattenObservation(Stones())
    agent = rq.Agent.for_env(flat, learner="leanq")
    agent.train(flat, 60)
    (seen, info), rewards = flat.reset(), []
    for step in range(3):
        seen, reward, _, _, info = flat.step(agent.act_in(flat, step, seen, info))
        rewards.append(reward)
    assert sorted(rewards) == [0, 1, 1]
    timed = wrappers.TimeAwareObservation(wrappers.TimeLimit(Stones(), 5))
    with pytest.raises(ValueError, match="leave out TimeAwareObservation"):
        agent.act_in(timed, 0, *timed.reset())


def test_play_learns_nothing_and_earns_what_the_best_policy_is_worth(tmp_path):
    lake = gymnasium.make("FrozenLake-v1", desc=["SF", "HG"])
    agent, twin = (rq.Agent.for_env(lake, 5, "psrl") for _ in range(2))
    for each in (agent, twin):
        each.train(lake, 100)
    mdp = rq.from_gymnasium(lake, 5)
    for env in (lake, mdp):
        earned = rq.estimate(agent.play(env, 500))
        assert abs(earned.mean - rq.evaluate(mdp, agent.best_policy)) < 1.5 * earned.ci95
    assert agent.act_in(mdp, 0, 0) == agent.best_policy[0, 0]
    assert agent.play(lake, 30).tolist() == agent.play(lake, 30).tolist()
    assert agent.play(lake, 30).tolist() != agent.play(lake, 30, seed=1).tolist()
    np.testing.assert_array_equal(agent.train(lake, 30), twin.train(lake, 30))


class Slips(gymnasium.Env):
    """Slips that people make in their first environment."""

    observation_space = gymnasium.spaces.Dict(dict.fromkeys("xy", gymnasium.spaces.Discrete(2)))
    action_space = gymnasium.spaces.Discrete(2)

    def __init__(self, bare_reset=False):
        self.bare_reset = bare_reset

    def reset(self, seed=None, options=None):
        return {"x": 0, "y": 0} if self.bare_reset else ({"x": 0, "y": 0}, {})

    def step(self, action):
        return {"x": 0, "y": 1}, np.array([float(action)]), True, False, {}


def test_a_reward_in_an_array_is_read():
    agent = rq.Agent.for_env(Slips(), 1)
    agent.train(Slips(), 5)
    assert agent.play(Slips(), 2).tolist() == [1, 1]


@pytest.mark.parametrize(
    ("call", "fix"),
    [
        (lambda agent: agent.train(Slips(bare_reset=True), 1), "old Gym API"),
        (lambda agent: agent.act_in(Slips(), 0, {"x": 0, "y": 0}, np.ones(2)), "the dictionary"),
        (lambda agent: rq.policy_table(Slips(), agent), "its best_policy"),
        (lambda agent: rq.Agent.for_env("Taxi-v4"), "gymnasium.make"),
    ],
)
def test_a_slip_is_answered_with_its_fix(call, fix):
    with pytest.raises(ValueError, match=fix):
        call(rq.Agent(1, 4, 2))
