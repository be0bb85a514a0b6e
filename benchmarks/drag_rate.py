"""How often the page follows a slider that is dragged in Chromium, on the sample.

    python -m benchmarks.drag_rate

It counts the changes of the cards and of the chart, from the moment that the slider is grabbed.
Many stops of β share a portfolio, and without a mandate γ leaves the weights as they are.
A share compares a chart's rate with the higher of Portfolio's two, for the same slider.
"""

import argparse
import time

from playwright.sync_api import Page, sync_playwright

from benchmarks.chromium import find_chromium, grab, launch, new_page, track, visit
from benchmarks.dashboard_server import running_dashboard
from benchmarks.machine import describe_machine

SECONDS, SWEEP = 6.0, 1.5
MANDATE = "?long_only=true&fully_invested=true&min_weight=2&max_weight=20"
# The part of the track to sweep is where there is a portfolio, and where it changes.
CASES = [
    ("β", "", "beta", 0.05, 0.85),
    ("β on Sparsity", "sparsity", "beta", 0.05, 0.85),
    ("T", "", "risk_budget", 0.1, 0.9),
    ("T on Frontier", "frontier", "risk_budget", 0.1, 0.9),
    ("γ", "", "gamma", 0.05, 0.7),
    ("target", "?model=min-risk", "target", 0.1, 0.9),
    ("γ under a mandate", MANDATE, "gamma", 0.05, 0.7),
]
# Each of these is measured against the same slider on Portfolio, just before it.
MEASURED_AGAINST = {"β on Sparsity": "β", "T on Frontier": "T"}
TARGET_SHARE = 0.8
# Once a frame, so that only what was painted counts.
COUNT_CHANGES = """() => {
    const main = document.querySelector("[data-testid=stMain]");
    const cards = main.getElementsByClassName("stMetric");
    const plots = main.getElementsByClassName("js-plotly-plot");
    const parts = {
        cards: () => Array.from(cards, card => card.textContent).join(),
        chart: () => plots[0]?._fullLayout && JSON.stringify(plots[0].data.map(t => [t.x, t.y])),
    };
    const last = Object.fromEntries(Object.entries(parts).map(([part, read]) => [part, read()]));
    const changes = (window.changes = {cards: 0, chart: 0});
    (function look() {
        for (const [part, read] of Object.entries(parts)) {
            const now = read();
            if (now && now !== last[part]) { last[part] = now; changes[part]++; }
        }
        requestAnimationFrame(look);
    })();
}"""


def sweep(page: Page, name: str, left: float, right: float) -> dict[str, float]:
    """Changes a second, with the button held down throughout."""
    grab(page, name)
    page.evaluate(COUNT_CHANGES)
    start, width, height = track(page, name)
    started = time.monotonic()
    while (elapsed := time.monotonic() - started) < SECONDS:
        place = left + (right - left) * abs(elapsed / SWEEP % 2 - 1)
        page.mouse.move(start + place * width, height)
        time.sleep(0.03)
    changes = page.evaluate("window.changes")
    page.mouse.up()
    return {part: count / elapsed for part, count in changes.items()}


def describe(title: str, rates: dict[str, dict[str, float]]) -> str:
    """A case's line, from the rates measured so far."""
    own = rates[title]
    if title not in MEASURED_AGAINST:
        return f"cards {own['cards']:.1f}, chart {own['chart']:.1f}"
    portfolio = max(rates[MEASURED_AGAINST[title]].values())
    if portfolio == 0:
        return f"chart {own['chart']:.1f}, but Portfolio never followed"
    share = own["chart"] / portfolio
    verdict = "meets" if share >= TARGET_SHARE else "misses"
    return f"chart {own['chart']:.1f}, {share:.0%} of Portfolio's: {verdict} {TARGET_SHARE:.0%}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shares", action="store_true", help="only the cases that give a share")
    args = parser.parse_args()
    paired = {*MEASURED_AGAINST, *MEASURED_AGAINST.values()}
    cases = [case for case in CASES if case[0] in paired or not args.shares]
    rates: dict[str, dict[str, float]] = {}
    print(describe_machine())
    with sync_playwright() as playwright, running_dashboard() as server:
        if find_chromium(playwright) is None:
            raise SystemExit("This needs Chromium: run `playwright install chromium`.")
        browser = launch(playwright)
        for title, address, name, left, right in cases:
            page = new_page(browser)
            visit(page, f"{server.url}/{address}")
            page.locator(".js-plotly-plot").first.wait_for()
            rates[title] = sweep(page, name, left, right)
            print(f"{title:18} a second: {describe(title, rates)}", flush=True)
            page.context.close()


if __name__ == "__main__":
    main()
