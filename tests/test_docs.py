"""The examples in the docs run, and their links lead somewhere."""

import doctest
import re
import shlex
from pathlib import Path

import pandas as pd
import pytest

import cli
import data
import engine
from data import load_sample
from sparse_frontier import SparseMeanRisk, Study

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language):
    pattern = re.compile(rf"^```{language}\n(.*?)^```", re.DOTALL | re.MULTILINE)
    return [block for page in PAGES for block in pattern.findall(page.read_text("utf-8"))]


COMMANDS = [
    line
    for block in blocks("sh")
    for line in block.replace("\\\n", " ").splitlines()
    if line.startswith("python cli.py")
]


@pytest.fixture
def folder_with_prices(tmp_path, monkeypatch):
    table = load_sample()
    prices = 100 * (1 + pd.DataFrame(table.returns / 100, table.dates, table.names)).cumprod()
    prices.to_csv(tmp_path / "prices.csv", index_label="Date")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.slow
def test_command(command, folder_with_prices, capsys):
    assert cli.main(shlex.split(command, comments=True)[2:]) == 0
    assert capsys.readouterr().out.strip()


@pytest.mark.parametrize("code", blocks("python"), ids=lambda code: code[:30])
def test_python_example(code, folder_with_prices, capsys):
    exec(code, {})
    assert capsys.readouterr().out.strip()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


EXPORTED = {name: getattr(each, name) for each in (data, engine) for name in each.__all__}
EXPORTED |= {"Study": Study, "SparseMeanRisk": SparseMeanRisk}


@pytest.mark.parametrize("name", EXPORTED)
def test_an_exported_name_has_an_example_that_runs(name, folder_with_prices):
    example = doctest.DocTestParser().get_doctest(EXPORTED[name].__doc__, EXPORTED, name, None, 0)
    failed, tried = doctest.DocTestRunner().run(example)
    assert tried and not failed
