"""Caddy, run with the Caddyfile beside this module."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from .processes import LOOPBACK, ClassroomError, Process, comes_to_answer, running

CADDYFILE = Path(__file__).with_name("Caddyfile")
USER = "class"
EVERY_ADDRESS = "0.0.0.0"
MOST_PASSWORD_BYTES = 72  # bcrypt reads no further


def find_caddy() -> str:
    """The path of the program."""
    caddy = shutil.which("caddy")
    if caddy is None:
        raise ClassroomError(
            "A classroom needs Caddy, which is not on the path. Install it with `sudo apt install "
            "caddy` on Debian or Ubuntu, `brew install caddy` on a Mac, or `scoop install caddy` "
            "on Windows, or get it from https://caddyserver.com/download."
        )
    return caddy


def require_free(address: str, port: int) -> None:
    """Caddy would share a port with another Caddy in silence, and each would get half the class."""
    try:
        socket.create_server((address, port)).close()
    except OSError as error:
        raise ClassroomError(
            f"Cannot listen on {address}:{port}. {error.strerror}. Choose another --port, or an "
            "--address of this machine."
        ) from None


def hash_password(caddy: str, password: str) -> str:
    """Its bcrypt hash. The password goes through a pipe, since anyone can read a command line."""
    encoded = password.encode(errors="replace")
    if not (password.strip() and password.isprintable() and len(encoded) <= MOST_PASSWORD_BYTES):
        raise ClassroomError(
            f"The class password must be one line of 1 to {MOST_PASSWORD_BYTES} bytes."
        )
    hashing = subprocess.run([caddy, "hash-password"], input=encoded + b"\n", capture_output=True)
    if hashing.returncode:
        raise ClassroomError(f"Caddy could not hash the password: {_last_line(hashing.stderr)}")
    return hashing.stdout.decode().strip()


@contextmanager
def running_proxy(
    caddy: str,
    address: str,
    port: int,
    server_ports: Sequence[int],
    password_hash: str | None,
    environment: Mapping[str, str],
) -> Iterator[Process]:
    """Caddy, once it listens."""
    with tempfile.TemporaryDirectory(prefix="classroom-") as folder:
        variables = {
            "CLASSROOM_ADDRESS": address,
            "CLASSROOM_PORT": str(port),
            "CLASSROOM_SERVERS": " ".join(f"{LOOPBACK}:{each}" for each in server_ports),
            "CLASSROOM_ACCESS": "open" if password_hash is None else "password",
            "CLASSROOM_USER": USER,
            "CLASSROOM_PASSWORD_HASH": password_hash or "",
            # Caddy saves its configuration, with the hash. This folder is private, and goes too.
            "XDG_CONFIG_HOME": folder,
            "XDG_DATA_HOME": folder,
        }
        command = [caddy, "run", "--config", str(CADDYFILE), "--adapter", "caddyfile"]
        log = Path(folder, "caddy.log")
        with (
            log.open("wb") as errors,
            running(command, {**environment, **variables}, errors) as proxy,
        ):
            if not comes_to_answer(proxy, LOOPBACK if address == EVERY_ADDRESS else address, port):
                raise ClassroomError(
                    f"Caddy did not start. It must be 2.6 or later. {_last_line(log.read_bytes())}"
                )
            _schedule_in_batches(proxy)
            yield proxy


def _schedule_in_batches(proxy: Process) -> None:
    """A page is hundreds of small messages, and Caddy would interrupt a server for each."""
    if sys.platform == "linux":
        with suppress(OSError):  # it only saves time
            for thread in Path(f"/proc/{proxy.pid}/task").iterdir():
                os.sched_setscheduler(int(thread.name), os.SCHED_BATCH, os.sched_param(0))


def _last_line(output: bytes) -> str:
    return output.decode(errors="replace").strip().rpartition("\n")[2]
