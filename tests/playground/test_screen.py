"""The playground and the live figures in the built book."""

import json
import re

import pytest
from playwright.sync_api import expect

from book._ext.page_scripts import SCENES
from tests.helpers import ROOT
from tests.playground.helpers import BUILT, go_to, settle
from tests.site.browser import SCREENS, SITE, faults

pytestmark = pytest.mark.site

# The first screen's height, and what it must hold.
FIRST = {
    "desktop": (720, ".buttons, canvas, .score, .chart"),
    "phone": (844, ".buttons, canvas, .score"),
}
UNNEEDED = re.compile(r"(fontawesome|searchindex)\.js")
PIXELS = "(all) => all.map((canvas) => canvas.toDataURL())"


def asked_for(page):
    """The live figures that a built page's notebook names."""
    notebook = ROOT / page.relative_to(SITE).with_suffix(".ipynb")
    cells = json.loads(notebook.read_bytes())["cells"] if notebook.exists() else []
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    notes = [output.get("metadata", {}).get("image/png", {}) for output in outputs]
    return {each["live"] for each in notes if "live" in each}


def test_a_page_loads_only_what_it_needs_and_every_scene_is_used():
    used = set()
    for page in SITE.rglob("*.html"):
        text, names = page.read_text(encoding="utf-8"), asked_for(page)
        loaded = set(re.findall(r"_static/(live/scenes/\w+\.js)", text))
        assert loaded == {SCENES[name] for name in names}, page.name
        playground = page.name == "playground.html"
        assert ("_static/playground/" in text) == playground, page.name
        assert ("_static/shared/" in text) == (playground or bool(names)), page.name
        used |= names
    assert used == set(SCENES)


def test_the_playground_is_sound_and_in_view_and_follows_the_theme(page):
    height, wanted = FIRST["phone" if page.viewport_size == SCREENS["phone"] else "desktop"]
    page.set_viewport_size(page.viewport_size | {"height": height})
    page.emulate_media(reduced_motion="reduce", color_scheme="light")
    page.route(UNNEEDED, lambda route: route.fulfill(body=""))
    page.goto(f"{BUILT}?problem=lock")
    go_to(page, 500)
    cut = page.locator(".playground").evaluate(
        """(root, wanted) => [...root.querySelectorAll(wanted)].filter((each) => {
            const { bottom, right } = each.getBoundingClientRect();
            return bottom + scrollY > innerHeight || right > innerWidth;
        }).map((each) => each.outerHTML.slice(0, 60))""",
        wanted,
    )
    assert cut == []
    assert faults(page) == {}

    settle(page)
    light = page.locator("canvas").evaluate_all(PIXELS)
    page.emulate_media(color_scheme="dark")
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    settle(page)
    assert set(page.locator("canvas").evaluate_all(PIXELS)).isdisjoint(light)
