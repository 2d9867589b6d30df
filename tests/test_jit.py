"""numba's cache, on a copy of the package."""

import os
import shutil

import pytest

from tests.helpers import ROOT, python

SCRIPT = (
    "import reversedq as rq; agent = rq.Agent(1, 1, 1, 'ucbvi'); agent.learn([0, 0], [0], [0.25])\n"
    "print(rq.__file__, agent.Q.item())"
)


@pytest.fixture
def copy(tmp_path):
    ignore = shutil.ignore_patterns("__pycache__")
    return shutil.copytree(ROOT / "reversedq", tmp_path / "reversedq", ignore=ignore)


def value(copy, **variables):
    environment = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"} | variables
    done = python("-c", SCRIPT, cwd=copy.parent, env=environment)
    assert done.stdout.startswith(str(copy)), done.stderr
    return float(done.stdout.split()[-1])


def test_an_edit_reaches_cached_callers_in_other_files(copy):
    assert value(copy) == 1.25
    assert list(copy.rglob("ucbvi.learn*.nbi"))
    bonus = copy / "learners" / "ucbq.py"
    bonus.write_text(bonus.read_text().replace("return min(1 /", "return 2 * min(1 /"))
    assert value(copy) == 2.25


def test_it_runs_where_no_cache_can_be_written(copy):
    """A file in each cache folder's place stops even root, whom permissions do not."""
    for folder in (copy, copy / "learners"):
        (folder / "__pycache__").touch()
    nowhere = str(copy / "__pycache__")
    assert value(copy, HOME=nowhere, XDG_CACHE_HOME=nowhere) == 1.25
    assert not list(copy.parent.rglob("*.nbi"))
