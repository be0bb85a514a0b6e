"""Imports go one way, and reach a topic of `engine` or `data` only through its front door."""

import ast
import importlib
import re
from graphlib import TopologicalSorter
from importlib.util import resolve_name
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
    "ui/background/*.py": {"streamlit"},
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
    builders = {"estimate_market", "Estimator", "MinRisk", "MaxReturn", "Rules"}
    for file in [*files("commands/**/*.py"), *files("ui/**/*.py")]:
        calls = [n for n in ast.walk(ast.parse(file.read_text("utf-8"))) if isinstance(n, ast.Call)]
        assert not builders & {getattr(call.func, "id", "") for call in calls}, file


def module_of(file):
    return ".".join(file.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


def import_graph():
    """Relative imports and those inside functions count too."""
    sources = [
        file
        for top in ("commands", "data", "engine", "study", "ui")
        for file in files(f"{top}/**/*.py")
    ]
    graph = {module_of(file): set() for file in sources}
    for file in sources:
        package = ".".join(file.relative_to(ROOT).parent.parts)
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom):
                base = resolve_name("." * node.level + (node.module or ""), package)
                named = (f"{base}.{alias.name}" for alias in node.names)
                graph[module_of(file)] |= {name if name in graph else base for name in named}
    return {module: used & graph.keys() for module, used in graph.items()}


def test_no_modules_import_each_other():
    assert list(TopologicalSorter(import_graph()).static_order())  # it raises on a cycle


def test_the_folders_of_the_dashboard_are_layers():
    order = ["background", "state", "components", "sidebar", "lesson", "frame"]

    def height(module):
        folder = f"{module}.".split(".")[1]
        return order.index(folder) if folder in order else len(order)

    for module, used in import_graph().items():
        if module.startswith("ui."):
            assert not [x for x in used if x.startswith("ui.") and height(x) > height(module)], (
                module
            )


def test_a_tabs_state_draws_nothing():
    allowed = {"session_state", "query_params", "context", "cache_resource"}
    for file in files("ui/state/*.py"):
        assert set(re.findall(r"\bst\.(\w+)", file.read_text("utf-8"))) <= allowed, file


def test_only_streamlits_public_names_are_used():
    for file in [*files("ui/**/*.py"), *files("launcher/**/*.py"), ROOT / "app.py"]:
        tree = ast.parse(file.read_text("utf-8"))
        for_types = {id(x) for node in tree.body if isinstance(node, ast.If) for x in node.body}
        for node in ast.walk(tree):
            if isinstance(node, ast.ImportFrom) and id(node) not in for_types:
                assert not (node.module or "").startswith("streamlit"), file
