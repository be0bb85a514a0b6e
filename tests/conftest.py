import gc
import os
import subprocess
import sys
import time
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import pytest

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"

# The workers fill the cores, where BLAS's idle threads would only spin.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(scope="session")
def shared():
    """The folder of third-party panels and reference answers, which may not be redistributed."""
    if not (SHARED / "data").is_dir():
        pytest.skip("needs the third-party market panels in ../shared")
    return SHARED


@pytest.fixture(autouse=True)
def _no_search_outlives_its_test():
    yield
    if worker := sys.modules.get("sparse_frontier.ui.background.worker"):
        worker.WORKER.close()


@pytest.fixture(scope="session", autouse=True)
def _components_are_looked_for_once():
    """Each new `AppTest` would scan every installed package again, which is most of its time."""
    from streamlit.components.v2 import manifest_scanner

    with pytest.MonkeyPatch.context() as patch:
        scan = cache(manifest_scanner.scan_component_manifests)
        patch.setattr(manifest_scanner, "scan_component_manifests", scan)
        yield


@pytest.fixture(scope="session", autouse=True)
def _a_page_is_awaited_patiently():
    """`AppTest` looks every millisecond, and each look takes Python's lock from the page."""
    from streamlit.testing.v1 import local_script_runner

    slower = SimpleNamespace(**vars(time) | {"sleep": lambda seconds: time.sleep(8 * seconds)})
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(local_script_runner, "time", slower)
        yield


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Real panels are large."""
    for item in items:
        if "shared" in item.fixturenames:
            item.add_marker(pytest.mark.slow)


def pytest_collection_finish():
    """The libraries are loaded by now, and every full collection would go through them again."""
    gc.freeze()


def pytest_xdist_auto_num_workers():
    """One more than the cores, since tests of pages wait for their searches."""
    return min((os.cpu_count() or 1) + 1, 8)


def pytest_sessionstart(session):
    """Each search is compiled once, side by side, and not once in every worker."""
    if getattr(session.config.option, "numprocesses", None):
        modules = (
            f"sparse_frontier.engine.search.{name}.warm_up" for name in ("sharpe", "mandate")
        )
        commands = (
            [sys.executable, "-c", f"import {m} as m; m.compile_kernels()"] for m in modules
        )
        for compiler in [subprocess.Popen(each, cwd=ROOT) for each in commands]:
            compiler.wait()
