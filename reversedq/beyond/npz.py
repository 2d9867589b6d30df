"""An MDP from the arrays in an ``.npz`` file."""

import difflib
import os
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base.checks import spelling
from .._base.files import PathLike
from ..problems.mdp import MDP
from ..problems.notes import listing, recipe_for, undiscounted, warn
from .archives import read_archive

_ARGUMENTS = {"p": "P", "transitions": "P", "r": "R", "rewards": "R", "reward": "R"}
_ARGUMENTS |= {spelling(name): name for name in ("start", "horizon", "action_first")}


@undiscounted
def from_npz(
    path: PathLike,
    horizon: int | None = None,
    start: ArrayLike | None = None,
    *,
    action_first: bool | None = None,
) -> MDP:
    """Read an MDP from a file of the arrays ``P`` and ``R``, in any shapes that :class:`MDP` takes.

    The file may also hold ``horizon``, ``start`` and ``action_first``, which the arguments
    override. Other arrays are left unread, with a warning. Nothing in the file is unpickled.
    """
    name = repr(os.fspath(path))
    if os.fspath(path).lower().endswith(".mat"):
        raise ValueError(f"{name} is MATLAB's; load it with scipy.io.loadmat, for reversedq.MDP")
    unread: list[str] = []

    def wanted(array: str) -> bool:
        if spelling(array) not in _ARGUMENTS:
            unread.append(array)
        return array not in unread

    stored = read_archive(path, wanted)
    given = {"horizon": horizon, "start": start, "action_first": action_first}
    try:
        arguments = _arguments(stored, unread)
        arguments |= {key: value for key, value in given.items() if value is not None}
        mdp = MDP(**arguments)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None
    if unread:
        warn(f"{name} also holds {listing(unread)}, which play no part{recipe_for(unread)}")
    return mdp


def _arguments(stored: dict[str, Any], unread: list[str]) -> dict[str, Any]:
    """The arrays as arguments of :class:`MDP`. Any that turn out not to be one join ``unread``."""
    arguments: dict[str, Any] = {}
    for key in sorted(stored, key=lambda key: -stored[key].ndim):
        array = stored[key]
        argument = _ARGUMENTS[spelling(key)]
        if argument not in arguments:
            arguments[argument] = array if array.ndim else array.item()
        elif array.ndim == 0 and np.ndim(arguments[argument]) > 0:  # a model's own p, beside P
            unread.append(key)
        else:
            raise ValueError(f"{argument} is there twice, the second time as {key}; keep one")
    for argument in ("P", "R"):
        if argument not in arguments:
            raise ValueError(f"there is no array {argument}; use np.savez(file, P=P, R=R)")
    for argument in ("horizon", "start", "action_first"):
        typos = difflib.get_close_matches(argument, unread, cutoff=0.8)
        if typos and argument not in arguments:
            raise ValueError(f"unknown array {typos[0]!r}; name it {argument}, or something else")
    return arguments
