"""Uses an installed copy from outside the clone: `installed.py CLONE STEP [MYPY]`.

`check-wheel` runs it, in the folder where the wheels were built.
"""

import json
import os
import signal
import socket
import stat
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from email import message_from_bytes
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

BIN = Path(sys.executable).parent
COMMAND = BIN / "sparse-frontier"
LOOPBACK = "127.0.0.1"
TIMEOUT = 300  # long enough for the first compile
PACKAGE = "sparse_frontier"
BESIDE_THE_PACKAGE = ("app.py", ".streamlit", "data", "engine", "pages")

ANALYSIS = """
import sys
from importlib.metadata import version

import data, engine
import sparse_frontier
from sparse_frontier import Study

study = Study("sample", risk_budget=15, max_assets=4)
solved = study.solve()
assert solved.proven and len(solved.weights) == 4
assert data.OWNER == engine.OWNER == "the user"
assert not {"streamlit", "skfolio.optimization"} & sys.modules.keys()
assert sparse_frontier.__version__ == version("sparse-frontier")

fitted = sparse_frontier.SparseMeanRisk(cardinality=3).fit(study.returns / 100)
assert 0 < (fitted.weights_ != 0).sum() <= 3
print(sparse_frontier.engine.__file__)
"""
# Under `strict`, an ignore that is not needed is an error.
TYPED = """
from typing import assert_type

from sparse_frontier import Study
from sparse_frontier.engine import Portfolio

solved = Study("sample").solve()
assert_type(solved.proven, bool)
assert_type(solved.portfolio, Portfolio)
assert_type(solved.portfolio.sharpe, float)
solved.no_such_figure  # type: ignore[attr-defined]
"""


def answer(*command: str | Path) -> Any:
    return json.loads(subprocess.check_output([*command, "--json"], timeout=TIMEOUT))


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind((LOOPBACK, 0))
        return probe.getsockname()[1]


@contextmanager
def serving(port: int, *command: str | Path) -> Iterator[None]:
    process = subprocess.Popen(command, start_new_session=True)
    try:
        deadline = time.monotonic() + TIMEOUT
        while True:
            with socket.socket() as probe:
                if probe.connect_ex((LOOPBACK, port)) == 0:
                    break
            assert process.poll() is None and time.monotonic() < deadline, command
            time.sleep(0.2)
        yield
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)  # with the compiler that it started
        process.wait()


def check_command() -> None:
    solved = answer(COMMAND, "solve", "sample", "--risk-budget", "15", "--max-assets", "4")
    assert solved["proven"] and len(solved["weights"]) == 4, solved


def check_python(home: Path) -> None:
    """`Study` works from the package in `home`, beside a user's modules with our folders' names."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for module in ("data.py", "engine.py"):
            (folder / module).write_text('OWNER = "the user"')
        (folder / "analysis.py").write_text(ANALYSIS)
        command = [sys.executable, "analysis.py"]
        engine = subprocess.check_output(command, cwd=folder, text=True, timeout=TIMEOUT)
    assert Path(engine.strip()).resolve().is_relative_to(home.resolve()), engine
    for name in ("app", "cli", "commands", "data", "engine", "pages", "study", "ui"):
        assert find_spec(name) is None, f"The install claims the name {name}."


def check_types(clone: Path, mypy: str) -> None:
    """The clone's settings only spare mypy the libraries that have no types."""
    flags = [f"--python-executable={sys.executable}", f"--config-file={clone / 'pyproject.toml'}"]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "typed.py").write_text(TYPED)
        subprocess.run([mypy, *flags, "typed.py"], cwd=folder, check=True)


def files_to_ship(clone: Path) -> set[str]:
    """Every file of the product that Git knows, by its name in the wheel."""
    command = ["git", "ls-files", "--cached", "--others", "--exclude-standard"]
    listed = subprocess.check_output([*command, PACKAGE, *BESIDE_THE_PACKAGE], cwd=clone, text=True)
    names = (name for name in listed.splitlines() if not (clone / name).is_symlink())
    return {f"{PACKAGE}/{name.removeprefix(f'{PACKAGE}/')}" for name in names}


def check_wheel_contents(file: Path, clone: Path) -> None:
    with ZipFile(file) as wheel:
        entries = wheel.infolist()
        names = wheel.namelist()
        metadata = wheel.read(next(name for name in names if name.endswith("/METADATA")))
    assert len(names) == len(set(names)), "A file is in the wheel twice."
    assert not any(stat.S_ISLNK(entry.external_attr >> 16) for entry in entries)
    shipped = {name for name in names if ".dist-info/" not in name}
    assert shipped == files_to_ship(clone), shipped ^ files_to_ship(clone)
    for ending in ("/Caddyfile", ".js", ".svg", "/py.typed", "/config.toml"):
        assert any(name.endswith(ending) for name in shipped), ending
    # The libraries are there already, so installing would not notice one that is left out.
    required = message_from_bytes(metadata).get_all("Requires-Dist", [])
    assert set((clone / "requirements.txt").read_text().split()) <= set(required), required
    assert any(each.startswith("dask[distributed];") for each in required), required


def check_dashboard(clone: Path) -> None:
    port = free_port()
    flags = ["--server.headless=true", f"--server.address={LOOPBACK}", f"--server.port={port}"]
    with serving(port, COMMAND, *flags):
        home = open_page(port, "", "max_assets=4")
        assert "4" in [each.metric.body for each in home], "The portfolio is not shown."
        for page in sorted((clone / "pages").glob("*.py")):
            drawn = open_page(port, page.stem)
            # Compare has a chart only once the second search is compiled, which takes minutes.
            main_part = {"orders": "dataframe", "compare": "heading"}.get(page.stem, "plotly_chart")
            assert any(each.HasField(main_part) for each in drawn), page.stem


def open_page(port: int, page: str, query: str = "") -> list[Any]:
    """What a new browser tab is sent. A server that merely answers may have run nothing."""
    request = BackMsg()
    request.rerun_script.page_name = page
    request.rerun_script.query_string = query
    address = f"ws://{LOOPBACK}:{port}/_stcore/stream"
    elements = []
    with connect(address, max_size=None, proxy=None, open_timeout=60, ping_interval=None) as tab:
        tab.send(request.SerializeToString())
        while True:
            reply = ForwardMsg.FromString(tab.recv(TIMEOUT, decode=False))
            assert not reply.HasField("page_not_found"), page
            element = reply.delta.new_element
            assert not element.HasField("exception"), element.exception
            elements.append(element)
            rerun = reply.script_finished == ForwardMsg.FINISHED_EARLY_FOR_RERUN
            if reply.HasField("script_finished") and not rerun:
                return elements


def check_worker(clone: Path) -> None:
    """A cluster that has only the wheel serves the installed command and a clone alike."""
    from distributed import LocalCluster

    backtest = ["backtest", "sample", "--start=2021-01-01", "--target=10", "--beta=2"]
    backtest.append("--time-limit=inf")
    expected = answer(COMMAND, *backtest) | {"seconds": 0}
    with LocalCluster(
        n_workers=1,
        threads_per_worker=1,
        host=LOOPBACK,
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": f"{LOOPBACK}:0"},
    ) as cluster:
        for client in ([COMMAND], [Path(sys.executable), clone / "cli.py"]):
            remote = answer(*client, *backtest, "--dask", cluster.scheduler_address)
            assert remote | {"seconds": 0} == expected, client


def main(clone: Path, step: str, mypy: str = "mypy") -> None:
    if step == "wheels":
        for source in ("from-clone", "from-sdist"):
            (wheel,) = Path(source).glob("*.whl")
            check_wheel_contents(wheel, clone)
    elif step == "first-start":
        check_command()
        check_dashboard(clone)
    elif step == "wheel":
        check_python(BIN.parent)
        check_types(clone, mypy)
        check_worker(clone)
    else:
        check_python(clone)
        check_command()
        check_dashboard(clone)


if __name__ == "__main__":
    main(Path(sys.argv[1]), *sys.argv[2:])
