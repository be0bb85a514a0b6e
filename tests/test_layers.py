"""Imports go one way: pages and commands use the engine and the data, which use neither."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
OURS = {"app", "benchmarks", "cli", "commands", "data", "engine", "pages", "tests", "ui"}
FORBIDDEN = {
    # Their own names too: inside the wheel, only relative imports find them.
    "engine": OURS | {"streamlit", "plotly", "yfinance"},
    "data": OURS | {"streamlit", "plotly"},
    "commands": {"ui", "pages", "streamlit", "tests"},
    "ui": {"commands", "cli", "pages", "tests"},
    "ui/figures": {"streamlit"},
    "pages": {"commands", "cli", "numpy", "scipy", "tests"},
}


def imported_packages(file):
    for node in ast.walk(ast.parse(file.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.level == 0:
            yield node.module.partition(".")[0]


@pytest.mark.parametrize("folder", FORBIDDEN)
def test_imports(folder):
    files = list((ROOT / folder).rglob("*.py"))
    assert files
    for file in files:
        assert not FORBIDDEN[folder] & set(imported_packages(file)), file
