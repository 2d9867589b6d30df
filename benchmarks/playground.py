"""How long the playground takes over the paper's chain, in the built book."""

import os
import shutil
import statistics

from playwright.sync_api import sync_playwright

from tests.site.browser import FLAGS, SCREENS, SITE

# From a press on Play until the last episode is drawn, with the longest wait between two frames.
RACE = """async () => {
    const play = document.querySelector(".playground .buttons button");
    const frames = [performance.now()];
    play.click();
    while (play.textContent !== "Replay") {
        await new Promise(requestAnimationFrame);
        frames.push(performance.now());
    }
    return [frames.at(-1) - frames[0], Math.max(...frames.slice(1).map((t, i) => t - frames[i]))];
}"""


def playground_seconds(rounds: int = 5) -> tuple[float, float] | None:
    """Median seconds for both learners at full speed, and for the longest frame, in fresh pages.

    None if there is no Chromium, or no built book.
    """
    program = shutil.which(os.environ.get("CHROMIUM") or "chromium")
    built = SITE / "book" / "playground.html"
    if not program or not built.exists():
        return None
    found = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=FLAGS)
        for _ in range(rounds):
            page = browser.new_page(viewport=SCREENS["desktop"], reduced_motion="reduce")
            page.goto(f"{built.as_uri()}?seed=1&speed=full")
            found.append(page.evaluate(RACE))
            page.close()
    whole, frame = (statistics.median(times) / 1000 for times in zip(*found, strict=True))
    return whole, frame
