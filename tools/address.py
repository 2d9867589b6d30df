"""Write the book's GitHub address into the cell that every notebook starts with."""

import argparse

from book._ext.repository import address, parse, stamp
from tools.chapters import load_all, store
from tools.common import ROOT, SOURCES, exit_plainly
from tools.first_cell import is_first_cell


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.address", description=__doc__)
    parser.add_argument("name", nargs="?", help="OWNER/NAME; default: this clone's origin")
    name = parser.parse_args().name
    url = parse(name) if name else address(ROOT)
    if not url:
        cause = f"{name!r} is not a GitHub address" if name else "this clone is not from GitHub"
        raise ValueError(f"{cause}; name the repository as OWNER/NAME")
    for chapter in load_all(SOURCES):
        for cell in filter(is_first_cell, chapter.notebook.cells):
            cell.source = stamp(cell.source, url)
        store(chapter, chapter.notebook)
    print(f"The notebooks now install the package from {url}. Commit them.")


if __name__ == "__main__":
    exit_plainly(main)
