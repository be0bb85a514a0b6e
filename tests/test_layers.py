"""Imports go one way, and reach a topic of `engine` or `data` only through its front door."""

import ast
import importlib
import re
from functools import cache
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PACKAGE = "sparse_frontier"
LAYERS = ["study", "charts", "api", "commands", "ui"]
SHORT_NAMES = {"data", "engine"}  # for users of a clone; the project itself writes them in full
NEVER = {"app", "benchmarks", "cli", "pages", "tests", *SHORT_NAMES}


def layers(*names):
    return {f"{PACKAGE}.{name}" for name in names}


FORBIDDEN = {
    # The package too: `data` and `engine` reach their own parts by relative imports.
    "engine/**/*.py": layers("data", "engine", *LAYERS) | {"streamlit", "plotly", "yfinance"},
    "data/**/*.py": layers("data", "engine", *LAYERS) | {"streamlit", "plotly"},
    f"{PACKAGE}/study/**/*.py": layers(*LAYERS[1:]) | {"streamlit", "plotly", "argparse"},
    f"{PACKAGE}/charts/*.py": layers(*LAYERS[2:]) | {"streamlit", "argparse"},
    f"{PACKAGE}/api/**/*.py": layers("commands", "ui") | {"streamlit", "argparse"},
    f"{PACKAGE}/commands/**/*.py": layers("ui", "charts", "engine.search") | {"streamlit"},
    f"{PACKAGE}/ui/**/*.py": layers("api", "commands"),
    f"{PACKAGE}/ui/background/*.py": {"streamlit"},
    "pages/*.py": layers(*SHORT_NAMES, *LAYERS[:-1]) | {"numpy", "scipy", "streamlit"},
}


@cache
def nodes_of(file):
    """Its imports and calls."""
    nodes = ast.walk(ast.parse(file.read_text("utf-8")))
    return [node for node in nodes if isinstance(node, ast.Import | ast.ImportFrom | ast.Call)]


def imports(file):
    """Each module that a file imports by its absolute name, with the names taken from it."""
    for node in nodes_of(file):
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
        for module, names in imports(file):
            for name in (module, *(f"{module}.{each}" for each in names)):
                barred = FORBIDDEN[pattern] | NEVER
                assert not any(f"{name}.".startswith(f"{each}.") for each in barred), (file, name)


@pytest.mark.parametrize("pattern", [f"{PACKAGE}/{layer}/**/*.py" for layer in LAYERS])
def test_topics_are_reached_through_their_front_doors(pattern):
    for file in files(pattern):
        for module, names in imports(file):
            parts = module.removeprefix(f"{PACKAGE}.").split(".")
            if parts[0] in SHORT_NAMES:
                assert len(parts) <= 2 and ROOT.joinpath(*parts).is_dir(), (file, module)
                assert set(names) <= set(importlib.import_module(module).__all__), (file, module)


def test_pages_and_commands_leave_building_problems_to_the_shared_layer():
    builders = {"estimate_market", "Estimator", "MinRisk", "MaxReturn", "Rules"}
    for file in [*files(f"{PACKAGE}/commands/**/*.py"), *files(f"{PACKAGE}/ui/**/*.py")]:
        calls = [n for n in nodes_of(file) if isinstance(n, ast.Call)]
        assert not builders & {getattr(call.func, "id", "") for call in calls}, file


def module_of(file):
    """Without the name of the package."""
    name = ".".join(file.relative_to(ROOT).with_suffix("").parts)
    return name.removesuffix(".__init__").removeprefix(f"{PACKAGE}.")


def import_graph():
    """Relative imports and those inside functions count too."""
    sources = [
        file
        for top in (*SHORT_NAMES, *(f"{PACKAGE}/{layer}" for layer in LAYERS))
        for file in files(f"{top}/**/*.py")
    ]
    graph = {module_of(file): set() for file in sources}
    for file in sources:
        package = ".".join(file.relative_to(ROOT).parent.parts)
        for node in nodes_of(file):
            if isinstance(node, ast.ImportFrom):
                base = resolve_name("." * node.level + (node.module or ""), package)
                base = base.removeprefix(f"{PACKAGE}.")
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


def test_no_page_imports_another():
    def page(module):
        return module.split(".")[2] if module.startswith("ui.pages.") else None

    for module, used in import_graph().items():
        assert {page(each) for each in used} <= {None, page(module)}, module


def test_a_tabs_state_draws_nothing():
    allowed = {"session_state", "query_params", "context", "cache_resource"}
    for file in files(f"{PACKAGE}/ui/state/*.py"):
        assert set(re.findall(r"\bst\.(\w+)", file.read_text("utf-8"))) <= allowed, file


def test_only_streamlits_public_names_are_used():
    for file in [*files(f"{PACKAGE}/ui/**/*.py"), *files(f"{PACKAGE}/*.py"), ROOT / "app.py"]:
        tree = ast.parse(file.read_text("utf-8"))
        for_types = {id(x) for node in tree.body if isinstance(node, ast.If) for x in node.body}
        for node in ast.walk(tree):
            if isinstance(node, ast.ImportFrom) and id(node) not in for_types:
                assert not (node.module or "").startswith("streamlit"), file
