"""Child processes that listen on a port: waiting for them, and stopping them."""

import socket
import subprocess
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from http.client import HTTPConnection, HTTPException
from typing import IO

LOOPBACK = "127.0.0.1"
SECONDS_TO_START = 120
SECONDS_TO_STOP = 5

Process = subprocess.Popen[bytes]


class ClassroomError(Exception):
    """The hall cannot open. The message has the cause and the remedy."""


def free_ports(how_many: int) -> list[int]:
    """Distinct loopback ports that nothing uses now."""
    with ExitStack() as stack:
        probes = [stack.enter_context(socket.create_server((LOOPBACK, 0))) for _ in range(how_many)]
        return [probe.getsockname()[1] for probe in probes]


@contextmanager
def running(
    command: Sequence[str], environment: Mapping[str, str], errors: IO[bytes] | None = None
) -> Iterator[Process]:
    """A process that ends with the block. Its `errors` go to the terminal unless given a file."""
    process = subprocess.Popen(
        command,
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=errors,
        start_new_session=True,  # or Ctrl-C would reach it too, and it might print a traceback
    )
    try:
        yield process
    finally:
        process.terminate()
        try:
            process.wait(SECONDS_TO_STOP)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()


def comes_to_answer(process: Process, address: str, port: int) -> bool:
    """Waits for any HTTP reply, and returns False if the process ends or takes too long instead.

    An open port is not enough: Streamlit opens its port before it is ready.
    """
    deadline = time.monotonic() + SECONDS_TO_START
    while process.poll() is None and time.monotonic() < deadline:
        connection = HTTPConnection(address, port, timeout=SECONDS_TO_START)
        with closing(connection), suppress(OSError, HTTPException):
            connection.request("GET", "/_stcore/health")
            connection.getresponse()
            return True
        time.sleep(0.1)
    return False
