"""The cell that every notebook starts with, which finds the package.

Each chapter's copy follows the one here, unless a reader has edited it.
"""

from pathlib import Path

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell

from book._ext.repository import ASSIGNMENT, REVISION, parse, stamp
from tools.common import SOURCES, report, short
from tools.record import digest

RELEASED = "e961b10b0036a6f5"  # a digest of the cell of release 0.3, without its white space
CELL = """\
# In the book's folder, or a copy of it, use the package that is in that folder.
# Where there is none, as on Colab, get it from the book's repository.
import importlib.util
import pathlib
import subprocess
import sys

REPOSITORY = ""
COMMIT = "main"
for book_folder in (pathlib.Path.cwd().parent, pathlib.Path.cwd()):
    has_package = (book_folder / "reversedq" / "__init__.py").exists()
    if has_package and importlib.util.find_spec("lazy_loader"):  # it needs this
        sys.path.insert(0, str(book_folder))
if not getattr(importlib.util.find_spec("reversedq"), "origin", None):
    if not REPOSITORY:
        raise ModuleNotFoundError(
            "Set REPOSITORY to the GitHub address, "
            'or run pip install ".[notebooks]" in a clone.'
        )
    wanted = f"reversedq[notebooks] @ git+{REPOSITORY}@{COMMIT}"
    print(f"Installing {wanted}")
    pip = subprocess.run(
        [sys.executable, "-m", "pip", "install", wanted], capture_output=True
    )
    if pip.returncode:
        said = pip.stderr.decode(errors="replace")
        raise RuntimeError(f"pip could not install {wanted}\\n{said}")
    importlib.invalidate_caches()"""


def is_first_cell(cell: NotebookNode) -> bool:
    has_address = ASSIGNMENT.search(cell.source) and REVISION.search(cell.source)
    return cell.cell_type == "code" and bool(has_address)


def stored_addresses() -> list[str]:
    """The addresses that the chapters hold; none until ``make address`` has been run."""
    texts = [source.read_text("utf-8", "replace") for source in SOURCES if source.exists()]
    found = [parse(held[1]) for held in map(ASSIGNMENT.search, texts) if held]
    return [url for url in dict.fromkeys(found) if url]


def fingerprint(code: str) -> str:
    return digest(stamp(code, ""))  # each fork has its own address


def put_first(notebook: NotebookNode) -> NotebookNode | None:
    """Move the cell before any other code, or add it there. Prose alone needs none."""
    code = [at for at, cell in enumerate(notebook.cells) if cell.cell_type == "code"]
    if not code:
        return None
    if cell := next(filter(is_first_cell, notebook.cells), None):
        notebook.cells.remove(cell)
    else:
        url = next(iter(stored_addresses()), "")
        cell = new_code_cell(stamp(CELL, url), metadata={"tags": ["remove-cell"]})
    notebook.cells.insert(code[0], cell)
    return cell


def refresh(source: Path, notebook: NotebookNode, last: str | None) -> None:
    """Bring the cell up to date. ``last`` is CELL's fingerprint when the chapter was stored."""
    cell = put_first(notebook)
    if cell is None:
        return
    now, own = fingerprint(CELL), fingerprint(cell.source)
    is_released = digest("".join(stamp(cell.source, "").split())) == RELEASED
    if own in (now, last) or is_released:
        url, revision = ASSIGNMENT.search(cell.source)[1], REVISION.search(cell.source)[1]
        cell.source = stamp(CELL, url, revision)
    elif last in (now, None):
        report(f"keeping   the edited first cell of {short(source)}; delete it for the usual one")
    else:
        raise ValueError(
            f"the first code cell has changed both in {short(source)} and in tools/first_cell.py. "
            "Put your edit in a cell of its own, and delete that one; it will be made again"
        )


if __name__ == "__main__":
    raise SystemExit("To set the address, run: python -m tools.address")
