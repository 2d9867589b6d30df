"""What the classes in ``plain.py`` need besides the algorithm: settings, checks and the problem."""

import difflib
import dis
import inspect
from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from types import CodeType
from typing import Any

import numpy as np
from numpy.random import Generator

from .._base.arrays import Floats, Ints
from .._base.checks import positive, whole
from .._base.interrupts import uninterrupted
from .._base.sampling import fill_beta
from .base import Problem

_READ_BY_RUN = {"act", "learn", "policy", "name"}


def beta(rng: Generator, a: float, b: float, size: int) -> Floats:
    """``rng.beta(a, b, size)`` by the package's own sampler, to get its learners' very draws."""
    check_shapes(a, b)
    out = np.empty(size)
    with uninterrupted():
        fill_beta(rng, float(a), float(b), out)
    return out


def check_shapes(a: float, b: float) -> None:
    if not (0 < a < np.inf and 0 < b < np.inf):  # or the sampler might never return
        raise ValueError("beta(rng, a, b, size) needs a and b to be positive and finite")


def check_rewards(rewards: Sequence[float]) -> None:
    for reward in rewards:
        if not 0 <= reward <= 1:
            raise ValueError("learn() needs rewards from 0 to 1; rescale them, as rq.run does")


class Extendable:
    """A learner in plain Python, which is told of a problem what the built-in ones are told.

    ``run`` calls :meth:`adapt` before the first episode, and puts the rewards on a scale of 0 to 1.
    """

    J: int
    kappa: float
    n0: float
    eta: float
    H: int
    S: int
    A: int
    V0: Floats
    Q: Floats
    Q_tilde_j: Floats
    Q_breve_j: Floats
    Q_breve: Floats
    V_tilde: Floats
    V_breve: Floats

    def configure(self, settings: dict[str, Any], **defaults: float) -> None:
        """Take each setting from the keywords, or else the class, or else the defaults."""
        mine: type = type(self)
        kind = mine.__name__
        known = settings_of(mine)
        for name, value in settings.items():
            if name not in known:
                raise ValueError(f"{kind} has no setting `{name}`; it has {', '.join(known)}")
            setattr(self, name, value)
        for name, value in defaults.items():
            if getattr(self, name, None) is None:
                setattr(self, name, value)
        for name in known:
            if not hasattr(self, name):
                raise ValueError(
                    f"{kind} must be told `{name}`; give it a value in the class, or run "
                    f"functools.partial({kind}, {name}=…)"
                )
        self.J = whole("J", self.J)
        self.kappa = positive("kappa", self.kappa)
        self.n0 = positive("n0", self.n0)
        self.eta = positive("eta", self.eta, most=1)

    def adapt(self, problem: Problem) -> None:
        """Rule out the actions that are not allowed, and value an episode that has ended."""
        if self.Q_tilde_j.shape[-1] != self.J:
            raise ValueError("J was changed after the tables were made; set it in the class")
        if not np.isfinite(self.V0).all():
            raise ValueError(f"{type(self).__name__}.start must return a finite number")
        if problem.allowed is not None:
            for table in (self.Q, self.Q_tilde_j, self.Q_breve_j, self.Q_breve):
                table[~problem.allowed] = -np.inf
        for table in (self.V_tilde, self.V_breve):
            table[:, problem.S] = problem.idle_reward * problem.steps_left()

    def policy(self) -> Ints:
        """The action for each step and state, from which ``run`` works out the regret."""
        if sum("act" in vars(each) for each in type(self).__mro__) > 1:
            raise ValueError(
                f"{type(self).__name__} has an `act` of its own, so its regret needs a `policy` "
                "to match, which returns (H, S) actions or (H, S, A) probabilities"
            )
        return np.asarray(self.Q.argmax(axis=2))


@lru_cache(maxsize=32)
def settings_of(kind: type) -> list[str]:
    """The names of a class's settings. Refuse a class that defines something to no effect."""
    family = [each for each in kind.__mro__ if each not in (Extendable, object)]
    ours = [each for each in family if each.__module__ == "reversedq.plain"]
    methods = dict(inspect.getmembers(ours[0], inspect.isfunction))
    known = [name for name, method in methods.items() if method.__module__ == "reversedq.plain"]
    tables, stored = _attributes(ours, "STORE"), _attributes(family, "STORE")
    used = _attributes(family, "LOAD") | _READ_BY_RUN

    settings: list[str] = []
    for owner in reversed(family):
        declared = set(inspect.get_annotations(owner)) - stored
        for name in sorted({*vars(owner), *declared}):
            if name.startswith("_"):
                continue
            place = f"{owner.__name__}.{name}"
            value = getattr(owner, name, None)
            if owner not in ours:
                if name in tables:
                    raise ValueError(f"{place} has no effect, since __init__ sets self.{name}")
                if name not in used:
                    raise ValueError(f"nothing uses {place}; {_advice(name, known + settings)}")
                if name in known:
                    _check_replacement(place, value, methods[name], methods)
                for earlier in family[: family.index(owner)]:
                    if earlier in ours and name in vars(earlier):
                        raise ValueError(
                            f"{place} is hidden by {earlier.__name__}.{name}; "
                            f"put {owner.__name__} first among the bases of {kind.__name__}"
                        )
            if not (callable(value) or isinstance(value, property) or name in settings):
                settings.append(name)
    return settings


def _check_replacement(place: str, mine: Any, usual: Any, methods: dict[str, Any]) -> None:
    if not callable(mine):
        arguments = ", ".join(inspect.signature(usual).parameters)
        raise ValueError(f"{place} must be a method: def {usual.__name__}({arguments})")
    setters = {name for name, each in methods.items() if each.__annotations__["return"] is None}
    if usual.__name__ in setters and inspect.isfunction(mine) and _returns_a_value(mine):
        passes_on = setters & set(mine.__code__.co_names)  # as in `return super().visit(…)`
        if not passes_on:
            raise ValueError(f"nothing uses what {place} returns; it must change the tables itself")


def _returns_a_value(function: Any) -> bool:
    for before, step in pairwise(dis.get_instructions(inspect.unwrap(function))):
        if step.opname == "RETURN_CONST" and step.argval is not None:
            return True
        if step.opname == "RETURN_VALUE" and (before.opname, before.argval) != ("LOAD_CONST", None):
            return True
    return False


def _advice(name: str, known: Collection[str]) -> str:
    public = sorted(each for each in known if not each.startswith("_"))
    spelt = {each.casefold(): each for each in public}
    close = difflib.get_close_matches(name.casefold(), spelt, n=1)
    fix = f"did you mean `{spelt[close[0]]}`?" if close else f"you can replace {', '.join(public)}."
    return f"{fix} If it is meant for code outside the class, start its name with _"


def _attributes(classes: Collection[type], use: str) -> set[str]:
    """The attributes that these classes' methods LOAD, or STORE."""
    members = (member for each in classes for member in vars(each).values())
    functions = (inspect.unwrap(getattr(member, "fget", member)) for member in members)
    codes = [function.__code__ for function in functions if inspect.isfunction(function)]
    uses = (f"{use}_ATTR", f"{use}_METHOD", f"{use}_SUPER_ATTR")
    return {step.argval for code in codes for step in instructions(code) if step.opname in uses}


def instructions(code: CodeType) -> Iterator[dis.Instruction]:
    """A function's instructions, with those of the comprehensions and functions inside it."""
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from instructions(constant)
