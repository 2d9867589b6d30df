"""The built book's folder. It lists the files that builds made, and no others are ever removed."""

import contextlib
import shutil
from pathlib import Path

from tools.common import ROOT

BUILD = ROOT / "_build"
SITE = BUILD / "html"
LIST = BUILD / "built-files.txt"


def files_in(folder: Path) -> "set[str]":
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def listed() -> "set[str]":
    return set(LIST.read_text(encoding="utf-8").splitlines()) if LIST.exists() else set()


def write_list(names: "set[str]") -> None:
    draft = LIST.with_suffix(".part")
    draft.write_text("\n".join(sorted(names)), encoding="utf-8")
    draft.replace(LIST)


def remove(names: "set[str]") -> None:
    """Remove these files of the site, and each folder that this leaves empty."""
    for name in names & files_in(SITE):
        (SITE / name).unlink()
        with contextlib.suppress(OSError):  # at the first that holds something
            for folder in Path(name).parents:
                (SITE / folder).rmdir()


def put_in_place(pages: Path) -> None:
    old, new = listed(), files_in(pages)
    BUILD.mkdir(exist_ok=True)
    write_list(old | new)  # first, in case this is interrupted
    shutil.copytree(pages, SITE, dirs_exist_ok=True)
    remove(old - new)
    write_list(new)
