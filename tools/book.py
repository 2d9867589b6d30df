"""Execute the notebooks with papermill, build the book in _build, and then report any fault."""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from book._ext.repository import address, commit
from tools.built import SITE, put_in_place
from tools.chapters import check_unchanged, differs, load_all, read_pair, select
from tools.common import ROOT, SOURCES, exit_plainly, report
from tools.execution import Executed, execute_all, faults
from tools.first_cell import stored_addresses
from tools.formats import to_ipynb
from tools.parameters import parse_parameters
from tools.record import is_recorded

# The usual command, a third faster: see tools/__init__.py, and it ends too soon to need collecting.
JUPYTER_BOOK = "import gc, tools; gc.disable(); from jupyter_book.cli.main import main; main()"
STOPPED = """> **This chapter did not run**
>
> It stopped with an error when the book was built, so any results below are the stored ones."""


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.book", description=__doc__)
    parser.add_argument(
        "names", nargs="*", help="execute only these; the rest keep their committed outputs"
    )
    parser.add_argument(
        "-p",
        "--parameter",
        nargs=2,
        action="append",
        default=[],
        metavar=("NAME", "VALUE"),
        help="set a parameter in every notebook that has it",
    )
    args = parser.parse_args()
    sources, url = select(args.names), address(ROOT)
    notes = check_contents() + address_notes(url)
    chapters = {chapter.source: chapter for chapter in load_all(sources)}
    parameters = parse_parameters(args.parameter, list(chapters.values()))
    pages = {source: stored_page(source, notes) for source in SOURCES if source not in chapters}

    executed = list(execute_all(list(chapters.values()), parameters))
    pages |= {done.source: fresh_page(done) for done in executed}
    report("building  the pages")
    warnings = build(pages, url)
    for done in executed:
        try:
            check_unchanged(chapters[done.source])
        except ValueError as error:
            done.faults.append(str(error))

    report("\n".join([*notes, f"The book is at {SITE / 'index.html'}"]))
    if found := faults(executed) + warnings:
        raise ValueError("\n\n".join(["the book was built, with these faults", *found]))


def check_contents() -> list[str]:
    """Refuse a listed chapter that is missing, and return a note on each that is not listed."""
    contents = (ROOT / "_toc.yml").read_text(encoding="utf-8")
    entry = r"""^[^#\n]*\bnotebooks/([^"'\]#\n]+?)(?:\.ipynb|\.py)? *(?:["'\]#]|$)"""
    listed, names = re.findall(entry, contents, re.M), [source.stem for source in SOURCES]
    for name in listed:
        is_prose = (ROOT / "notebooks" / name).with_suffix(".md").exists()
        if name not in names and not is_prose:
            raise ValueError(
                f"_toc.yml lists notebooks/{name}, which is no chapter. A chapter is a .py or "
                "an .ipynb in notebooks/ whose name starts with a digit"
            )
    return [
        f"{name} has no page, since _toc.yml does not list it."
        for name in names
        if name not in listed
    ]


def address_notes(url: str) -> list[str]:
    """Colab opens the committed notebooks, which install from the address that they hold."""
    held = stored_addresses()
    if not url or held == [url]:
        return []
    if not held:
        return ["For the Colab button's notebooks to install the package, run `make address` once."]
    others = " and ".join(other for other in held if other != url)
    return [f"On Colab the notebooks install {others}, and not {url}. Run `make address`."]


def stored_page(source: Path, notes: list[str]) -> NotebookNode:
    """The page of a chapter that is not to be run, with a note if it may lack an edit."""
    script, stored = read_pair(source)
    if differs(script, stored) or not is_recorded(stored, stored):
        notes.append(f"{source.stem} has changed since it was stored, and was not run.")
    return stored or script


def fresh_page(done: Executed) -> NotebookNode:
    if done.notebook:
        return done.notebook
    script, stored = read_pair(done.source)
    page = stored or script
    page.cells.insert(1, new_markdown_cell(STOPPED))
    return page


def build(pages: dict[Path, NotebookNode], url: str) -> list[str]:
    """Put the site in place, and return Sphinx's warnings, if it gave any."""
    variables = os.environ | {
        "GITHUB_REPOSITORY": url,
        "GITHUB_SHA": commit(ROOT),
    }  # no clone there
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name).resolve()
        stage(pages, folder)
        command = [sys.executable, "-c", JUPYTER_BOOK, "build", folder, "-Wnq", "--keep-going"]
        built = subprocess.run(command, cwd=ROOT, env=variables, capture_output=True, text=True)
        said = (built.stdout + built.stderr).replace(str(folder), str(ROOT))
        site = folder / "_build" / "html"
        if not (site / "searchindex.js").exists():  # which Sphinx writes last
            raise ValueError(f"the book did not build\n{said}")
        put_in_place(site)
    return [said] if built.returncode else []


def stage(pages: dict[Path, NotebookNode], folder: Path) -> None:
    """Make a copy of the book to build, so that nbval goes on seeing the committed outputs."""
    unneeded = shutil.ignore_patterns("__pycache__", "*.ipynb")
    for name in ("book", "notebooks", "reversedq"):  # with the files that pages show or link to
        shutil.copytree(ROOT / name, folder / name, ignore=unneeded)
    for name in ("_config.yml", "_toc.yml"):
        shutil.copy(ROOT / name, folder)
    for source, notebook in pages.items():
        (folder / "notebooks" / f"{source.stem}.ipynb").write_bytes(to_ipynb(notebook))


if __name__ == "__main__":
    exit_plainly(main)
