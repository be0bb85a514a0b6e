"""The three ways to an answer: `Study`, a command and a page."""

import contextlib
import io
import json
import re
import tempfile
from functools import cache
from pathlib import Path

import numpy as np

import cli
from sparse_frontier import Study
from sparse_frontier.data.common import AssetRow, AssetTable
from sparse_frontier.study.options import Assets
from tests.release.reading import numbers, run_with, settle
from tests.ui.harness import open_page
from tests.wiring import expected
from tests.wiring.options import ASSET_TABLES, ASSETS, BONDS, CASH, FACTS, SHARES, START

DATA = {"start": START, "assets": ASSETS}
_FOLDER = tempfile.TemporaryDirectory()


def file_with(content, name):
    file = Path(tempfile.mkdtemp(dir=_FOLDER.name)) / name
    file.write_bytes(content if isinstance(content, bytes) else content.encode())
    return file


def scenario_file(settings, name="scenario.json"):
    content = {"format": "sparse-frontier-scenario", "version": 3, "settings": settings}
    content["data"] = {"description": "any", "digest": ""}
    return file_with(json.dumps(content), name)


def with_files(choices):
    if choices.get("asset_table") not in ASSET_TABLES:
        return choices
    return choices | {"asset_table": file_with(ASSET_TABLES[choices["asset_table"]], "assets.csv")}


@cache
def _sample():
    return Study("sample", **DATA)


def study(choices):
    return _sample().replace(**with_files(choices))


def command(name, choices):
    """Its JSON, or None if it is refused."""
    arguments = [name, "sample", "--json"]
    for keyword, value in with_files(DATA | choices).items():
        flag = f"--{keyword.replace('_', '-')}"
        if keyword == "assets":
            value = ",".join(value)
        for each in value if isinstance(value, list) else [value]:
            arguments.append(flag if each is True else f"{flag}={each}")
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        status = cli.main(arguments)
    return None if status else json.loads(printed.getvalue())


def _linked_assets(name):
    if name == "facts":
        rows = [
            AssetRow(asset, sector=sector, max_weight=most, current_weight=now)
            for asset, (sector, most, now) in FACTS.items()
        ]
    else:
        rows = [AssetRow(asset, shares=shares) for asset, shares in SHARES.items()]
        rows += [AssetRow("BONDS", shares=90, value=BONDS), AssetRow("cash", value=CASH)]
    return Assets().write(AssetTable(tuple(rows)))


def page(name, choices):
    """Opened by a link, once its work has ended."""
    url = {"model": "min-risk" if "target" in choices else "max-return"}
    for keyword, value in choices.items():
        url[keyword] = value if isinstance(value, list | str) else str(value).lower()
    if "asset_table" in choices:
        url["asset_table"] = _linked_assets(choices["asset_table"])
    return settle(open_page(name, table=expected.table(), url=url))


def plots(app, figures, error=1e-6):
    """Whether the page's tables and charts have all of these figures, in full."""
    found = numbers(app)
    return all(np.isclose(found, figure, rtol=error, atol=0).any() for figure in figures)


def plots_on_a_tab(app, figures):
    """Likewise, on whichever tab has them, which is left open."""
    if plots(app, figures):
        return True
    labels = [tab.label for tab in app.tabs]
    state = app.session_state.to_dict()
    key = next(key for key, value in state.items() if isinstance(value, str) and value in labels)
    for label in reversed(labels[1:]):
        opened = {key: label}
        if plots(settle(run_with(app, opened), opened), figures):
            return True
    return False


def prints(texts, figures):
    """Whether each figure is in the texts, rounded to one decimal or more."""
    written = re.findall(r"-?\d+\.\d+", " ".join(texts).replace("−", "-").replace(",", ""))
    return all(
        any(round(figure, len(text.partition(".")[2])) == float(text) for text in written)
        for figure in figures
    )


def own_row(app):
    """The texts of the first row of the Compare page's table."""
    return [str(cell) for cell in app.dataframe[0].value.iloc[0]]
