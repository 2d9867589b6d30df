"""Our own learners' rules were broken into steps, and must still give what they gave."""

import inspect
import json

import pytest

from reversedq.beyond.peers import lean_q, planner
from tests.beyond.peers.released import NAMES, digest
from tests.helpers import ROOT


@pytest.mark.filterwarnings("ignore:this MDP.s moves")
@pytest.mark.parametrize("name", NAMES)
def test_the_same_seed_gives_the_same_bits(name):
    record = json.loads((ROOT / "tests" / "data" / "released-peers.json").read_text())
    assert digest(name) == record[name]


@pytest.mark.parametrize("module", [lean_q, planner])
def test_the_code_that_the_book_shows_fits_its_page(module):
    assert [line for line in inspect.getsource(module).splitlines() if len(line) > 80] == []
