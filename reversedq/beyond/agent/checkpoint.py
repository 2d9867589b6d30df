"""The file that an agent is saved in: an ``.npz`` of its tables, with a JSON header."""

import io
import json
import os
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from ..._base.files import PathLike, write_files
from ...learners import Learner
from ...learners.readings import Reading
from ..archives import read_archive
from ..peers import LEARNERS
from .upkeep import Upkeep

FORMAT = 4

_KINDS = {type(learner).__name__: type(learner) for learner in LEARNERS.values()}


def describe(learner: Any) -> dict[str, Any]:
    """A built-in learner's kind and settings, ready for JSON."""
    return {"kind": type(learner).__name__, **asdict(learner)}


def write_checkpoint(
    path: PathLike, header: dict[str, Any], learner: Learner, arrays: dict[str, Any]
) -> None:
    header = {"format": FORMAT, "learner": describe(learner), **header}
    content = io.BytesIO()
    np.savez_compressed(content, header=json.dumps(header, default=np.ndarray.tolist), **arrays)
    write_files({Path(path).expanduser(): content.getvalue()})


def read_checkpoint(path: PathLike) -> tuple[dict[str, Any], Learner, dict[str, Any]]:
    arrays = read_archive(path)
    name = repr(os.fspath(path))
    try:
        header = json.loads(arrays.pop("header").item())
        if header["format"] in range(1, FORMAT + 1):
            return header, _described(header["learner"]), arrays
    except (LookupError, TypeError, ValueError) as error:
        raise ValueError(f"{name} is not a saved agent, or is damaged: {error!r}") from None
    raise ValueError(
        f"{name} has format {header['format']!r}, and this release reads formats up to {FORMAT}; "
        "upgrade reversedq"
    )


def _described(description: dict[str, Any]) -> Learner:
    settings = dict(description)
    kind = _KINDS[settings.pop("kind")]
    if "reading" in settings:
        settings["reading"] = Reading(**settings["reading"])
    return kind(**settings)


def restore_tables(upkeep: Upkeep, fresh: Any, arrays: dict[str, Any]) -> Any:
    """Stored tables in place of fresh ones, checked, since compiled code checks no bounds."""
    stored = {}
    for name, expected in fresh._asdict().items():
        if name not in arrays:
            raise ValueError(f"table {name} is missing")
        table = arrays[name]
        fixed = slice(1, None) if name == "links" else slice(None)  # only the links grow
        if table.shape[fixed] != expected.shape[fixed] or table.dtype.kind != expected.dtype.kind:
            raise ValueError(f"table {name} has the wrong shape or type")
        if not _possible(table, expected):
            raise ValueError(f"table {name} holds impossible values")
        stored[name] = np.ascontiguousarray(table, dtype=expected.dtype)
    tables = fresh._replace(**stored)
    if not upkeep.consistent(tables):
        raise ValueError("its tables contradict each other")
    return tables


def _possible(table: Any, fresh: Any) -> bool:
    """Counts are not negative. Values are finite, but -inf where an action is not allowed."""
    if table.dtype.kind == "i":
        return bool((table >= 0).all())
    return bool(np.where(np.isneginf(fresh), np.isneginf(table), np.isfinite(table)).all())
