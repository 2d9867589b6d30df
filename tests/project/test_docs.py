"""The README and the manual against what they describe."""

import re
import shlex

import nbformat
import pytest
import yaml

import reversedq as rq
from reversedq import cli
from reversedq.beyond import LEARNERS
from reversedq.learners.readings import READINGS, SWITCHES
from tests.helpers import ROOT
from tools.notebooks import SOURCES, defaults, first_figure, read, select


def text(name):
    return (ROOT / name).read_text(encoding="utf-8")


def stored_output(word):
    cells = nbformat.read(select([word])[0].with_suffix(".ipynb"), as_version=4).cells
    found = [output.get("data", {}) for cell in cells for output in cell.get("outputs", [])]
    return " ".join(
        " ".join(d.get("text/markdown", d.get("text/plain", "")) for d in found).split()
    )


def test_the_readmes_table_is_the_reports():
    rows = re.findall(r"^\| `(\w+)` \|[^|]+\|(.*)", text("README.md"), re.M)
    assert [name for name, _ in rows] == list(rq.paper.READINGS)
    for name, counts in rows:
        assert " ".join([name, *counts.replace("|", " ").split()]) in stored_output("report")


@pytest.mark.parametrize(
    ("chapter", "pattern"),
    [
        ("welcome", r"\d+ to RandomizedQ's \d+ on the lock, and \d+ to its \d+ on the chain"),
        ("welcome", r"within \d+ points of a tuned ReversedQ"),
        ("welcome", r"it scores \d+, where the paper's scores \d+\.\d"),
        ("report", r"to the letter, ReversedQ still beats the baseline, but only by \S+ points"),
    ],
)
def test_the_readmes_figures_are_the_books(chapter, pattern):
    assert re.search(pattern, stored_output(chapter))[0] in " ".join(text("README.md").split())


def test_the_readmes_advice_is_the_books():
    (advice,) = re.findall(r"^\| If \| Pick \|\n(?:\|.*\n)+", text("README.md"), re.M)
    assert advice in text("notebooks/13_peers.py")


def test_the_readme_and_the_command_name_the_reports_seeds():
    report = defaults(read(select(["report"])[0]))
    for page in ("README.md", "reversedq/cli/reproduce.py"):
        assert f"--seeds {report['lock_seeds']} {report['seeds']}" in text(page)


def test_the_readmes_picture_is_the_welcome_pages():
    welcome = select(["welcome"])[0].with_suffix(".ipynb").read_bytes()
    (path,) = re.findall(r"!\[[^]]+\]\((.+?)\)", text("README.md"))
    assert (ROOT / path).read_bytes() == first_figure(welcome)


def test_the_readmes_links_lead_somewhere():
    links = re.findall(r"\]\((?!http)(.+?)\)", text("README.md"))
    assert "book/playground.md" in links
    assert [link for link in links if not (ROOT / link).exists()] == []


def test_the_readmes_example_is_five_lines_that_run(capsys):
    (example,) = re.findall(r"```python\n(.*?)```", text("README.md"), re.S)
    assert len(example.splitlines()) == 5
    exec(example, {})
    assert "ReversedQ" in capsys.readouterr().out


@pytest.mark.parametrize("page", ["README.md", "book/command_line.md"])
def test_the_example_commands_parse(page):
    lines = re.findall(r"^reversedq (.*)", text(page), re.M)
    assert {cli.build_parser().parse_args(shlex.split(line)).command for line in lines} == {
        "run",
        "reproduce",
    }


def test_the_manual_leaves_nothing_out():
    flags = set(re.findall(r'add\(\s*"(--[\w-]+)"', text("reversedq/cli/__init__.py")))
    expected = {
        "book/command_line.md": [f"`{name}`" for name in (*flags, *LEARNERS, *READINGS)],
        "book/rerunning.md": [f"`{name}`" for s in SOURCES for name in defaults(read(s))],
        "notebooks/11_open_points.py": [f"`{name}`" for name in SWITCHES],
    }
    documented = re.findall(r"auto(?:class|function):: (?:reversedq\.)?(\w+)", text("book/api.md"))
    assert set(rq.__all__) <= set(documented)
    for page, names in expected.items():
        assert [name for name in names if name not in text(page)] == [], page


def test_conda_and_plain_commands_do_what_make_does():
    makefile = text("Makefile")
    pip = yaml.safe_load(text("environment.yml"))["dependencies"][-1]["pip"]
    assert " ".join(pip) in makefile.replace("'", "")
    recipe = re.search(r"^test:.*\n((?:\t.*\n)+)", makefile, re.M)[1]
    assert recipe.replace("\t$(BIN)/", "") in text("book/rerunning.md")
