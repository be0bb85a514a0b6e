"""The command's options, and what it tells the teacher while it runs."""

import argparse
import getpass
import os
import signal
import socket
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from ipaddress import IPv4Address

from .hall import PASSWORD_VARIABLE, Hall, open_hall
from .processes import LOOPBACK, ClassroomError
from .proxy import EVERY_ADDRESS, USER, find_caddy

MOST_SERVERS = 64
FAILED, BAD_INPUT = 1, 2
# Windows has no SIGHUP, which a closing terminal sends.
_STOP_SIGNALS = [x for x in signal.Signals if x.name in ("SIGINT", "SIGTERM", "SIGHUP")]


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--servers",
        type=int,
        default=2,
        metavar="N",
        help="dashboard processes, each of which can use a core for its pages (default: 2)",
    )
    parser.add_argument(
        "--address",
        default=LOOPBACK,
        metavar="IP",
        help=f"where to listen; {EVERY_ADDRESS} opens it to your network (default: {LOOPBACK})",
    )
    parser.add_argument("--port", type=int, default=8501, help="to listen on (default: 8501)")
    parser.add_argument(
        "--ask-password",
        action="store_true",
        help=f"prompt for a class password; without this, {PASSWORD_VARIABLE} sets one",
    )


def run(args: argparse.Namespace) -> int:
    """Serves until it is told to stop. Returns the exit status."""
    try:
        address = _checked_address(args)
        find_caddy()  # before anybody types a password
        password = _ask_password() if args.ask_password else os.environ.get(PASSWORD_VARIABLE)
        with _stopping_once(), open_hall(args.servers, str(address), args.port, password) as hall:
            print(_welcome(hall, address, args.port, password is not None), flush=True)
            _watch(hall)
    except ClassroomError as error:
        print(f"error: {error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return 0
    return FAILED


def _checked_address(args: argparse.Namespace) -> IPv4Address:
    """It checks the other options too."""
    if not 1 <= args.servers <= MOST_SERVERS:
        raise ClassroomError(f"--servers must be from 1 to {MOST_SERVERS}, not {args.servers}.")
    if not 1 <= args.port <= 65535:
        raise ClassroomError(f"--port must be from 1 to 65535, not {args.port}.")
    try:
        return IPv4Address(LOOPBACK if args.address == "localhost" else args.address)
    except ValueError:
        raise ClassroomError(
            f"--address must be an IPv4 address, such as {EVERY_ADDRESS}, not {args.address!r}."
        ) from None


def _ask_password() -> str:
    if not sys.stdin.isatty():
        raise ClassroomError(f"There is no terminal to ask in. Set {PASSWORD_VARIABLE} instead.")
    try:
        password = getpass.getpass("Class password: ")
        again = getpass.getpass("Once more: ")
    except EOFError:
        raise ClassroomError("No password was given. Start again.") from None
    if password != again:
        raise ClassroomError("The two passwords differ. Start again.")
    return password


@contextmanager
def _stopping_once() -> Iterator[None]:
    """Each stop signal acts as Ctrl-C, and a second one cannot cut the clearing up short."""

    def stop(*_: object) -> None:
        for each in _STOP_SIGNALS:
            signal.signal(each, signal.SIG_IGN)
        raise KeyboardInterrupt

    before = {each: signal.getsignal(each) for each in _STOP_SIGNALS}
    for each, handler in before.items():
        if handler != signal.SIG_IGN:  # as under `nohup`
            signal.signal(each, stop)
    try:
        yield
    finally:
        for each, handler in before.items():
            signal.signal(each, handler)


def _welcome(hall: Hall, address: IPv4Address, port: int, has_password: bool) -> str:
    host = socket.gethostname() if address.is_unspecified else address
    lines = [f"The classroom is open at http://{host}:{port}"]
    lines += [f"  Server on {LOOPBACK}:{x}, process {each.pid}" for x, each in hall.servers.items()]
    if has_password:
        lines.append(f'Students sign in as "{USER}", with the class password.')
    if address.is_loopback:
        lines.append(f"Only this machine can reach it. For a class, add --address {EVERY_ADDRESS}.")
    elif has_password:
        lines.append(
            "Warning: without HTTPS, the password and the data cross the network in clear."
        )
    else:
        lines.append("Warning: anyone on the network can use it. --ask-password adds a login.")
    return "\n".join([*lines, "Ctrl-C closes it."])


def _watch(hall: Hall) -> None:
    """Reports each server that stops, and returns when nobody can be served any more."""
    alive = dict(hall.servers)
    while alive and hall.proxy.poll() is None:
        for port, server in list(alive.items()):
            if server.poll() is not None:
                del alive[port]
                print(
                    f"The server on port {port} stopped, and its students must load their data "
                    f"again. Still running: {len(alive)} of {len(hall.servers)}.",
                    file=sys.stderr,
                )
        time.sleep(0.5)
    cause = "Caddy has" if alive else "Every server has"
    print(f"error: {cause} stopped. Start the classroom again.", file=sys.stderr)
