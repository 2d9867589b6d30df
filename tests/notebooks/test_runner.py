"""The script that executes the notebooks, and the claims that they make."""

import os
import re
import shutil

import nbformat
import pytest

from reversedq.beyond import LEARNERS
from reversedq.book import page
from reversedq.book.page import Claims, say
from tests.helpers import ROOT, python
from tools import book
from tools.chapters import load, load_all, select
from tools.common import exit_plainly
from tools.execution import execute, execute_all, faults
from tools.formats import outputs, read, to_ipynb
from tools.parameters import parse_parameters
from tools.record import put_on_record
from tools.warm_up import PAPERS, PEERS, learners_for


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["backward", "-p", "seedz", "3"], "unknown parameter 'seedz'"),
        (["backward", "-p", "seeds", "many"], "seeds takes a value like"),
        (["backward", "-p", "seeds", "0"], "seeds must be"),
        (["backward", "-p", "layout_seed", "2"], "unknown parameter 'layout_seed'"),
        (["nowhere"], "no notebook matches 'nowhere'"),
    ],
)
def test_bad_input_gets_one_line(words, cause, monkeypatch):
    monkeypatch.setattr("sys.argv", ["book", *words])
    with pytest.raises(SystemExit, match=f"^error: .*{cause}.*$"):
        exit_plainly(book.main)


def test_ordinary_spellings():
    assert [source.stem for source in select(["Open Points"])] == ["11_open_points"]


def with_parameters(folder, code):
    (folder / "1_mine.py").write_text(f'# %% tags=["parameters"]\n{code}\n')
    return load(folder / "1_mine.py")


@pytest.mark.parametrize(
    ("code", "typed", "value"),
    [
        ("lock_seeds = 5", ("Lock-Seeds", "3"), {"lock_seeds": 3}),
        ("extra: int = 3", ("extra", "0"), {"extra": 0}),
        ("lo, hi = 1, 2", ("hi", "5"), {"hi": 5}),
        ("import math\nrate = 1 / math.e", ("rate", "0.5"), {"rate": 0.5}),
        ("a = b = True", ("b", "false"), {"b": False}),
        ("sizes = (1, 2)", ("sizes", "3, 4"), {"sizes": [3, 4]}),
        ("cap = None", ("cap", "7"), {"cap": 7}),
        ("reading = 'calibrated'", ("reading", "Literal"), {"reading": "literal"}),
    ],
)
def test_any_assignment_makes_a_parameter(tmp_path, code, typed, value):
    assert parse_parameters([typed], [with_parameters(tmp_path, code)]) == {"1_mine": value}


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("reading = 'calibrated'", "unknown reading 'mine'"),
        ("reading = np.pi", "1_mine does not run by itself: NameError"),
    ],
)
def test_parameters_stand_in_the_way_only_when_one_is_set(tmp_path, code, cause):
    chapters = [with_parameters(tmp_path, code)]
    assert parse_parameters([], chapters) == {}
    with pytest.raises(ValueError, match=cause):
        parse_parameters([("reading", "mine")], chapters)


def test_the_peers_are_compiled_only_for_chapters_that_share_them():
    assert learners_for(["setting", "report", "fourth_change", "peers"]) == PAPERS
    assert learners_for(["peers", "lean_q"]) == PAPERS + PEERS
    assert {type(LEARNERS[name]) for name in PAPERS + PEERS} == set(map(type, LEARNERS.values()))


def test_the_contents_and_the_chapters_must_agree(tmp_path, monkeypatch):
    monkeypatch.setattr(book, "ROOT", tmp_path)
    monkeypatch.setattr(book, "SOURCES", [tmp_path / "1_old.py", tmp_path / "2_new.py"])
    (tmp_path / "_toc.yml").write_text("root: notebooks/1_old.ipynb # notebooks/2_new\n")
    assert book.check_contents() == ["2_new has no page, since _toc.yml does not list it."]
    (tmp_path / "_toc.yml").write_text("root: notebooks/mine\n")
    with pytest.raises(ValueError, match="notebooks/mine, which is no chapter"):
        book.check_contents()


@pytest.mark.notebooks
def test_papermill_sets_parameters_and_runs_in_an_empty_folder(tmp_path):
    parameters = {"01_setting": {"seeds": 1, "lock_seeds": 1}}
    (done,) = execute_all(load_all(select(["setting"])), parameters, tmp_path)
    assert faults([done]) == []
    shown = outputs(done.notebook)
    assert "Mean of 1 seeds" in str(shown)
    assert "stderr" not in [output.get("name") for output in shown]


@pytest.mark.notebooks
def test_a_chapter_from_the_first_release_still_runs_beside_the_others():
    """It imports from ``support``, and its own claims check its results."""
    chapter = ROOT / "tests" / "data" / "released_chapter.txt"
    done = execute(chapter, read(chapter), {}, ROOT / "notebooks")
    assert done.faults == []
    assert (
        b"The backward pass removes a delay" in to_ipynb(done.notebook).split(b'"text/markdown"')[2]
    )


@pytest.mark.parametrize(("seeds", "strict"), [(5, True), (2, False)])
def test_a_false_claim_is_marked_and_fails_the_build_at_the_defaults(seeds, strict, monkeypatch):
    shown = []
    monkeypatch.setattr(page, "display", lambda data, **notes: shown.append((data, notes)))
    Claims({"seeds": seeds}, seeds=5)(False, "It wins.")
    ((data, notes),) = shown
    assert data["text/markdown"] == "**This run does not support this:** It wins."
    assert notes["metadata"] == {"failed_claim": strict}


CHAPTER = """# %% [markdown]
# # {}

# %%
from reversedq.book.page import Claims, say

Claims({{}})({}, "It wins.")
say("And it goes on.")
"""


@pytest.mark.notebooks
def test_a_reader_gets_a_book_whatever_fails_and_nbval_fails_too(tmp_path):
    for folder in ("book/_ext", "book/_static", "tools"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    for name in ("_config.yml", "book/references.bib"):
        shutil.copy(ROOT / name, tmp_path / name)
    # A copy of the package, without what the main line can do without, and with an edit.
    unneeded = shutil.ignore_patterns("beyond", "__pycache__")
    shutil.copytree(ROOT / "reversedq", tmp_path / "reversedq", ignore=unneeded)
    (tmp_path / "reversedq" / "mine.py").write_text("WORDS = 'From the copy.'")
    toc = "format: jb-book\nroot: notebooks/1_false\nchapters: [file: notebooks/2_broken]"
    (tmp_path / "_toc.yml").write_text(toc)
    (tmp_path / "notebooks").mkdir()
    for name, holds in (("1_false", "False"), ("2_broken", "1 / 0")):
        source = tmp_path / "notebooks" / f"{name}.py"
        source.write_text(CHAPTER.format(name, holds))
        stored = read(source)
        stored.cells[1].execution_count = 1
        stored.cells[1].outputs = [
            nbformat.v4.new_output("display_data", {"text/markdown": text})
            for text in ("It wins.", "And it goes on.")
        ]
        put_on_record(stored, None)
        if name == "1_false":  # edited in the .ipynb alone
            code = "from reversedq.mine import WORDS\nsay(WORDS)"
            stored.cells.append(nbformat.v4.new_code_cell(code))
            links = "[Its code](../reversedq/mine.py) and [its data](data.csv)"
            stored.cells.append(nbformat.v4.new_markdown_cell(links))
            (tmp_path / "notebooks" / "data.csv").write_text("1,2")
        nbformat.write(stored, source.with_suffix(".ipynb"))
    before = {path: path.read_bytes() for path in (tmp_path / "notebooks").iterdir()}

    done = python("-m", "tools.book", cwd=tmp_path, env=os.environ | {"LOKY_MAX_CPU_COUNT": "1"})
    assert done.returncode == 1
    assert "1_false: **This run does not support this:** It wins." in done.stderr
    assert "2_broken: ZeroDivisionError" in done.stderr
    assert "running   1_false" in done.stdout
    assert "1 of 2 left" in done.stdout
    pages = tmp_path / "_build" / "html" / "notebooks"
    false, broken = ((pages / f"{n}.html").read_text("utf-8") for n in ("1_false", "2_broken"))
    assert "This run does not support this:</strong> It wins." in false
    assert "<p>And it goes on.</p>" in false
    assert "<p>From the copy.</p>" in false
    assert re.findall(r"_downloads/\w+/([\w.]+)", false) == ["mine.py", "data.csv"]
    assert "This chapter did not run" in broken
    assert {path: path.read_bytes() for path in (tmp_path / "notebooks").iterdir()} == before

    nbval = ["-m", "pytest", "--nbval", "--nbval-current-env", "notebooks/1_false.ipynb"]
    assert "does not support this" in python(*nbval, cwd=tmp_path).stdout


def test_a_number_stays_with_its_interval(capsys):
    say("It gains 3.1 ± 0.2.")
    assert r"3.1\xa0±\xa00.2" in capsys.readouterr().out
