"""A learner that lives outside an experiment: it acts, learns, and can be saved and resumed."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._base.arrays import Floats, Ints
from ..._base.checks import fits, flag, number, whole
from ..._base.files import PathLike
from ..._base.interrupts import uninterrupted
from ..._base.sampling import stream
from ...learners import Learner, find_learner
from ...learners.base import Episode, Problem, learn
from ...problems.dynamics import Booleans
from ...problems.notes import undiscounted
from ...problems.shapes import numeric
from ...running.episodes import any_best
from ...running.progress import progress_bar
from ...running.worlds import environment, is_gymnasium
from ..peers.lean_q import LeanQ
from ..peers.model import ModelBased
from ..peers.pooling import pools
from . import best, older
from .checkpoint import read_checkpoint, restore_tables, write_checkpoint
from .clock import only_out_of_time, warn_of_clock
from .episode import checked_episode
from .masks import Offers
from .scale import Range, Scale, checked_range, enforce, with_zero
from .sizing import check_memory, sizes_of_gym, sizes_of_mdp
from .tally import Tally
from .upkeep import upkeep_for
from .worlds import Clocks, InGym, InTable, open_world

SEEDS = 2**63  # an episode's seed is below this


class Agent:
    """Acts and learns episode by episode, through the same compiled update as :func:`run`.

    Args:
        horizon: The most steps in an episode.
        states: The number of states.
        actions: The number of actions.
        learner: A built-in learner's name or settings.
        seed: The seed of the learner's draws, and of :meth:`train`'s resets.
        reward_range: The least and the greatest reward of one step.
        allowed: Whether each action can be taken, with shape (S, A) or (H, S, A); by default all.
        masks: Keep to an environment's ``info["action_mask"]``. It is an attribute too.

    Attributes:
        shape: The horizon and the numbers of states and actions, as (H, S, A).
        episodes: How many episodes it has learned from.
    """

    @undiscounted
    def __init__(
        self,
        horizon: int,
        states: int,
        actions: int,
        learner: str | Learner = "reversedq",
        *,
        seed: int = 0,
        reward_range: tuple[float, float] = (0.0, 1.0),
        allowed: ArrayLike | None = None,
        masks: bool = True,
    ) -> None:
        self.shape = whole("horizon", horizon), whole("states", states), whole("actions", actions)
        self.episodes = 0
        self.masks = flag("masks", masks)
        self._seed = whole("seed", seed, least=0)
        self._rng = stream(seed, "learner")

        self._range = checked_range(reward_range)
        self._range_guessed = False
        self._scale = Scale.for_range(self._range)

        self._learner = find_learner(learner)
        self._upkeep = upkeep_for(self._learner)
        check_memory(self.shape, self._learner)
        self._offers = Offers(self.shape, allowed)
        problem = Problem(*self.shape, self._scale.idle_reward, allowed=self._offers.allowed)
        self._tables, self._constants = self._learner.new_tables(problem, self._rng)

        self._tally = Tally(self.shape)
        self._own_merits = False  # true of a LeanQ from an older file, which lacks the tally
        self._ranks: best.Ranking | None = None  # behind best_policy, until the tables change
        self._clocks: Clocks = {}

    @classmethod
    @undiscounted
    def for_env(
        cls,
        env: Any,
        horizon: int | None = None,
        learner: str | Learner = "reversedq",
        *,
        seed: int = 0,
        reward_range: tuple[float, float] | None = None,
        masks: bool = True,
    ) -> Agent:
        """An agent sized for an :class:`MDP`, or a Gymnasium environment with discrete spaces.

        The horizon defaults to the environment's own. The allowed actions and the reward range come
        from its transition table, or the range from some seeded play. That range widens when
        training meets a reward outside it, but one that you give does not: see :ref:`agent-scale`.
        """
        learner = find_learner(learner)
        guess = reward_range is None
        if is_gymnasium(env):
            found = sizes_of_gym(env, horizon, learner, guess, masks)
        else:
            found = sizes_of_mdp(environment(env).draw(seed), horizon)
        rewards = found.rewards if reward_range is None else checked_range(reward_range)
        if found.can_end:
            rewards = with_zero(rewards)
        agent = cls(
            *found.shape,
            learner,
            seed=seed,
            reward_range=rewards,
            allowed=found.allowed,
            masks=masks,
        )
        agent._range_guessed = guess
        return agent

    @property
    def Q(self) -> Floats:
        """A copy of the table that it acts on, with shape (H, S, A).

        It ranks actions, and is no forecast of reward: it is optimistic, it counts rescaled
        rewards, and under ReversedQ its weights sum to less than 1. An action that is not allowed
        has ``-inf``.
        """
        return np.array(self._tables.Q)

    @property
    def policy(self) -> Ints:
        """What it would do next, exploration included, with shape (H, S); the lowest on ties."""
        return np.asarray(self._tables.Q.argmax(axis=2))

    @property
    def best_policy(self) -> Ints:
        """Its :ref:`best guess <best-policy>` with no exploration in it, with shape (H, S)."""
        return best.pick(self._ranking(), self._usable())

    def act(self, step: int, state: int, mask: ArrayLike | None = None) -> int:
        """The action to learn from, at this step, counted from 0, and this state.

        ``mask`` has a 1 for each action on offer. The others lose their optimism in this state.
        """
        h, s, offered = self._situation(step, state, mask)
        row = self._tables.Q[h, s]
        if offered is not None:
            if self._offers.note(h, s, offered):
                self._follow_masks(s)
            row = np.where(offered, self._tables.Q[h, s], -np.inf)
        if self._learner.random_ties:
            return int(any_best(row, self._rng))
        return int(row.argmax())

    def act_in(self, env: Any, step: int, observation: Any, info: Any = None) -> Any:
        """The environment's own action for its own observation, under :attr:`best_policy`.

        Steps count from 0. Give ``info`` to keep to the mask in it. An MDP's states are numbers.
        """
        world = self._open(env)
        state, mask = world.read(observation, info)
        return world.action(self._best_action(step, state, mask))

    def _best_action(self, step: int, state: int, mask: ArrayLike | None) -> int:
        h, s, offered = self._situation(step, state, mask)
        among = self._tables.Q[h, s] > -np.inf
        if offered is not None:
            # A mask may offer only what the agent had never seen offered.
            among = among & offered if (among & offered).any() else offered
        return int(best.pick([table[h, s] for table in self._ranking()], among))

    def _situation(self, step: int, state: int, mask: Any) -> tuple[int, int, Booleans | None]:
        """The step and the state, checked, and the actions on offer if a mask tells them."""
        H, S, _ = self.shape
        h = whole("step", step, 0, H - 1)
        s = whole("state", state, 0, S - 1)
        if mask is None or not self.masks:
            return h, s, None
        return h, s, self._offers.read(h, s, mask)

    def _follow_masks(self, s: int) -> None:
        usable = self._offers.usable(s)
        if (usable != (self._tables.Q[:, s] > -np.inf)).any():
            self._upkeep.allow(self._tables, s, usable)
            self._ranks = None

    def _usable(self) -> Booleans:
        return np.asarray(np.isfinite(self._tables.Q))

    def _ranking(self) -> best.Ranking:
        if self._ranks is None:
            self._ranks = self._new_ranking()
        return self._ranks

    def _new_ranking(self) -> best.Ranking:
        if self._own_merits:
            merits = older.merits_of_lean_q(self._tables)
        elif self._tally.never_paid(self.episodes):
            return [self.Q]
        else:
            merits = best.plan_in(self._tally, self._scale, self._usable(), pools(self._learner))
        return best.ranking(merits, self._upkeep.tries(self._tables), self.Q)

    def learn(
        self,
        states: Sequence[int],
        actions: Sequence[int],
        rewards: Sequence[float],
        terminated: bool = False,
    ) -> None:
        """Learn from one episode. A refused episode changes nothing.

        Args:
            states: The states from the first to the last, so one more than the actions.
            actions: The actions taken.
            rewards: The rewards, in their own units.
            terminated: Whether the task itself ended, so that nothing more could be earned.
                Running out of time is not that, even at the horizon. An episode that was only
                cut short leans on the estimate for its last state.
        """
        path, taken, earned, ended = checked_episode(
            states, actions, rewards, terminated, self._tables.Q
        )
        if ended and pools(self._learner) and states[-1] in range(self.shape[1]):
            going_on = [*path[:-1], int(states[-1])]
            if only_out_of_time(going_on, taken, self._tally):
                path = going_on
                ended = False
        # Each step after an ending earns 0. Pooled, even the last step has steps after it.
        steps_remain = len(taken) < self.shape[0] or pools(self._learner)
        to_cover = [*earned, 0.0] if ended and steps_remain else earned
        wider = self._scale.range_to_cover(to_cover)
        if wider is not None and not self._range_guessed:
            enforce(self._range, self._scale, earned)

        self._tables = self._learner.with_room(self._tables, len(taken))
        with uninterrupted():
            if wider is not None:
                self._widen(wider)
            scaled = self._scale.scaled(np.array(earned))
            episode = Episode(np.array(path, np.int64), np.array(taken, np.int64), scaled)
            learn(self._tables, self._constants, episode, self._rng)
            self._tally.add_episode(path, taken, earned)
            self.episodes += 1
            self._ranks = None
        if pools(self._learner) and self.episodes.bit_count() == 1:  # after 1, 2, 4, ... episodes
            warn_of_clock(self._tally)

    def _widen(self, rewards: Range) -> None:
        """Take up this range, and carry the tables over to its scale."""
        wider = Scale.for_range(rewards)
        gain, lift = self._scale.conversion(wider)
        self._upkeep.rescale(self._tables, gain, lift, wider.idle_reward)
        self._range = rewards
        self._scale = wider

    def train(self, env: Any, episodes: int, *, progress: bool | None = None) -> Floats:
        """Play and learn, and return each episode's reward.

        Each episode is seeded from the agent's seed and episode count, so a resumed agent meets the
        episodes that it would have met.

        Args:
            env: A Gymnasium environment, or an :class:`MDP`.
            episodes: How many to play.
            progress: Show a progress bar; by default only in a terminal or a live notebook.
        """
        world = self._open(env)
        world.warn_of_doubts(self._learner)

        def learn_from_one() -> float:
            seed = stream(self._seed, "reset", self.episodes).integers(SEEDS)
            played = world.play(self.act, int(seed))
            ended = world.ended(played, self._learner)
            if ended:
                played.states[-1] = self.shape[1]  # no state, so that learn does not doubt it
            self.learn(played.states, played.actions, played.rewards, ended)
            return played.total

        return _repeat(learn_from_one, episodes, progress)

    def play(
        self, env: Any, episodes: int, *, seed: int = 0, progress: bool | None = None
    ) -> Floats:
        """As :meth:`train`, but under :attr:`best_policy`, on fresh episodes, learning nothing."""
        seeds = stream(seed, "reset")
        world = self._open(env)

        def play_one() -> float:
            return world.play(self._best_action, int(seeds.integers(SEEDS))).total

        return _repeat(play_one, episodes, progress)

    def _open(self, env: Any) -> InTable | InGym:
        H, S, A = self.shape
        world = open_world(env, H, self._seed, self.masks, self._clocks)
        if world.sizes != (S, A):
            raise ValueError(
                f"the environment has {world.sizes[0]} states and {world.sizes[1]} actions, but "
                f"the agent has {S} and {A}; make it with Agent.for_env"
            )
        world.check_actions(self._tables.Q)
        return world

    def save(self, path: PathLike) -> None:
        """Write everything needed to resume exactly: see :ref:`agent-format`."""
        header = {
            "shape": self.shape,
            "seed": self._seed,
            "reward_range": self._range,
            "range_guessed": self._range_guessed,
            "reward_scale": self._scale,
            "own_merits": self._own_merits,
            "masks": bool(self.masks),
            "episodes": self.episodes,
            "rng": self._rng.bit_generator.state,
        }
        arrays = self._learner.with_room(self._tables, 0)._asdict()
        arrays["tally"] = self._tally.rows()
        if not self._offers.allowed.all():
            arrays["allowed_actions"] = self._offers.allowed
        if self._offers.offered.any():
            arrays["offered_actions"] = self._offers.offered
        write_checkpoint(path, header, self._learner, arrays)

    @classmethod
    def load(cls, path: PathLike) -> Agent:
        """Read an agent that :meth:`save` wrote. Nothing in the file is unpickled."""
        header, learner, arrays = read_checkpoint(path)
        try:
            H, S, A = header["shape"]
            agent = cls(
                H,
                S,
                A,
                learner,
                seed=header["seed"],
                reward_range=header["reward_range"],
                allowed=arrays.get("allowed_actions"),
                masks=header.get("masks", False),
            )
            agent._restore(header, arrays)
        except (LookupError, OverflowError, TypeError, ValueError) as error:
            raise ValueError(f"{os.fspath(path)!r} is a damaged agent file: {error}") from None
        return agent

    def _restore(self, header: dict[str, Any], arrays: dict[str, Any]) -> None:
        self.episodes = whole("episodes", header["episodes"], least=0)
        self._range_guessed = flag("range_guessed", header.get("range_guessed", False))
        self._rng.bit_generator.state = header["rng"]

        self._offers.offered |= arrays.get("offered_actions", False)
        for s in np.flatnonzero(self._offers.offered.any(axis=(0, 2))).tolist():
            self._follow_masks(s)
        self._tables = restore_tables(self._upkeep, self._tables, arrays)
        self._tally = Tally.from_rows(arrays.get("tally", []), self.shape)

        if header["format"] >= 4:
            low, span = numeric("reward_scale", header["reward_scale"]).tolist()
            self._scale = Scale(low, number("the span of reward_scale", span, 0, np.inf))
            self._own_merits = flag("own_merits", header["own_merits"])
            if self._own_merits and not isinstance(self._learner, LeanQ):
                raise ValueError("own_merits is for LeanQ alone")
        else:
            self._scale = older.older_scale(self._range)
            self._own_merits = isinstance(self._learner, LeanQ) and self.episodes > 0
            if isinstance(self._learner, ModelBased):
                self._tally = older.tally_of_model(self._tables, self._scale)

    def __repr__(self) -> str:
        return f"Agent({self._learner.name}, shape={self.shape}, episodes={self.episodes})"


def _repeat(episode: Callable[[], float], count: int, progress: bool | None) -> Floats:
    """Play so many episodes, and return each one's reward."""
    fits(f"{count} episodes", 8 * whole("episodes", count))
    returns = np.zeros(count)
    with progress_bar(count, "episode", progress) as bar:
        for k in range(count):
            returns[k] = episode()
            bar.update()
    return returns
