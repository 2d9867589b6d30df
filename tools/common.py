"""Where the book's files are, and how its tools end."""

import sys
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).parents[1]
# Each chapter, by the name of its .py, although either file of the pair is enough.
SOURCES = sorted(
    {
        path.with_suffix(".py")
        for path in (ROOT / "notebooks").glob("[0-9]*")
        if path.suffix in (".py", ".ipynb")
    }
)


def short(path: Path) -> str:
    """A chapter's file, as a message names it."""
    return f"{path.parent.name}/{path.name}"


def report(line: str) -> None:
    print(f"{line}\n", end="", flush=True)  # in one piece, since several processes write


def exit_plainly(main: "Callable[[], None]") -> None:
    """Run ``main``, turning bad input and Ctrl-C into a message and an exit status."""
    try:
        main()
    except ValueError as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
