"""Child processes that listen on a port: waiting for them, and stopping them."""

import socket
import subprocess
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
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
        command, env=environment, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=errors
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


def comes_to_listen(process: Process, address: str, port: int) -> bool:
    """Waits until it does, and returns False if it ends or takes too long instead."""
    deadline = time.monotonic() + SECONDS_TO_START
    while process.poll() is None and time.monotonic() < deadline:
        with socket.socket() as probe:
            if probe.connect_ex((address, port)) == 0:
                return True
        time.sleep(0.1)
    return False
