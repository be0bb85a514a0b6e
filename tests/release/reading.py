"""The figures on a page, without the labels and prose around them."""

import base64
import json
import re
import time

import numpy as np
import pandas as pd

from sparse_frontier.ui.background.worker import WORKER
from tests.release.matching import summary


def run_with(app, state):
    """`AppTest` forgets the open tab after each run, so its key is given again."""
    for key, value in dict(state).items():
        app.session_state[key] = value
    return app.run()


def views_of(app, page):
    """Open each tab, and each position of any switch inside it. Yields its label and state."""
    for label in [tab.label for tab in app.tabs]:
        opened = {f"{page} tab": label}
        settle(run_with(app, opened), opened)
        tab = next((tab for tab in app.tabs if tab.label == label), None)
        switches = [] if tab is None else tab.get("button_group")
        positions = [(x.key, each) for x in switches for each in x.options if each != x.value]
        yield label, opened
        for key, position in positions:
            state = opened | {key: position}
            settle(run_with(app, state), state)
            yield position, state


def settle(app, state=()):
    """The page once its search has ended, however busy the machine is."""
    drawn_at_rest = False
    for _ in range(600):
        assert not app.exception, app.exception
        testing = not drawn_at_rest and any(
            card.proto.delta_description == "fits not proven" for card in app.metric
        )
        if not (testing or app.get("progress")) and all(card.value != "…" for card in app.metric):
            return app
        time.sleep(0.1)
        was_idle = WORKER.idle  # or else the last fit may end just after the page has read it
        run_with(app, state)
        drawn_at_rest = was_idle and WORKER.idle
    raise AssertionError("The page's search never ended.")


def figures(app):
    """Each metric, table column and chart series: names as text, and numbers as their summary."""
    found = [metric.value for metric in app.metric] + [_series(each) for each in _columns(app)]
    return [each for i, each in enumerate(found) if each is not None and each not in found[:i]]


def numbers(app):
    """Every number in the page's tables and charts."""
    cells = (cell for column in _columns(app) for cell in column)
    return np.array([cell for cell in cells if isinstance(cell, int | float)], dtype=float)


def _columns(app):
    for table in app.dataframe:
        for _, column in pd.DataFrame(table.value).items():
            yield np.asarray(column, dtype=object)
    for chart in app.get("plotly_chart"):
        for trace in json.loads(chart.proto.spec)["data"]:
            for axis in "xyz":
                if axis in trace:
                    yield np.asarray(_decoded(trace[axis]), dtype=object).ravel()


def _decoded(values):
    if isinstance(values, dict):
        return np.frombuffer(base64.b64decode(values["bdata"]), values["dtype"])
    return values


def _series(cells):
    if not any(isinstance(cell, str) for cell in cells):
        summed = summary([np.nan if pd.isna(cell) else cell for cell in cells])
        return summed if summed[0] else None
    text = "|".join(map(str, cells))
    if re.search(r"[a-z]{3}", text):
        return None
    return text if len(text) < 200 else f"{text[:90]}…{len(cells)}…{text[-90:]}"
