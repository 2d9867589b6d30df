"""An MDP from the arrays in an ``.npz`` file."""

import difflib
import os
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base.checks import spelling
from .._base.files import PathLike, read_archive
from ..problems.mdp import MDP
from ..problems.notes import listing, recipe_for, undiscounted, warn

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
    name, others = repr(os.fspath(path)), list[str]()
    if name.lower().endswith(".mat'"):
        raise ValueError(f"{name} is MATLAB's; load it with scipy.io.loadmat, for reversedq.MDP")

    def wanted(array: str) -> bool:
        others.extend([] if spelling(array) in _ARGUMENTS else [array])
        return array not in others

    stored, arrays = read_archive(path, wanted), dict[str, Any]()
    given = {"horizon": horizon, "start": start, "action_first": action_first}
    try:
        for key, array in sorted(stored.items(), key=lambda item: -item[1].ndim):
            if (argument := _ARGUMENTS[spelling(key)]) not in arrays:
                arrays[argument] = array if array.ndim else array.item()
            elif np.ndim(arrays[argument]) > array.ndim == 0:  # as a model's parameter p, beside P
                others.append(key)
            else:
                raise ValueError(f"{argument} is there twice, the second time as {key}; keep one")
        for argument in (each for each in ("P", "R", *given) if each not in arrays):
            if argument not in given:
                raise ValueError(f"there is no array {argument}; use np.savez(file, P=P, R=R)")
            for typo in difflib.get_close_matches(argument, others, cutoff=0.8):
                raise ValueError(f"unknown array {typo!r}; name it {argument}, or something else")
        mdp = MDP(**arrays | {key: value for key, value in given.items() if value is not None})
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None
    if others:
        warn(f"{name} also holds {listing(others)}, which play no part{recipe_for(others)}")
    return mdp
