"""The processor time that a crowded server spends on one move of a slider.

    python -m benchmarks.move_cost [CHECKOUT ...] [--files FILE ...] [--moves 200]

Other checkouts of the project get the same moves at the same time, so that a busy machine weighs
on all alike. Each tab uploads one of the class's two markets. None has a mandate, whose searches
would take whatever time is left. It needs Linux.
"""

import argparse
import random
import subprocess
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from pathlib import Path

from benchmarks.classroom import SLIDERS
from benchmarks.dashboard_client import Tab, market_files, open_tab
from benchmarks.dashboard_server import compile_searches
from benchmarks.machine import describe_machine
from sparse_frontier.commands.classroom.hall import APP, server_command
from sparse_frontier.commands.classroom.processes import LOOPBACK, comes_to_answer, free_ports
from sparse_frontier.ui.background.worker import CROWD

N_TABS = CROWD + 5


@contextmanager
def crowded_server(
    checkout: Path, files: list[tuple[str, bytes]]
) -> Iterator[tuple[int, list[Tab]]]:
    """Its process id and its tabs."""
    (port,) = free_ports(1)
    command = [str(checkout / APP.name) if x == str(APP) else x for x in server_command(port)]
    with ExitStack() as stack:
        process = stack.enter_context(
            subprocess.Popen(command, cwd=checkout, stdout=subprocess.DEVNULL)
        )
        stack.callback(process.kill)
        if not comes_to_answer(process, LOOPBACK, port):
            raise SystemExit(f"The dashboard of {checkout} did not start.")
        tabs = [stack.enter_context(open_tab(f"http://{LOOPBACK}:{port}")) for _ in range(N_TABS)]
        for i, tab in enumerate(tabs):
            tab.upload(*files[i % len(files)])
        for tab in tabs:
            tab.open()
        yield process.pid, tabs


def processor_seconds(pid: int) -> float:
    """Of all threads, on Linux, where a tick is a hundredth of a second."""
    user, system = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / 100


def move_each(tabs: list[Tab], seed: int) -> None:
    whim = random.Random(seed)
    for tab in tabs:
        key = whim.choice(SLIDERS)
        stops = tab.widget("slider", key).options
        tab.move(key, stops[int(whim.random() * len(stops))])
        if tab.errors:
            raise SystemExit(f"The page failed: {tab.errors[0]}")


def seconds_a_move(pid: int, tabs: list[Tab], rounds: int) -> float:
    for seed in (-1, 0):
        move_each(tabs, seed)  # not counted: they finish the first searches, and fill the server
    before = processor_seconds(pid)
    for seed in range(2, rounds + 2):
        move_each(tabs, seed)
    return (processor_seconds(pid) - before) / (rounds * len(tabs))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkouts", nargs="*", type=Path)
    parser.add_argument("--files", nargs="+", type=Path, default=[], help="default: simulated")
    parser.add_argument("--moves", type=int, default=200)
    args = parser.parse_args()
    print(describe_machine())
    compile_searches()
    files = market_files(args.files)
    rounds = max(args.moves // N_TABS, 1)
    checkouts = [APP.parent, *(each.resolve() for each in args.checkouts)]
    with ExitStack() as stack:
        servers = [stack.enter_context(crowded_server(each, files)) for each in checkouts]
        with ThreadPoolExecutor(len(servers)) as pool:
            costs = [pool.submit(seconds_a_move, pid, tabs, rounds) for pid, tabs in servers]
    for checkout, cost in zip(checkouts, costs, strict=True):
        print(f"{1000 * cost.result():5.1f} ms a move: {checkout}")


if __name__ == "__main__":
    main()
