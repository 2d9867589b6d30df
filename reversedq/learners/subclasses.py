"""A built-in learner is settings for compiled code, which uses little that a subclass adds."""

import inspect
from dataclasses import fields

from ..problems.notes import warn
from .base import Learner

_OF_A_PYTHON_LEARNER = ("act", "learn", "visit")
_ADVICE = "To change the algorithm, extend reversedq.plain.ReversedQ or reversedq.plain.RandomizedQ"


def check_subclass(learner: Learner) -> None:
    """Refuse a user's subclass whose changes would be ignored, and warn of one whose may be."""
    kind = type(learner)
    built_in = next(base for base in kind.__mro__ if base.__module__.startswith("reversedq."))
    if kind is built_in:
        return
    about = f"{kind.__name__} extends the compiled {built_in.__name__}"

    defaults = {field.name: field.default for field in fields(learner)}  # type: ignore[arg-type]
    for name, default in defaults.items():
        if hasattr(built_in, name) and _ignores(built_in, learner, name, default):
            raise ValueError(
                f"{about}, which ignores its `{name}`; give a setting as in "
                f"{built_in.__name__}({name}=...). {_ADVICE}"
            )

    added = set(dir(kind)) - set(dir(built_in)) - set(defaults)
    for name in _OF_A_PYTHON_LEARNER:
        if name in added:
            raise ValueError(f"{about}, which never calls its `{name}`. {_ADVICE}")
    for name in sorted(added):
        if not name.startswith("_"):
            warn(f"{about}, which makes no use of its `{name}`. {_ADVICE}")


def _ignores(built_in: type, learner: Learner, setting: str, default: object) -> bool:
    """Whether the subclass's body gives this setting a value that never reaches the learner."""
    written = getattr(type(learner), setting)
    if inspect.ismemberdescriptor(written):  # a slot, which is no value
        return False
    if written in (default, getattr(built_in, setting)):  # a field's default, or only inherited
        return False
    try:  # in its standard form, where a reading's name has become a Reading
        meant = getattr(built_in(**{setting: written}), setting)
    except ValueError:
        return True
    return bool(meant != getattr(learner, setting))
