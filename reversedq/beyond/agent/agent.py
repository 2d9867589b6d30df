"""A learner that lives outside an experiment: it acts, learns, and can be saved and resumed."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._base.arrays import Floats, Ints
from ..._base.checks import fits, flag, whole
from ..._base.files import PathLike
from ..._base.interrupts import uninterrupted
from ..._base.sampling import stream
from ...learners import Learner, find_learner, warn_of_doubts
from ...learners.base import Episode, Problem, learn
from ...problems.dynamics import Booleans, choices, reward_scale
from ...problems.notes import undiscounted
from ...problems.shapes import numeric
from ...running.episodes import any_best
from ...running.progress import progress_bar
from ...running.worlds import environment, is_gymnasium
from ..gym.spaces import action_mask
from ..gym.wrappers import NO_LIMIT, time_limit
from ..peers.planner import Planner
from .checkpoint import read_checkpoint, restore_tables, write_checkpoint
from .tally import Tally
from .worlds import GymWorld, TableWorld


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
        self.episodes, self.masks, self._guessed = 0, flag("masks", masks), False
        ends = numeric("reward_range", reward_range)
        if ends.shape != (2,) or ends[0] > ends[1]:
            raise ValueError(f"reward_range must be (least, greatest), not {reward_range!r}")
        self._range = float(ends[0]), float(ends[1])
        self._low, self._width = reward_scale(*self._range, can_end=True)
        self._learner, self._seed = find_learner(learner), whole("seed", seed, least=0)
        fits(f"an agent with (H, S, A) = {self.shape}", self._learner.table_bytes(*self.shape, 1))
        self._rng = stream(seed, "learner")
        self._allowed = _checked_choices(allowed, self.shape)
        problem = Problem(*self.shape, idle_reward=-self._low / self._width, allowed=self._allowed)
        self._tables, self._constants = self._learner.new_tables(problem, self._rng)
        self._offered = np.zeros(self.shape, bool)  # by a mask, at some time
        self._tally = Tally()
        self._ranks: Floats | None = None  # behind best_policy, until the tables next change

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
        training meets a reward outside it. One that you give is enforced.
        """
        allowed: Any
        if is_gymnasium(env):
            from ..gym.survey import survey  # SciPy's sparse arrays load slowly

            world = GymWorld(env)
            if (H := time_limit(env) if horizon is None else horizon) is None:
                raise ValueError(NO_LIMIT)
            S, A = world.sizes
            found, allowed = survey(world.env, whole("horizon", H), reward_range is None, masks)
        else:
            mdp = environment(env).draw(seed)
            (H, S, A), rewards = mdp.shape, mdp.dynamics.reward
            H = H if horizon is None else whole("horizon", horizon, most=H)
            found, allowed = (min(rewards.min(), 0.0), max(rewards.max(), 0.0)), mdp.allowed[:H]
        ends = found if reward_range is None else reward_range
        agent = cls(H, S, A, learner, seed=seed, reward_range=ends, allowed=allowed, masks=masks)
        agent._guessed = reward_range is None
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
        return np.asarray(self._ranked().argmax(axis=2))

    def _ranked(self) -> Floats:
        """The tried actions by merit, and far below them the rest, by their visits."""
        if self._ranks is None:
            ranks = Q = self._tables.Q
            if (N := getattr(self._tables, "N", None)) is not None:
                if own := getattr(self._learner, "_merits", None):  # values without optimism
                    merits = np.where(N > 0, own(self._tables).round(9), np.nan)  # ties stay ties
                else:
                    merits = self._tally.merits(Q, self._low, self._width)
                visits = np.where(N.any(axis=2, keepdims=True), N, N.sum(axis=0))
                ranks = np.where(np.isnan(merits), visits - 1e15, merits)
            self._ranks = np.where(np.isfinite(Q), ranks, -np.inf)
        return self._ranks

    def act(self, step: int, state: int, mask: ArrayLike | None = None) -> int:
        """The action to learn from, at this step, counted from 0, and this state.

        ``mask`` has a 1 for each action on offer. The others lose their optimism in this state.
        """
        h, s, offered = self._situation(step, state, mask)
        if offered is not None and (offered > self._offered[h, s]).any():
            self._offered[h, s] |= offered
            self._follow_masks(s)
        row = self._tables.Q[h, s]
        row = row if offered is None else np.where(offered, row, -np.inf)
        return int(any_best(row, self._rng) if self._learner.random_ties else row.argmax())

    def act_in(self, env: Any, step: int, observation: Any, info: Any = None) -> Any:
        """The environment's own action for its own observation, under :attr:`best_policy`.

        Steps count from 0. Give ``info`` to keep to the mask in it. An MDP's states are numbers.
        """
        if isinstance(world := self._world(env), TableWorld):
            return self._exploit(step, observation, None)
        if not isinstance(info, dict | None):
            raise ValueError("info must be the dictionary that reset() or step() returned")
        state, mask = world.state(observation), action_mask(observation, info)
        return world.moves.element(self._exploit(step, state, mask))

    def _exploit(self, step: int, state: int, mask: ArrayLike | None) -> int:
        h, s, offered = self._situation(step, state, mask)
        among = np.arange(self.shape[2]) if offered is None else np.flatnonzero(offered)
        return int(among[self._ranked()[h, s, among].argmax()])

    def _situation(self, step: int, state: int, mask: Any) -> tuple[int, int, Booleans | None]:
        """The step and the state, checked, and the actions on offer if a mask tells them."""
        H, S, A = self.shape
        h, s = whole("step", step, 0, H - 1), whole("state", state, 0, S - 1)
        if mask is None or not self.masks:
            return h, s, None
        if len(shown := np.ravel(mask)) == A and set(shown.tolist()) <= {0, 1}:
            offered = (shown == 1) & (self._allowed is None or self._allowed[h, s])
            if offered.any():
                return h, s, offered
        raise ValueError(
            f"an action mask needs a 0 or 1 for each of {A} actions, and a 1 for an allowed one, "
            f"but at step {h} it is {mask!r}; masks=False ignores it"
        )

    def _follow_masks(self, s: int) -> None:
        """Allow what a state has offered at each step, or at any step where it has not been met."""
        offered, given = self._offered[:, s], self._allowed is None or self._allowed[:, s]
        usable = np.where(offered.any(axis=1, keepdims=True), offered, offered.any(axis=0))
        usable = choices(usable & given) & given
        if (usable != (self._tables.Q[:, s] > -np.inf)).any():
            self._learner._allow(self._tables, s, usable)
            self._ranks = None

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
            terminated: Whether the task ended, so that nothing more could be earned. An episode
                that was only cut short leans on the estimate for its last state instead.
        """
        H, S, A = self.shape
        ended, earned = flag("terminated", terminated), numeric("rewards", rewards)
        n = whole("the number of actions in an episode", len(actions), 1, H)
        if len(states) != n + 1 or earned.shape != (n,):
            raise ValueError(
                f"{n} actions need {n + 1} states and {n} rewards, "
                f"not {len(states)} and {earned.size}"
            )
        if ended and n == H and isinstance(self._learner, Planner) and states[n] in range(S):
            # Time is up, which does not make a state an ending if the agent has acted there.
            ended = not (states[n] in states[:n] or self._tables.N[:, states[n]].any())
        path = [whole("state", s, 0, S - 1) for s in states[: n if ended else n + 1]] + [S] * ended
        taken = [whole("action", a, 0, A - 1) for a in actions]
        for h, (s, a) in enumerate(zip(path, taken, strict=False)):
            if self._tables.Q[h, s, a] == -np.inf:
                raise ValueError(f"action {a} is not allowed at step {h}, state {s}; use act()")
        scaled = (earned - self._low) / self._width
        outside = np.abs(scaled - 0.5) > 0.5 + 1e-6  # single-precision rewards can just overshoot
        if (widen := outside.any()) and not self._guessed:
            raise ValueError(
                f"reward {earned[outside][0]:g} is outside the agent's reward_range {self._range}; "
                "make the agent with a wider one"
            )
        self._tables = self._learner.with_room(self._tables, n)
        with uninterrupted():
            scaled = self._widen(earned) if widen else scaled
            episode = Episode(np.array(path, np.int64), np.array(taken, np.int64), scaled)
            learn(self._tables, self._constants, episode, self._rng)
            self.episodes, self._ranks = self.episodes + 1, None
            if not hasattr(self._learner, "_merits"):
                for h, reward in enumerate(earned.tolist()):
                    self._tally.add((h, path[h], taken[h], path[h + 1]), 1, reward)

    def _widen(self, earned: Floats) -> Floats:
        """Take these rewards into the range, carry the tables over, and return them rescaled."""
        low, width = self._low, self._width
        self._range = min(low, float(earned.min())), max(low + width, float(earned.max()))
        self._low, self._width = reward_scale(*self._range, can_end=True)
        self._learner._rescale(self._tables, width / self._width, (low - self._low) / self._width)
        return (earned - self._low) / self._width

    def train(self, env: Any, episodes: int, *, progress: bool | None = None) -> Floats:
        """Play and learn, and return each episode's reward.

        Each episode is seeded from the agent's seed and episode count, so a resumed agent meets the
        episodes that it would have met.

        Args:
            env: A Gymnasium environment, or an :class:`MDP`.
            episodes: How many to play.
            progress: Show a progress bar; by default only in a terminal or a live notebook.
        """
        return self._episodes(env, episodes, progress, None)

    def play(
        self, env: Any, episodes: int, *, seed: int = 0, progress: bool | None = None
    ) -> Floats:
        """As :meth:`train`, but under :attr:`best_policy`, on fresh episodes, learning nothing."""
        return self._episodes(env, episodes, progress, stream(seed, "reset"))

    def _episodes(self, env: Any, count: int, progress: bool | None, seeds: Any) -> Floats:
        """Play on resets from the generator ``seeds``, or without one, train."""
        world, act = self._world(env), self._exploit if seeds else self.act
        if isinstance(world, TableWorld) and not seeds:
            warn_of_doubts(world.mdp, [self._learner], self._seed)
        fits(f"{count} episodes", 8 * whole("episodes", count))
        returns = np.zeros(count)
        with progress_bar(count, "episode", progress) as bar:
            for k in range(count):
                source = seeds or stream(self._seed, "reset", self.episodes)
                played = world.play(act, self.shape[0], int(source.integers(2**63)))
                if not seeds:
                    self.learn(*played)
                returns[k] = played.total
                bar.update()
        return returns

    def _world(self, env: Any) -> GymWorld | TableWorld:
        mdp = None if is_gymnasium(env) else environment(env).draw(self._seed)
        world = GymWorld(env) if mdp is None else TableWorld(mdp)
        if world.sizes != self.shape[1:]:
            raise ValueError(
                "the environment has {} states and {} actions, but the agent has {} and {}; make "
                "it with Agent.for_env".format(*world.sizes, *self.shape[1:])
            )
        if mdp is not None and not mdp.allowed_by_layer.all():
            H = min(self.shape[0], mdp.shape[0])
            if (np.isfinite(self._tables.Q[:H]) & ~mdp.choices[:H]).any():
                raise ValueError(
                    "the agent could take actions that this MDP does not allow; make it with "
                    "Agent.for_env, or give it allowed=mdp.allowed"
                )
        return world

    def save(self, path: PathLike) -> None:
        """Write everything needed to resume exactly: see :ref:`agent-format`."""
        header = {
            "shape": self.shape,
            "seed": self._seed,
            "reward_range": self._range,
            "range_guessed": self._guessed,
            "masks": bool(self.masks),
            "episodes": self.episodes,
            "rng": self._rng.bit_generator.state,
        }
        arrays = self._learner.with_room(self._tables, 0)._asdict() | {"tally": self._tally.rows()}
        if self._allowed is not None:
            arrays["allowed_actions"] = self._allowed
        if self._offered.any():
            arrays["offered_actions"] = self._offered
        write_checkpoint(path, header, self._learner, arrays)

    @classmethod
    def load(cls, path: PathLike) -> Agent:
        """Read an agent that :meth:`save` wrote. Nothing in the file is unpickled."""
        header, learner, arrays = read_checkpoint(path)
        try:
            H, S, A = header["shape"]
            given = {key: header[key] for key in ("seed", "reward_range")}
            agent = cls(H, S, A, learner, **given, allowed=arrays.get("allowed_actions"))
            agent.masks = flag("masks", header.get("masks", False))
            agent._guessed = flag("range_guessed", header.get("range_guessed", False))
            agent._offered |= arrays.get("offered_actions", False)
            for s in np.flatnonzero(agent._offered.any(axis=(0, 2))).tolist():
                agent._follow_masks(s)
            agent._tally.restore(arrays.get("tally", []), agent.shape)
            agent.episodes = whole("episodes", header["episodes"], least=0)
            agent._rng.bit_generator.state = header["rng"]
            agent._tables = restore_tables(learner, agent._tables, arrays)
        except (LookupError, OverflowError, TypeError, ValueError) as error:
            raise ValueError(f"{os.fspath(path)!r} is a damaged agent file: {error}") from None
        return agent

    def __repr__(self) -> str:
        return f"Agent({self._learner.name}, shape={self.shape}, episodes={self.episodes})"


def _checked_choices(allowed: ArrayLike | None, shape: tuple[int, int, int]) -> Booleans | None:
    """The actions to choose from, by step and state, or None if that is all of them."""
    if allowed is None:
        return None
    given = numeric("allowed", allowed)
    if given.shape not in (shape, shape[1:]) or not np.isin(given, (0, 1)).all():
        raise ValueError(f"allowed must hold True and False, with shape {shape[1:]} or {shape}")
    usable = choices(given == 1)
    return None if usable.all() else np.broadcast_to(usable, shape)
