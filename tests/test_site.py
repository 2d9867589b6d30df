"""The built book in a real browser, from its files, with the network blocked."""

import os
import re
import shutil
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.helpers import ROOT

pytestmark = pytest.mark.site

SITE = ROOT / "_build" / "html"
PAGES = re.findall(r"(?:root|file): (\S+)", (ROOT / "_toc.yml").read_text())
SCREENS = {"desktop": {"width": 1366, "height": 900}, "phone": {"width": 375, "height": 700}}
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="module")
def browser():
    named = os.environ.get("CHROMIUM")
    program = shutil.which(named or "chromium")
    if not program and not named:
        pytest.skip("no chromium on the path, so the book was not checked in a browser")
    assert program, f"CHROMIUM names {named!r}, which is not a program"
    assert (SITE / "index.html").exists(), "build the book first: make book"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=FLAGS)


@pytest.fixture(params=SCREENS)
def page(browser, request):
    """A page that fails its test on a script's error, or on a failed or blocked request."""
    context = browser.new_context(viewport=SCREENS[request.param], offline=True)
    context.route(re.compile("^(?!file:)"), lambda route: route.abort())
    opened, trouble = context.new_page(), []
    opened.on("pageerror", lambda error: trouble.append(error.message))
    opened.on("requestfailed", lambda request: trouble.append(request.url))
    yield opened
    found = list(trouble)
    context.close()
    assert found == []


def visit(page, name):
    page.goto((SITE / f"{name}.html").as_uri())
    page.evaluate(
        "async () => { await window.MathJax?.startup?.promise; await document.fonts.ready }"
    )


def faults(page):
    """What is wrong with the open page, by kind."""
    found = page.evaluate(Path(__file__).with_name("page_faults.js").read_text())
    found["broken link"] = []
    for link in map(urlsplit, found.pop("links")):
        if link.scheme == "file":
            target = Path(url2pathname(link.path))
            if not target.is_file() or (
                link.fragment
                and f'id="{unquote(link.fragment)}"' not in target.read_text(encoding="utf-8")
            ):
                found["broken link"].append(link.geturl())
    return {kind: cases for kind, cases in found.items() if cases}


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_sound(page, name):
    visit(page, name)
    assert faults(page) == {}


@pytest.mark.parametrize(
    ("html", "kind"),
    [
        ('<a href="#nowhere">a</a>', "broken link"),
        ('<img src="data:," alt="A picture of nothing.">', "broken image"),
        (r"<p>the rate \eta</p>", "raw markup"),
        ("<p>from $x$ on</p>", "raw markup"),
        (r'<span class="math">\(\nosuch\)</span>', "failed TeX"),
        (r'<span class="math">\(x^a^b\)</span>', "failed TeX"),
        ('<div class="output traceback">Error</div>', "error output"),
        ('<div style="width: 3000px">wide</div>', "sideways scroll"),
    ],
)
def test_each_fault_is_noticed(page, html, kind):
    visit(page, "notebooks/01_setting")
    page.locator("article.bd-article").evaluate(
        "(article, html) => { article.insertAdjacentHTML('beforeend', html);"
        "return MathJax.typesetPromise([article.lastElementChild]) }",
        html,
    )
    assert kind in faults(page)


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_figures_keep_their_colours(page, theme):
    page.emulate_media(color_scheme=theme)
    visit(page, PAGES[0])
    expect(page.locator("html")).to_have_attribute("data-theme", theme)
    expect(page.locator("article figure img")).to_have_css("filter", "none")


def test_the_menu(page):
    visit(page, PAGES[0])
    link = page.locator(".bd-docs-nav").get_by_role("link", name="The replication report")
    if page.viewport_size == SCREENS["phone"]:
        expect(link).not_to_be_in_viewport()
        page.locator(".primary-toggle:visible").click()
    link.click()
    expect(page.locator("article h1")).to_contain_text("The replication report")
    page.wait_for_load_state()


def test_the_search(page):
    visit(page, PAGES[0])
    page.locator(".search-button:visible, .search-button-field:visible").last.click()
    page.locator("input[name=q]:visible").fill("sawtooth")
    page.keyboard.press("Enter")
    page.locator("#search-results a", has_text="Update and restart timing").first.click()
    expect(page.locator("article h1")).to_contain_text("Update and restart timing")
    page.wait_for_load_state()


def test_the_stepper(page):
    visit(page, "notebooks/05_algorithm")
    stepper = page.locator(".stepper")
    story, cells = stepper.locator(".story"), stepper.locator("[data-cell]")
    expect(stepper.locator(".back")).to_be_disabled()
    at_first = cells.all_inner_texts()
    while "Line 21, learning from step 3" not in story.inner_text():
        stepper.locator(".next").click(timeout=2000)
    old, new = re.search(r"N goes from (\d+) to (\d+)", story.inner_text()).groups()
    changed = stepper.locator("td.changed")
    expect(changed).to_have_text(new)
    cell = stepper.locator(f'[data-cell="{changed.get_attribute("data-cell")}"]')
    stepper.locator(".back").click()
    expect(cell).to_have_text(old)
    stepper.locator("input").fill("0")
    assert cells.all_inner_texts() == at_first
