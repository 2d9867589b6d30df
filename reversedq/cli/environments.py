"""What ``--env`` and its flags name: a built-in environment, a file or a Gymnasium id."""

import ast
import re
from argparse import Namespace
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from .._base.checks import choice, spelling
from ..beyond.environments import DeepSea, GridWorld
from ..beyond.npz import from_npz
from ..beyond.tables.table import from_table
from ..learners.readings import Reading, under_reading
from ..problems.environments import Chain, Lock

BUILT_IN = {"chain": Chain, "bdcl": Lock, "lock": Lock, "grid": GridWorld, "deep-sea": DeepSea}
OUTSIDE_FLAGS = ("start", "encoding", "action_first", "env_arg")

_BUILT_IN_FLAGS = {field.name for kind in BUILT_IN.values() for field in fields(kind)}
_FLAGS = sorted(_BUILT_IN_FLAGS.union(OUTSIDE_FLAGS))
_WORDS = {"true": True, "false": False, "yes": True, "no": False, "none": None, "null": None}


def given(args: Namespace, *flags: str) -> dict[str, Any]:
    return {flag: getattr(args, flag) for flag in flags if getattr(args, flag) is not None}


def environment(args: Namespace, reading: Reading) -> Any:
    """The environment asked for. The reading may settle points of a built-in one."""
    name = args.env.strip()
    flags = given(args, *_FLAGS)

    def allow(*allowed: str) -> None:
        wrong = sorted(flags.keys() - allowed)
        if wrong:
            right = ", ".join(map(_as_flag, allowed))
            raise ValueError(f"{_as_flag(wrong[0])} does not apply to {name}, which takes {right}")

    if name.lower().startswith("gym:"):
        from ..beyond.gym.read import from_gymnasium, make  # slow to import

        allow("horizon", "start", "env_arg")
        keywords = dict(_keyword(argument) for argument in args.env_arg or [])
        with make(name[len("gym:") :], args.horizon, keywords) as env:
            return from_gymnasium(env, args.horizon, _numbered(args.start))
    if name.lower().endswith(".npz"):
        allow("horizon", "start", "action_first")
        return from_npz(name, args.horizon, _numbered(args.start), action_first=args.action_first)
    built_in = spelling(name) in map(spelling, BUILT_IN)
    if not built_in and (Path(name).suffix or Path(name).exists()):
        allow("horizon", "start", "encoding")
        return from_table(name, **flags)
    try:
        kind = BUILT_IN[choice("environment", name, BUILT_IN)]
    except ValueError as error:
        raise ValueError(f"{error}, FILE.csv, FILE.npz, gym:ID") from None
    allow(*(field.name for field in fields(kind)))
    return replace(under_reading(kind(), reading), **flags)


def _as_flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _numbered(start: str | None) -> int | None:
    if start is None:
        return None
    if not start.strip().isdecimal():
        raise ValueError(f"these states have no names, so --start takes a number, not {start!r}")
    return int(start)


def _keyword(argument: str) -> tuple[str, Any]:
    """NAME=VALUE, where the value is a Python literal, a fraction, a word like false, or text."""
    name, equals, text = (part.strip() for part in argument.partition("="))
    name = name.replace("-", "_")
    if not equals or not name.isidentifier() or not text:
        raise ValueError(f"--env-arg takes NAME=VALUE, such as is_slippery=False, not {argument!r}")
    if text.lower() in _WORDS:
        return name, _WORDS[text.lower()]
    fraction = re.fullmatch(r"(\d+)/([1-9]\d*)", text)
    if fraction:
        return name, int(fraction[1]) / int(fraction[2])
    try:
        return name, ast.literal_eval(text)
    except (MemoryError, RecursionError, SyntaxError, TypeError, ValueError):
        if text[0] in "[({":
            raise ValueError(
                f"--env-arg {name} is no Python literal; quote it whole, as in \"desc=['SF','HG']\""
            ) from None
        return name, text
