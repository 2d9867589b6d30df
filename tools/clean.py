"""Remove the built book and the environments, as far as make made them."""

import contextlib
import shutil

from tools import built
from tools.common import ROOT, exit_plainly
from tools.environment import empty, is_ours


def main() -> None:
    built.remove(built.listed())
    with contextlib.suppress(OSError):  # there was no build, or something else is there
        built.LIST.unlink()
        built.BUILD.rmdir()
    if built.BUILD.exists():
        print("left in _build what `make book` did not make")

    for folder in (ROOT / ".venv", ROOT / ".venv-rlberry"):
        if is_ours(folder):
            empty(folder)
            shutil.rmtree(folder)
        elif folder.exists():
            print(f"left {folder.name}, which make did not make")


if __name__ == "__main__":
    exit_plainly(main)
