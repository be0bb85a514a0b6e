"""A dashboard of one's own, on a free loopback port."""

import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from engine import Constraints, Mandate
from engine.search import kernels_for

APP = Path(__file__).resolve().parents[1] / "app.py"
LOOPBACK = "127.0.0.1"
START_TIMEOUT = 120


@dataclass(frozen=True)
class Server:
    url: str
    pid: int

    def megabytes(self) -> float:
        """Resident memory."""
        return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(self.pid)])) / 1024

    def processor_seconds(self) -> float:
        """Of all its threads, to the nearest second on some systems."""
        clock = subprocess.check_output(["ps", "-o", "time=", "-p", str(self.pid)], text=True)
        return sum(float(part) * 60**i for i, part in enumerate(reversed(clock.split(":"))))


def compile_searches() -> None:
    """So that no page meets a first start."""
    kernels_for()()
    kernels_for(Constraints(mandate=Mandate(max_weight=0.5)))()


@contextmanager
def running_dashboard(kernel_cache: Path | None = None) -> Iterator[Server]:
    """With an empty folder as its `kernel_cache`, it starts as it does after an installation."""
    environment = dict(os.environ)
    compiles = kernel_cache is not None
    if not compiles:
        compile_searches()
    else:
        environment["NUMBA_CACHE_DIR"] = str(kernel_cache)
    with socket.socket() as probe:
        probe.bind((LOOPBACK, 0))
        port = probe.getsockname()[1]
    command = [sys.executable, "-m", "streamlit", "run", str(APP), "--server.headless=true"]
    command += [f"--server.address={LOOPBACK}", f"--server.port={port}"]
    process = subprocess.Popen(
        command,
        cwd=APP.parent,
        stdout=subprocess.DEVNULL,
        env=environment,
        start_new_session=compiles,
    )
    try:
        deadline = time.monotonic() + START_TIMEOUT
        while not _listening(port):
            if process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError("The dashboard did not start.")
            time.sleep(0.1)
        yield Server(f"http://{LOOPBACK}:{port}", process.pid)
    finally:
        if sys.platform != "win32" and compiles:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)  # with any compiler that it started
        process.kill()
        process.wait()


def _listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((LOOPBACK, port)) == 0
