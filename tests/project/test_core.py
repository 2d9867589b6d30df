"""The core stands without reversedq/beyond."""

import shutil

from tests.helpers import ROOT, python

TABLE_AND_FIGURE = """
import reversedq as rq
from matplotlib.figure import Figure

results = rq.paper.LOCK.run(seeds=2, episodes=20)
rq.plot_curves(results, Figure().subplots())
print(rq.__file__, rq.score_table(results, rq.paper.LOCK.published))
rq.run(rq.Lock(), "psrl", episodes=1)
"""


def test_the_papers_table_and_figure_need_nothing_beyond(tmp_path):
    left_out = shutil.ignore_patterns("beyond", "__pycache__")
    copy = shutil.copytree(ROOT / "reversedq", tmp_path / "reversedq", ignore=left_out)
    script = "import os; os.environ['NUMBA_DISABLE_JIT'] = '1'" + TABLE_AND_FIGURE
    done = python("-c", script, cwd=tmp_path)
    assert done.stdout.startswith(str(copy)), done.stderr
    assert "RandomizedQ-Backward" in done.stdout
    assert "ValueError: this is none of the paper's learners" in done.stderr
