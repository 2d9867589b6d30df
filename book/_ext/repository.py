"""Where the book's GitHub address is known, add its buttons and pin the downloads to it."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
from pathlib import Path
from typing import TYPE_CHECKING

import nbformat
from sphinx.errors import ConfigError

if TYPE_CHECKING:  # the tools import this file too, and start sooner without these
    from sphinx.application import Sphinx
    from sphinx.config import Config

# The address goes into pages, and into code that readers run, so no other characters get through.
_HOST = r"(?:(?:https?|ssh|git)://)?(?:[^@/\s]+@)?(?:www\.)?github\.com(?::\d+/|[:/])"
_NAME = r"([a-z0-9][\w-]*/(?!\.+(?:\.git)?/?$)[\w.-]+?)(?:\.git)?/?"
ASSIGNMENT = re.compile(r'^REPOSITORY = "(.*)"$', re.M)  # in every notebook's first code cell
REVISION = re.compile(r'^COMMIT = "(.*)"$', re.M)  # on the line after it


def parse(text: str, host: str = f"(?:{_HOST})?") -> str:
    """The address that ``OWNER/NAME`` or a GitHub remote stands for; empty for any other text."""
    found = re.fullmatch(host + _NAME, text.strip(), re.ASCII | re.IGNORECASE)
    return f"https://github.com/{found[1]}" if found else ""


def address(root: Path) -> str:
    """The book's address, from GITHUB_REPOSITORY or its clone's ``origin``; empty if unknown."""
    if named := os.environ.get("GITHUB_REPOSITORY"):
        if os.environ.get("GITHUB_SERVER_URL", "https://github.com") != "https://github.com":
            return ""
        if not parse(named):
            raise ValueError(f"GITHUB_REPOSITORY must look like OWNER/NAME, not {named!r}")
        return parse(named)
    return parse(_git(root, "config", "remote.origin.url"), _HOST)


def commit(root: Path) -> str:
    """The commit being built, from GITHUB_SHA or the clone; ``main`` if unknown."""
    found = os.environ.get("GITHUB_SHA") or _git(root, "rev-parse", "HEAD")
    return found if re.fullmatch(r"[0-9a-f]{40,64}", found) else "main"


def _git(root: Path, *words: str) -> str:
    if not (root / ".git").exists() or not shutil.which("git"):
        return ""  # git would answer for some enclosing repository
    done = subprocess.run(["git", "-C", root, *words], capture_output=True, text=True, check=False)
    return done.stdout.strip()


def stamp(code: str, url: str, revision: str = "main") -> str:
    return REVISION.sub(f'COMMIT = "{revision}"', ASSIGNMENT.sub(f'REPOSITORY = "{url}"', code))


def stamp_notebook(path: Path, url: str, revision: str = "main") -> bytes:
    notebook = nbformat.read(path, as_version=4)
    for cell in notebook.cells:
        cell.source = stamp(cell.source, url, revision)
    return nbformat.writes(notebook).encode() + b"\n"


def add_buttons(app: Sphinx, config: Config) -> None:
    try:
        url = address(Path(app.srcdir))
    except ValueError as error:
        raise ConfigError(str(error)) from None
    config.html_theme_options.update(
        repository_url=url,
        repository_branch="main",
        use_repository_button=bool(url),
        launch_buttons={
            "colab_url": "https://colab.research.google.com" if url else "",
            "binderhub_url": "https://mybinder.org" if url else "",
            "notebook_interface": "jupyterlab",
        },
    )


def stamp_downloads(app: Sphinx, error: Exception | None) -> None:
    url, revision = app.config.html_theme_options["repository_url"], commit(Path(app.srcdir))
    for path in Path(app.outdir, "_sources").rglob("*.ipynb"):
        path.write_bytes(stamp_notebook(path, url, revision))


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("config-inited", add_buttons)
    app.connect("build-finished", stamp_downloads)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
