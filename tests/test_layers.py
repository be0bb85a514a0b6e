"""Imports go one way, and reach a topic of `engine` or `data` only through its front door."""

import ast
import importlib
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
ABOVE_STUDY = {"app", "benchmarks", "cli", "commands", "pages", "tests", "ui"}
OURS = ABOVE_STUDY | {"data", "engine", "study"}
FORBIDDEN = {
    # Their own names too: inside the wheel, only relative imports find them.
    "engine/**/*.py": OURS | {"streamlit", "plotly", "yfinance"},
    "data/**/*.py": OURS | {"streamlit", "plotly"},
    "study/**/*.py": ABOVE_STUDY | {"streamlit", "plotly", "argparse"},
    "commands/**/*.py": {"ui", "pages", "streamlit", "tests"},
    "ui/**/*.py": {"commands", "cli", "pages", "tests"},
    "ui/**/*figure*.py": {"streamlit"},
    "pages/*.py": OURS - {"ui"} | {"numpy", "scipy", "streamlit"},
}


def imports(file):
    """Each module that a file imports by its absolute name, with the names taken from it."""
    for node in ast.walk(ast.parse(file.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from ((alias.name, []) for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.level == 0:
            yield node.module, [alias.name for alias in node.names]


def files(pattern):
    found = list(ROOT.glob(pattern))
    assert found
    return found


@pytest.mark.parametrize("pattern", FORBIDDEN)
def test_imports_go_one_way(pattern):
    for file in files(pattern):
        assert not FORBIDDEN[pattern] & {name.partition(".")[0] for name, _ in imports(file)}, file


@pytest.mark.parametrize("pattern", ["study/**/*.py", "commands/**/*.py", "ui/**/*.py", "cli.py"])
def test_topics_are_reached_through_their_front_doors(pattern):
    for file in files(pattern):
        for module, names in imports(file):
            if (parts := module.split("."))[0] in ("data", "engine"):
                assert len(parts) <= 2 and ROOT.joinpath(*parts).is_dir(), (file, module)
                assert set(names) <= set(importlib.import_module(module).__all__), (file, module)


def test_pages_and_commands_leave_building_problems_to_the_shared_layer():
    builders = {"estimate_market", "MinRisk", "MaxReturn", "Rules"}
    for file in [*files("commands/**/*.py"), *files("ui/**/*.py")]:
        calls = [n for n in ast.walk(ast.parse(file.read_text("utf-8"))) if isinstance(n, ast.Call)]
        assert not builders & {getattr(call.func, "id", "") for call in calls}, file
