"""The book's address, the cell that installs the package, and a plain Jupyter Book build."""

import importlib.util
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
import yaml

from book._ext.repository import address, commit, stamp
from tests.helpers import ROOT, python
from tools import book
from tools.first_cell import CELL

URL = "https://github.com/some-one/a.book"
SHA = "0123456789" * 4


@pytest.fixture(autouse=True)
def off_github(monkeypatch):
    for name in ("GITHUB_REPOSITORY", "GITHUB_SERVER_URL", "GITHUB_SHA"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(sys, "path", list(sys.path))  # which the first cell adds to


@pytest.mark.parametrize(
    ("remote", "expected"),
    [
        ("https://github.com/some-one/a.book.git", URL),
        ("https://user:secret@GitHub.com/some-one/a.book/", URL),
        ("git@github.com:some-one/a.book.git", URL),
        ("ssh://git@github.com:22/some-one/a.book", URL),
        ("https://github.com.example.org/some-one/a.book", ""),
        ("https://example.org/github.com/a.book", ""),
        ("https://github.com/some-one/..", ""),
        ('https://github.com/some-one/a"b', ""),
        ("some-one/a.book", ""),  # a folder
    ],
)
def test_the_address_from_a_remote(tmp_path, remote, expected):
    for words in (["init", "-q"], ["remote", "add", "origin", remote]):
        subprocess.run(["git", *words], cwd=tmp_path, check=True)
    assert address(tmp_path) == expected
    (tmp_path / "unpacked").mkdir()
    assert address(tmp_path / "unpacked") == ""


def test_the_address_from_github_actions(tmp_path, monkeypatch):
    monkeypatch.setenv("GITHUB_REPOSITORY", "some-one/a.book")
    assert address(tmp_path) == URL
    monkeypatch.setenv("GITHUB_REPOSITORY", "some-one/<b>")
    with pytest.raises(ValueError, match="OWNER/NAME"):
        address(tmp_path)
    monkeypatch.setenv("GITHUB_SERVER_URL", "https://example.org")
    assert address(tmp_path) == ""


def test_the_first_cell_installs_from_the_repository_alone(monkeypatch):
    commands = []
    done = subprocess.CompletedProcess([], 0)
    monkeypatch.setattr(subprocess, "run", lambda command, **_: commands.append(command) or done)
    exec(stamp(CELL, URL), {})
    assert commands == []  # the package is here
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    with pytest.raises(ModuleNotFoundError, match="Set REPOSITORY"):
        exec(CELL, {})
    exec(stamp(CELL, URL, SHA), {})
    assert [command[-1] for command in commands] == [f"reversedq[notebooks] @ git+{URL}@{SHA}"]


def test_the_first_cell_shows_pips_own_error(monkeypatch, tmp_path):
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    with pytest.raises(RuntimeError, match=r"(?s)could not install.*does not appear to be a git"):
        exec(stamp(CELL, f"file://localhost{tmp_path}/missing"), {})


def test_the_commit_is_the_clones_or_else_main(tmp_path, monkeypatch):
    assert commit(tmp_path) == "main"
    git = ["git", "-C", tmp_path, "-c", "user.name=test", "-c", "user.email=test@example.org"]
    subprocess.run([*git, "init", "-q"], check=True)
    assert commit(tmp_path) == "main"  # nothing is committed yet
    subprocess.run([*git, "commit", "-q", "--allow-empty", "-m", "Start"], check=True)
    assert commit(tmp_path) in subprocess.check_output([*git, "log", "--format=%H"], text=True)
    monkeypatch.setenv("GITHUB_SHA", '"; import os')
    assert commit(tmp_path) == "main"


@pytest.mark.parametrize("start", [".", "notebooks"])
def test_the_first_cell_takes_the_package_of_a_copied_folder(tmp_path, start):
    for folder in ("reversedq", "notebooks"):
        (tmp_path / folder).mkdir()
    (tmp_path / "reversedq" / "__init__.py").write_text("print('the copy')")
    variables = os.environ | {"PYTHONPATH": str(ROOT)}  # the original comes first
    done = python("-P", "-c", f"{CELL}\nimport reversedq", cwd=tmp_path / start, env=variables)
    assert done.stdout == "the copy\n"


def test_a_clone_as_on_windows_has_the_same_bytes(tmp_path):
    git = ["git", "-C", tmp_path, "-c", "core.autocrlf=true"]
    shutil.copy(ROOT / ".gitattributes", tmp_path)
    files = {"a.js": b"one\ntwo\n", "a.png": b"\0\r\n\n"}
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    for words in (["init", "-q"], ["add", "."], ["checkout-index", "-a", "--prefix=clone/"]):
        subprocess.run([*git, *words], check=True)
    assert {name: (tmp_path / "clone" / name).read_bytes() for name in files} == files


def test_a_fork_is_told_whose_package_colab_installs(monkeypatch):
    other = "https://github.com/other/a.book"
    for held, said in (([], "`make address` once"), ([other], other), ([URL, other], other)):
        monkeypatch.setattr(book, "stored_addresses", held.copy)
        assert said in book.address_notes(URL)[0]
        assert book.address_notes("") == []
    monkeypatch.setattr(book, "stored_addresses", lambda: [URL])
    assert book.address_notes(URL) == []


def test_publishing_can_be_run_again_by_hand():
    workflow = yaml.load((ROOT / ".github/workflows/book.yml").read_text(), yaml.BaseLoader)
    assert "workflow_dispatch" in workflow["on"]
    assert workflow["jobs"]["publish"]["if"] == "github.ref == 'refs/heads/main'"


@pytest.fixture
def small_book(tmp_path):
    """The project's settings and tools, with one chapter."""
    for folder in ("book/_ext", "book/_static", "tools"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    (tmp_path / "notebooks").mkdir()
    for name in ("_config.yml", "book/references.bib", "notebooks/06_backward.py"):
        shutil.copy(ROOT / name, tmp_path / name)
    (tmp_path / "_toc.yml").write_text("format: jb-book\nroot: notebooks/06_backward\n")
    notebook = nbformat.read(ROOT / "notebooks" / "06_backward.ipynb", as_version=4)
    box = "<!-- (here)= -->\n> **A box**\n>\n> Its *text*."
    notebook.cells.append(nbformat.v4.new_markdown_cell(box))
    for tag, code, data in (
        ("solution", "output", {"text/plain": "printed"}),
        ("answer", "a_hidden_check", {"text/markdown": "It is 42."}),
    ):
        shown = [nbformat.v4.new_output("display_data", data)]
        cell = nbformat.v4.new_code_cell(code, metadata={"tags": [tag]}, outputs=shown)
        notebook.cells.append(cell)
    nbformat.write(notebook, tmp_path / "notebooks" / "06_backward.ipynb")
    return tmp_path


@pytest.mark.notebooks
@pytest.mark.parametrize("name", ["", "some-one/a.book"])
def test_a_plain_build_is_whole_and_has_buttons_if_it_knows_its_address(small_book, name):
    program = shutil.which("jupyter-book", path=Path(sys.executable).parent) or "jupyter-book"
    variables = os.environ | {"GITHUB_REPOSITORY": name, "GITHUB_SHA": SHA}
    subprocess.run([program, "build", ".", "-q"], cwd=small_book, env=variables, check=True)
    site = small_book / "_build" / "html"
    page = (site / "notebooks" / "06_backward.html").read_text("utf-8")
    download = nbformat.read(site / "_sources" / "notebooks" / "06_backward.ipynb", as_version=4)

    outputs = [output for cell in download.cells for output in cell.get("outputs", [])]
    figures = sum("image/png" in output.get("data", {}) for output in outputs)
    assert page.count("<picture>") == page.count("<figcaption>") == figures > 0
    assert '<p class="admonition-title">A box</p>' in page
    assert 'id="here"' in page
    assert "REPOSITORY" not in page

    buttons = [
        f'href="{URL}"',
        "colab.research.google.com/github/some-one/a.book/blob/main/notebooks/06_backward.ipynb",
        "mybinder.org/v2/gh/some-one/a.book/main?urlpath=lab/tree/notebooks/06_backward.ipynb",
    ]
    assert [button in page for button in buttons] == [bool(name)] * 3
    assert ("mybinder" in page, "colab" in page) == (bool(name), bool(name))
    assert any(URL in cell.source for cell in download.cells) == bool(name)
    assert any(f'COMMIT = "{SHA}"' in cell.source for cell in download.cells)
    assert re.search(r"(?s)dropdown solution.*<p>It is 42.</p>.*output</span>.*printed", page)
    assert "a_hidden_check" not in page
