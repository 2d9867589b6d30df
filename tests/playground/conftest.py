"""The scripts without the book around them, since its theme costs more than most tests do."""

import json

import pytest

from book._ext.page_scripts import PLAYGROUND_PAGE
from tests.playground.helpers import bare_page, source

NO_WAITING = "<script>const later = setTimeout; window.setTimeout = (act) => later(act);</script>"


@pytest.fixture(scope="module")
def scripts(browser):
    """Call a JavaScript function among the scripts. JSON is much quicker than Playwright's form."""
    page = browser.new_page(offline=True)
    page.add_script_tag(content=source())

    def call(function, argument=None):
        wrapped = f"(text) => JSON.stringify(({function})(JSON.parse(text)) ?? null)"
        return json.loads(page.evaluate(wrapped, json.dumps(argument)))

    yield call
    page.close()


@pytest.fixture(scope="module")
def bare(tmp_path_factory):
    """An empty page that has the playground's scripts, and writes its address without a wait."""
    return bare_page(tmp_path_factory.mktemp("bare"), PLAYGROUND_PAGE, NO_WAITING)
