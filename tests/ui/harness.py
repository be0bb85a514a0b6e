"""Run a page without a browser."""

import json
import time
from pathlib import Path
from unittest import mock

import plotly.graph_objects as go
from streamlit.testing.v1 import AppTest

from benchmarks.dashboard_server import compile_searches
from sparse_frontier.charts.report import Findings, html_report
from sparse_frontier.engine.analysis import CurvedFrontier
from sparse_frontier.study.evidence.own_size import Untested
from sparse_frontier.study.options import Choices
from sparse_frontier.study.posing.frontiers import exact_frontier
from sparse_frontier.study.sharing.link import read_link

APP = Path(__file__).resolve().parents[2] / "app.py"
COMPILE_TIMEOUT = 600


def open_page(name="portfolio", table=None, url=None, **choices):
    """The page after one run. `choices` are fields of `Choices`, so figures are per year."""
    compile_searches()
    app = AppTest.from_file(APP, default_timeout=COMPILE_TIMEOUT)
    if table is not None:
        app.session_state["table"] = table
    if url is None:
        app.session_state["choices"] = Choices(**choices)
    else:
        app.query_params.update(url)
    app.switch_page(f"pages/{name}.py").run()
    assert not app.exception, app.exception
    return app


def charts(app):
    """The page's figures, put through the validation that the app skips."""
    return [go.Figure(json.loads(chart.proto.spec)) for chart in app.get("plotly_chart")]


def messages(app):
    """Every error, warning and note on the page, without Markdown's escapes."""
    shown = [*app.error, *app.warning, *app.info]
    return " ".join(element.value for element in shown).replace("\\", "").replace("\u2060", "")


def control(app, name):
    """The sidebar's widget for a field of `Choices`, or its slider, such as "beta_slider"."""
    return next(
        each for each in app.sidebar if str(getattr(each, "key", "")).startswith(f"{name}-")
    )


def eventually(condition):
    """It rests longer than it looks, since running a page takes Python's lock from the worker."""
    start = looked = time.monotonic()
    while not condition():
        assert time.monotonic() < start + COMPILE_TIMEOUT
        time.sleep(min(0.005 + 3 * (time.monotonic() - looked), 1))
        looked = time.monotonic()


def read_parameters(parameters):
    opened = read_link(parameters)
    return opened.choices, opened.problems


def report_without_evidence(view, portfolio):
    """The report, but for the parts that take many fits."""
    frontiers = (CurvedFrontier(view.market),) * 2 if view.per_goal else exact_frontier(view)
    return html_report(view, portfolio, Findings(Untested("skipped"), frontiers, "", ""))


def report_of(app):
    """What a click on the Portfolio page's Report button downloads."""
    built = []

    def download_button(label, build, *_, **__):
        built.append((label, build))

    with mock.patch("streamlit.download_button", download_button):
        app.switch_page("pages/portfolio.py").run()
    return dict(built)["Report"]()
