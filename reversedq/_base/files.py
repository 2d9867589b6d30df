"""Reading archives without unpickling, and writing files whole or not at all."""

import os
import shutil
import uuid
import zipfile
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .checks import fits

PathLike = str | os.PathLike[str]


def read_archive(
    path: PathLike, wanted: Callable[[str], bool] = lambda name: True
) -> dict[str, NDArray[Any]]:
    name = repr(os.fspath(path))
    arrays = {}
    try:
        with zipfile.ZipFile(Path(path).expanduser()) as archive:
            members = [name for name in archive.namelist() if wanted(name.removesuffix(".npy"))]
            fits("its arrays", sum(archive.getinfo(member).file_size for member in members))
            for member in members:
                with archive.open(member) as stream:
                    array = np.lib.format.read_array(stream, allow_pickle=False)
                arrays[member.removesuffix(".npy")] = array
    except OSError as error:
        raise ValueError(f"cannot read {name}: {error.strerror or error}") from None
    except Exception as error:  # damage surfaces as errors of zipfile, zlib, tokenize and NumPy
        if "allow_pickle" in str(error):
            raise ValueError(
                f"{name} holds Python objects, which are never unpickled; save numeric arrays, "
                "or give sparse matrices straight to reversedq.MDP"
            ) from None
        cause = str(error).splitlines()[0] if str(error) else type(error).__name__
        raise ValueError(f"{name} is damaged or not a usable .npz file: {cause}") from None
    return arrays


def check_folder(folder: Path) -> None:
    """Fail now if ``folder`` could not be made or written to later. Only a trial can tell."""
    full = Path(os.path.abspath(folder))
    cannot = f"cannot write to {str(folder)!r}"
    existing = next(filter(os.path.lexists, (full, *full.parents)), Path(full.anchor))
    if not os.path.isdir(existing):
        raise ValueError(f"{cannot}: {str(existing)!r} is not a folder, or cannot be reached")
    trial = existing / f".{uuid.uuid4().hex}.part"
    try:
        (trial / full.relative_to(existing)).mkdir(parents=True)
    except OSError as error:
        raise ValueError(f"{cannot}: {error.strerror or error}") from None
    finally:
        shutil.rmtree(trial, ignore_errors=True)


def write_files(contents: Mapping[Path, bytes]) -> None:
    """Write every file in full beside its place, and only then move them all in."""
    drafts = {path: path.with_name(f".{path.name}.{os.getpid()}.part") for path in contents}
    for path in contents:
        if path.is_dir():
            raise ValueError(f"cannot write {str(path)!r}: it is a folder")
        check_folder(path.parent)
    try:
        for path, draft in drafts.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with draft.open("wb") as stream:
                stream.write(contents[path])
                stream.flush()
                os.fsync(stream.fileno())
        for path, draft in drafts.items():
            draft.replace(path)
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)
