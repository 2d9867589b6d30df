import gymnasium
import pytest
from gymnasium import spaces
from gymnasium.utils.env_checker import check_env

import reversedq as rq
import reversedq.gym
from reversedq.beyond.gym.spaces import Numbering


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["reversedq/Chain-v0", "reversedq/Lock-v0"])
def test_check_env(name):
    env = gymnasium.make(name)
    check_env(env.unwrapped)
    assert rq.from_gymnasium(env).shape == rq.Agent.for_env(env).shape


def test_the_lock_opens_to_its_combination():
    env = gymnasium.make("reversedq/Lock-v0", p_fail=0, layout_seed=4)
    policy = rq.solve(rq.Lock().draw(4)).policy
    state, info = env.reset(seed=0)
    seen = []
    for _ in range(5):
        state, reward, terminated, _, info = env.step(policy[info["step"], state])
        seen.append((state, reward, terminated))
    assert seen == [(2, 0, False)] * 4 + [(2, 1, True)]
    with pytest.raises(gymnasium.error.ResetNeeded):
        env.step(0)


@pytest.mark.parametrize(
    ("space", "size"),
    [
        (spaces.Discrete(4, start=-2), 4),
        (spaces.MultiDiscrete([2, 3], start=[1, 0]), 6),
        (spaces.MultiBinary(3), 8),
        (spaces.Tuple([spaces.Discrete(3), spaces.MultiBinary(2)]), 12),
        (spaces.Dict(a=spaces.Discrete(2), b=spaces.Discrete(5)), 10),
    ],
)
def test_numbering_is_one_to_one(space, size):
    numbering = Numbering(space, "observation")
    elements = [numbering.element(i) for i in range(numbering.size)]
    assert all(element in space for element in elements)
    assert [numbering.index(element) for element in elements] == list(range(size))


@pytest.mark.parametrize("name", ["Chain", "Lock"])
def test_a_spec_that_an_earlier_release_saved_still_makes_the_environment(name):
    saved = gymnasium.envs.registration.EnvSpec("old-v0", f"reversedq.gym:_{name.lower()}")
    assert gymnasium.make(saved).unwrapped.mdp.shape == getattr(rq, name)().shape
