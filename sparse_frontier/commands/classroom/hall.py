"""The dashboard's servers and the proxy, started and stopped together."""

import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass

from sparse_frontier import _TREE

from .processes import LOOPBACK, ClassroomError, Process, comes_to_answer, free_ports, running
from .proxy import find_caddy, hash_password, require_free, running_proxy

APP = _TREE / "app.py"
PASSWORD_VARIABLE = "SPARSE_FRONTIER_PASSWORD"


@dataclass(frozen=True)
class Hall:
    proxy: Process
    servers: dict[int, Process]  # by their ports


def server_command(port: int) -> list[str]:
    """Starts one dashboard on loopback. Streamlit finds its configuration beside the app."""
    flags = ["--server.headless=true", f"--server.address={LOOPBACK}", f"--server.port={port}"]
    return [sys.executable, "-m", "streamlit", "run", str(APP), *flags]


@contextmanager
def open_hall(n_servers: int, address: str, port: int, password: str | None) -> Iterator[Hall]:
    """The hall, once all of it listens. Every process ends with the block."""
    caddy = find_caddy()
    require_free(address, port)
    password_hash = None if password is None else hash_password(caddy, password)
    environment = {name: value for name, value in os.environ.items() if name != PASSWORD_VARIABLE}
    ports = [each for each in free_ports(n_servers + 1) if each != port][:n_servers]
    with ExitStack() as stack:
        servers = {
            each: stack.enter_context(running(server_command(each), environment)) for each in ports
        }
        for server_port, server in servers.items():
            if not comes_to_answer(server, LOOPBACK, server_port):
                raise ClassroomError("A server did not start. Any message above says why.")
        with running_proxy(caddy, address, port, ports, password_hash, environment) as proxy:
            yield Hall(proxy, servers)
