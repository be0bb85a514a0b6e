"""A dashboard of one's own, on a free loopback port."""

import os
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from sparse_frontier.commands.classroom.hall import APP, open_hall, server_command
from sparse_frontier.commands.classroom.processes import LOOPBACK, comes_to_answer, free_ports
from sparse_frontier.engine import Constraints, Mandate
from sparse_frontier.engine.search import kernels_for


@dataclass(frozen=True)
class Server:
    """Its figures are sums over its processes."""

    url: str
    pids: tuple[int, ...]

    def megabytes(self) -> float:
        """Resident memory."""
        return sum(map(int, self._ask("rss"))) / 1024

    def processor_seconds(self) -> float:
        """Of all threads, to the nearest second on some systems."""
        clocks = (reversed(clock.split(":")) for clock in self._ask("time"))
        return sum(float(part) * 60**i for clock in clocks for i, part in enumerate(clock))

    def _ask(self, field: str) -> list[str]:
        pids = ",".join(map(str, self.pids))
        return subprocess.check_output(["ps", "-o", f"{field}=", "-p", pids], text=True).split()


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
    (port,) = free_ports(1)
    process = subprocess.Popen(
        server_command(port),
        cwd=APP.parent,
        stdout=subprocess.DEVNULL,
        env=environment,
        start_new_session=compiles,
    )
    try:
        if not comes_to_answer(process, LOOPBACK, port):
            raise RuntimeError("The dashboard did not start.")
        yield Server(f"http://{LOOPBACK}:{port}", (process.pid,))
    finally:
        if sys.platform != "win32" and compiles:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)  # with any compiler that it started
        process.kill()
        process.wait()


@contextmanager
def running_hall(n_servers: int) -> Iterator[Server]:
    """Several dashboards behind the classroom's proxy, with no password."""
    compile_searches()
    (port,) = free_ports(1)
    with open_hall(n_servers, LOOPBACK, port, password=None) as hall:
        pids = tuple(process.pid for process in (hall.proxy, *hall.servers.values()))
        yield Server(f"http://{LOOPBACK}:{port}", pids)
