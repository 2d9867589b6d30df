"""The cell that every notebook starts with, which finds the package."""

from nbformat import NotebookNode

from book._ext.repository import ASSIGNMENT, REVISION, parse
from tools.common import SOURCES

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


if __name__ == "__main__":
    raise SystemExit("To set the address, run: python -m tools.address")
