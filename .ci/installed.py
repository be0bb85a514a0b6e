"""Uses an installed copy from outside the clone: `installed.py wheel|editable CLONE`."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from importlib.metadata import files
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

BIN = Path(sys.executable).parent
COMMAND = BIN / "sparse-frontier"
LOOPBACK = "127.0.0.1"
TIMEOUT = 300  # long enough for the first compile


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


def check_imports(folder: Path) -> None:
    data, engine = (import_module(f"sparse_frontier.{name}") for name in ("data", "engine"))
    assert engine.estimate_market(data.load_sample().returns).n_assets == 20
    assert Path(str(engine.__file__)).resolve().is_relative_to(folder.resolve()), engine
    for name in ("app", "cli", "commands", "data", "engine", "pages", "study", "ui"):
        assert find_spec(name) is None, f"The install claims the name {name}."


def check_wheel_contents() -> None:
    content = files("sparse-frontier") or []
    names = {file.parts[0] for file in content if not file.parts[0].endswith(".dist-info")}
    assert names - {".."} == {"sparse_frontier"}, names
    assert any(file.name == "config.toml" for file in content)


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


def main(install: str, clone: Path) -> None:
    check_imports(clone if install == "editable" else BIN.parent)
    check_command()
    check_dashboard(clone)
    if install == "wheel":
        check_wheel_contents()
        check_worker(clone)


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
