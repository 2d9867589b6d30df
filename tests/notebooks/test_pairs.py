"""An edit to either file of a pair is used, and none is ever lost."""

import os
import tomllib

import jupytext
import nbformat
import pytest
from jupyter_server.services.contents.largefilemanager import LargeFileManager
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output, new_raw_cell

from tests.helpers import ROOT
from tools import address, book, first_cell, lab, notebooks
from tools.chapters import load, load_all, store
from tools.execution import Executed
from tools.first_cell import CELL
from tools.formats import SCRIPT, inputs, read, read_stored, tidy, to_ipynb

TEXT = '''# %% [markdown]
r"""
# Title
"""

# %% A name tags=["parameters"]
x = 1
'''
URL = "https://github.com/some-one/a.book"


class Pair:
    def __init__(self, root):
        self.root = root
        self.py = root / "notebooks" / "1_mine.py"
        self.ipynb = self.py.with_suffix(".ipynb")
        self.py.parent.mkdir()
        self.py.write_text(TEXT)
        self.store()

    def store(self):
        chapter = load(self.py)
        store(chapter, chapter.notebook)

    def edit(self, which, old, new):
        path = getattr(self, which)
        assert old in path.read_text()
        path.write_text(path.read_text().replace(old, new))

    def add(self, cell):
        notebook = read_stored(self.ipynb)
        notebook.cells.append(cell)
        nbformat.write(notebook, self.ipynb)

    def make_older(self, which):
        os.utime(getattr(self, which), (1e9, 1e9))

    def files(self):
        return self.py.read_bytes(), self.ipynb.read_bytes()

    def both_hold(self, text):
        return [text.encode() in content for content in self.files()] == [True, True]

    def save_in_jupyterlab(self, code, **settings):
        (self.root / "pyproject.toml").write_bytes((ROOT / "pyproject.toml").read_bytes())
        kind = jupytext.build_sync_jupytext_contents_manager_class(LargeFileManager)
        manager = kind(root_dir=str(self.root), **settings)
        manager.notary.db_file, manager.notary.secret = ":memory:", b"test"
        model = manager.get("notebooks/1_mine.ipynb")
        model["content"].cells[-1].source = code
        manager.save(model, "notebooks/1_mine.ipynb")


@pytest.fixture
def pair(tmp_path, monkeypatch):
    made = Pair(tmp_path)
    for module in (address, lab):
        monkeypatch.setattr(module, "SOURCES", [made.py])
    return made


@pytest.mark.parametrize("older", ["py", "ipynb"])
@pytest.mark.parametrize("edited", ["py", "ipynb"])
def test_an_edit_to_either_file_is_used_whatever_their_times(pair, edited, older):
    script = pair.py.read_text()
    assert 'r"""' in script
    for value in (1, 2):
        pair.edit(edited, f"x = {value}", f"x = {value + 1}")
        pair.make_older(older)
        pair.store()
    assert pair.both_hold("x = 3")
    assert pair.py.read_text() == script.replace("x = 1", "x = 3")


def test_edits_to_both_stop_everything_and_are_named(pair, monkeypatch):
    pair.edit("py", "x = 1", "x = 2")
    pair.add(new_code_cell("y = 3"))
    before = pair.files()
    monkeypatch.setattr(book, "select", lambda words: [pair.py])
    monkeypatch.setattr(notebooks, "select", lambda words: [pair.py])
    monkeypatch.setattr("sys.argv", ["tool", "some-one/a.book"])
    for command in (book.main, notebooks.main, address.main, lab.bring_in_step):
        with pytest.raises(ValueError, match=r"notebooks/1_mine.py and notebooks/1_mine.ipynb"):
            command()
    assert pair.files() == before


@pytest.mark.parametrize("missing", ["py", "ipynb"])
def test_either_file_is_enough(pair, missing):
    cells = inputs(read(pair.py))
    getattr(pair, missing).unlink()
    pair.store()
    assert inputs(read(pair.py)) == inputs(read_stored(pair.ipynb)) == cells


def test_what_an_editor_rewrites_is_no_edit(pair):
    pair.edit("py", "x = 1", "x = 2")
    pair.py.write_bytes(b"\xef\xbb\xbf" + pair.py.read_bytes().replace(b"\n", b"\r\n"))
    notebook = read_stored(pair.ipynb)
    notebook.metadata.kernelspec.display_name = ".venv"
    for cell in notebook.cells:
        cell.source = cell.source.replace("\n", "\r\n") + "\r\n"
        cell.metadata["vscode"] = {"languageId": "python"}
    notebook.cells[-1].update(execution_count=7, outputs=[new_output("stream", text="1")])
    notebook.cells.append(new_code_cell(""))
    pair.ipynb.write_bytes(to_ipynb(notebook).replace(b"\n", b"\r\n"))
    pair.store()
    assert pair.both_hold("x = 2")


@pytest.mark.parametrize(
    "cell",
    [
        new_code_cell("%timeit 1\n!ls"),
        new_code_cell("%%bash\necho hello"),
        new_raw_cell("raw"),
        new_markdown_cell('A docstring ends on\n"""\nand $\\alpha$ is Greek.'),
        new_markdown_cell("![](attachment:a.png)", attachments={"a.png": {"image/png": "AAAA"}}),
    ],
)
def test_an_added_cell_survives_a_later_edit_to_the_script(pair, cell):
    pair.add(cell)
    pair.store()
    pair.edit("py", "x = 1", "x = 2")
    pair.store()
    kept = read_stored(pair.ipynb).cells[-1]
    assert {**kept, "id": None} == {**cell, "id": None}


def test_a_cell_that_the_script_cannot_hold_is_refused(pair):
    pair.add(new_code_cell("y = 1\n# %%\nz = 2"))
    with pytest.raises(ValueError, match="cannot hold the cell that starts 'y = 1'"):
        pair.store()


def test_a_damaged_notebook_is_named_and_left(pair):
    pair.ipynb.write_text("<<<<<<< HEAD\n")
    with pytest.raises(ValueError, match=r"1_mine.ipynb is not a notebook"):
        load_all([pair.py])


@pytest.mark.parametrize("edited", ["py", "ipynb"])
def test_an_edit_made_during_a_run_is_kept(pair, edited, monkeypatch):
    def run(chapters, parameters):
        pair.edit(edited, "x = 1", "x = 2")
        yield Executed(pair.py, chapters[0].notebook, [], 0.0)

    monkeypatch.setattr(notebooks, "execute_all", run)
    monkeypatch.setattr(notebooks, "select", lambda words: [pair.py])
    monkeypatch.setattr("sys.argv", ["notebooks"])
    with pytest.raises(ValueError, match="1_mine: it was edited during the run"):
        notebooks.main()
    assert load(pair.py).notebook.cells[-1].source == "x = 2"


@pytest.mark.parametrize("edited", ["py", "ipynb"])
def test_an_edit_to_a_chapter_that_is_not_run_is_mentioned(pair, edited):
    notes = []
    book.stored_page(pair.py, notes)
    pair.edit(edited, "x = 1", "x = 2")
    book.stored_page(pair.py, notes)
    assert notes == ["1_mine has changed since it was stored, and was not run."]


@pytest.mark.parametrize("edited", ["py", "ipynb"])
def test_without_a_record_only_a_later_edit_to_the_script_is_trusted(pair, edited):
    pair.ipynb.write_bytes(to_ipynb(tidy(read_stored(pair.ipynb))))
    pair.edit(edited, "x = 1", "x = 2")
    if edited == "py":
        pair.store()
        assert pair.both_hold("x = 2")
    else:
        pair.make_older("py")
        with pytest.raises(ValueError, match="both may have been edited"):
            pair.store()


@pytest.mark.filterwarnings("ignore:Overriding existing pre_save_hook")  # with itself
@pytest.mark.parametrize("edited", ["py", "ipynb"])
def test_after_a_save_in_make_lab_either_file_can_be_edited(pair, edited):
    pair.save_in_jupyterlab("x = 2", pre_save_hook=lab.record_save)
    assert pair.both_hold("x = 2")
    pair.edit(edited, "x = 2", "x = 1")
    pair.store()
    assert pair.both_hold("x = 1")


def test_a_save_in_a_plain_jupyterlab_is_used(pair):
    pair.save_in_jupyterlab("x = 2")
    pair.store()
    assert pair.both_hold("x = 2")


def test_an_undoing_after_a_plain_jupyterlab_is_not_overwritten(pair):
    pair.save_in_jupyterlab("x = 2")
    pair.make_older("ipynb")
    pair.edit("py", "x = 2", "x = 1")
    with pytest.raises(ValueError, match="both may have been edited"):
        pair.store()


@pytest.mark.parametrize(("edited", "older"), [("py", "py"), ("ipynb", "ipynb")])
def test_make_lab_opens_the_edit(pair, edited, older):
    pair.edit(edited, "Title", "Mine")
    pair.make_older(older)
    lab.bring_in_step()
    pair.save_in_jupyterlab("x = 2")
    assert pair.both_hold("Mine")


def test_jupyterlab_and_the_tools_write_the_same_script():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["jupytext"]
    assert SCRIPT.items() <= settings.items()


@pytest.mark.parametrize("edited", ["py", "ipynb"])
def test_make_address_reaches_both_files_and_keeps_an_edit(pair, edited, monkeypatch):
    pair.edit(edited, "x = 1", "x = 2")
    monkeypatch.setattr("sys.argv", ["address", "some-one/a.book"])
    address.main()
    pair.edit(edited, "x = 2", "x = 3")
    monkeypatch.setattr(first_cell, "CELL", f"{CELL}\nnewer = 1")
    pair.store()
    assert all(map(pair.both_hold, (URL, "x = 3", "newer = 1")))


def test_the_first_cell_is_added_once_before_any_other_code(pair):
    pair.edit("py", "# %% [markdown]", "# %%\nearly = 1\n\n# %% [markdown]")
    pair.store()
    code = [cell.source for cell in read(pair.py).cells if cell.cell_type == "code"]
    assert code[1:] == ["early = 1", "x = 1"]
    assert first_cell.fingerprint(code[0]) == first_cell.fingerprint(CELL)


def test_an_emptied_first_cell_comes_back(pair):
    cells = inputs(read(pair.py))
    pair.edit("py", cells[1][1], "")
    pair.store()
    assert [cell[2:] for cell in inputs(read(pair.py))] == [cell[2:] for cell in cells]
    assert pair.both_hold("import subprocess")


def test_the_first_cell_of_an_earlier_release_is_replaced(pair):
    pair.ipynb.unlink()
    pair.py.write_bytes((ROOT / "tests" / "data" / "released_first_cell.txt").read_bytes())
    assert [cell.source for cell in load(pair.py).notebook.cells] == [CELL]


@pytest.mark.parametrize("edited", ["py", "ipynb"])
def test_an_edit_inside_the_first_cell_is_kept_with_a_word(pair, edited, capsys):
    pair.edit(edited, "import subprocess", "import subprocess, mine")
    for _ in range(2):
        pair.store()
        assert "keeping   the edited first cell of notebooks/1_mine.py" in capsys.readouterr().out
    assert pair.both_hold("subprocess, mine")


def test_edits_to_the_first_cell_and_to_its_source_stop(pair, monkeypatch):
    pair.edit("py", "import subprocess", "import subprocess, mine")
    monkeypatch.setattr(first_cell, "CELL", f"{CELL}\nnewer = 1")
    with pytest.raises(ValueError, match=r"both in notebooks/1_mine.py and in tools/first_cell.py"):
        pair.store()
