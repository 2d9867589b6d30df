"""Writing files whole or not at all."""

import os
import shutil
import uuid
from collections.abc import Mapping
from pathlib import Path

PathLike = str | os.PathLike[str]


def check_folder(folder: Path) -> None:
    """Fail now if ``folder`` could not be made or written to later. Only a trial can tell."""
    full = Path(os.path.abspath(folder))
    cannot = f"cannot write to {str(folder)!r}"
    existing = full
    while not os.path.lexists(existing) and existing != existing.parent:
        existing = existing.parent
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
