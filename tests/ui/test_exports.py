import csv
import io
from html.parser import HTMLParser

import pandas as pd
import pytest

from sparse_frontier.data import ReturnsTable, simulate_market
from sparse_frontier.engine import estimate_market, sharpe_path
from sparse_frontier.engine.analysis.suggestion import suggest
from sparse_frontier.engine.market import Estimator
from sparse_frontier.study.options import Choices
from sparse_frontier.study.posing.problems import build_problem
from sparse_frontier.study.posing.settling import settle
from sparse_frontier.study.posing.view import read_view
from sparse_frontier.study.tables.portfolio import holdings_table
from sparse_frontier.ui.components.csv_export import csv_bytes
from tests.ui.harness import report_without_evidence

NAMES = ("=1+1", "<b>x</b>", "</script><b>y", " @SUM(A1)")


def view_of(**choices):
    returns = simulate_market(4, 300).returns
    table = ReturnsTable(NAMES, returns, None, 252, notes=("<b>note</b>",), title="<b>title</b>")
    market = estimate_market(returns, NAMES, periods_per_unit=252)
    chosen = Choices(**choices).filled(suggest(market))
    problem = build_problem(Estimator(periods_per_unit=252), market, chosen, table)
    path = sharpe_path(market, problem.constraints)
    return read_view(settle(table, chosen), problem, path)


def rows_of(frame):
    return list(csv.reader(io.StringIO(csv_bytes(frame).decode("utf-8-sig"))))


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        if self.lasttag != "script":
            self.text.append(data)


def test_csv_keeps_text_as_text_and_numbers_as_numbers():
    frame = pd.DataFrame({"=head": ["-A", "\t+1", 'a;"b"\n=c'], "β": [-1 / 3, 2e-17, None]})
    assert rows_of(frame) == [
        ["'=head", "β"],
        ["'-A", repr(-1 / 3)],
        ["'\t+1", "2e-17"],
        ['a;"b"\n=c', ""],
    ]


def test_weights_download_holds_every_digit():
    view = view_of(beta=0.0)
    rows = rows_of(holdings_table(view.portfolio, view.units))[1:]
    assert {row[0] for row in rows} == {"'=1+1", "<b>x</b>", "</script><b>y", "' @SUM(A1)"}
    assert [float(row[1]) for row in rows] == [100 * x for x in view.portfolio.holdings.values()]
    assert sum(float(row[2]) for row in rows) == pytest.approx(100)


def test_report_is_self_contained_and_shows_names_as_text():
    view = view_of(beta=0.0, always=NAMES[1:2])
    page = Page(report_without_evidence(view, view.portfolio))
    assert not [tag for tag, given in page.tags if tag == "b" or {"src", "href"} & set(given)]
    assert {*NAMES[:3], "<b>note</b>", "Always hold", "proven optimal"} <= set(page.text)
    assert sum(given.get("class") == "plotly-graph-div" for _, given in page.tags) == 3


@pytest.mark.parametrize("choices", [{"beta": 1e6}, {"never": NAMES}])
def test_report_of_all_cash(choices):
    view = view_of(**choices)
    assert "100.0%" in Page(report_without_evidence(view, view.portfolio)).text
