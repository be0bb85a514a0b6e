"""Links and scenario files whose pages are recorded."""

import json
from functools import cache
from pathlib import Path
from urllib.parse import parse_qs

import data
from tests.release.matching import plain
from tests.release.reading import figures, run_with, settle, views_of
from tests.ui.harness import open_page

PAGES = ("portfolio", "frontier", "sparsity", "bounds", "search", "backtest")
P1 = "model=min-risk&target=12&gamma=0.25&beta=1.5"
EVERYTHING = (
    f"{P1}&max_assets=4&min_assets=2&long_only=true&always=KO&never=UNH&never=GE&screen=true"
    "&risk_free=2&covariance=ledoit-wolf&units=period"
)
# A tab that a release had on one page, and the page and tab where it is now.
MOVED = {"bounds": ("search", "Warm start")}
# With "#tabs", every tab of the page is opened, and every view behind a switch in it.
LINKS = [
    *(f"{page}?#tabs" for page in (*PAGES, "data") if page != "search"),
    "search?",  # its second tab shows timings
    *(f"{page}?{EVERYTHING}" for page in PAGES),
    *(f"{page}?{P1}#tabs" for page in ("sparsity", "bounds")),
    "portfolio?model=max-return&risk_budget=10&gamma=0.3&beta=0.1&units=year",
    "portfolio?model=min-risk",
    "portfolio?max_assets=3",
    "portfolio?min_assets=9&covariance=oas",
    "portfolio?long_only=1&screen=false&covariance=exponential",
    "portfolio?gamma=0.7&screen=true&covariance=sample",
    "portfolio?gamma=3&risk_free=2",
    "portfolio?gamma=nan&colour=red&never=NOPE&beta=1",
    "sparsity?long_only=true&gamma=0.3&beta=0.1&never=GE&never=AMD",
]
SCENARIOS = ("other data", "the sample")
FUND = "long_only=true&fully_invested=true&max_weight=30&risk_budget=20&gamma=0.2&max_assets=6"
# As 7ce20ec wrote them: sectors with current weights, and shares with cash.
WEIGHTS, SHARES = (
    "eNqLrlZKLC5OLVGyUvL2V9JRKk5NLskvAvKCSxILclKLrRX8c1KA4smlRUWpeSXx5amZ6RlA1SYGega1OgjN7q7I"
    "miF6chMr4OoNjfRMMU0xMkU1xTfYLQTZnJDU5AyQQZl5cC1AHZjmGKOZE-rngWyMR2piTkmGErIKH59IbCpiAXuD"
    "VxA",
    "eNqLrlZKLC5OLVGyUvL2V9JRKs5ILEotVrIyNjDQM6jVQci6uyLJGpqiyYb6eSBJG6HJJicWZyBJmxqADY8FAApHJN0",
)
MANDATED_LINKS = [
    f"portfolio?{FUND}&max_turnover=120&max_group=45&asset_table={WEIGHTS}",
    f"portfolio?{FUND}&trade_cost=50&asset_table={SHARES}",
    "portfolio?model=min-risk&least_risk=true&benchmark=SP500&long_only=true&max_assets=3",
    "portfolio?uncertainty=diagonal&max_assets=4",
    "portfolio?uncertainty=box&model=min-risk",
    "portfolio?long_only=true&fully_invested=true&max_weight=20",
]
MANDATED_SCENARIOS = ("version 2", "version 3")


@cache
def _short_sample():
    return data.load_sample(start="2021-06-01")


def follow(link):
    address, _, tabs = link.partition("#")
    page, query = address.split("?")
    app = open_page(
        page, table=_short_sample() if page == "backtest" else None, url=parse_qs(query)
    )
    shown = figures(settle(app))
    if tabs:
        for _ in views_of(app, page):
            shown += [each for each in figures(app) if each not in shown]
    if tabs and page in MOVED:
        other, label = MOVED[page]
        state = {f"{other} tab": label}
        there = settle(run_with(open_page(other, url=parse_qs(query)), state), state)
        shown += [each for each in figures(there) if each not in shown]
    return {"figures": plain(shown), "warnings": len(app.warning), "failed": bool(app.error)}


def restore(saved_with):
    version = saved_with[-1] if saved_with in MANDATED_SCENARIOS else 1
    file = f"scenario_v{version}.json"
    content = json.loads(Path(__file__).with_name(file).read_text())
    if saved_with == "other data":
        content["data"]["digest"] = "0" * 64
    app = open_page(url={})
    app.sidebar.file_uploader[0].upload("scenario.json", json.dumps(content).encode()).run()
    shown = figures(settle(app))
    return {"figures": plain(shown), "warnings": len(app.warning), "failed": bool(app.error)}
