"""How long a page takes after a move of β, from the request to its last element.

    python -m benchmarks.page_rerun [FILE ...] [--pages portfolio frontier]

The time is the server's. A browser then needs its own to paint.
"""

import argparse
import random
from pathlib import Path

import numpy as np

from benchmarks.dashboard_client import Tab, market_files, open_tab
from benchmarks.dashboard_server import running_dashboard
from benchmarks.machine import describe_machine

MOVES = 30


def time_moves(tab: Tab) -> str:
    moves, seconds, proving = random.Random(0), [], 0
    for _ in range(MOVES):
        stops = tab.widget("slider", "beta_slider").options
        seconds.append(tab.move("beta_slider", moves.choice(stops)))
        proving += tab.proving
        tab.linger(0.1)
    if tab.errors:
        raise SystemExit(f"The page failed: {tab.errors[0]}")
    median, slow = 1000 * np.percentile(seconds, [50, 95])
    return f"median {median:4.0f} ms, 95% {slow:4.0f} ms, proof running in {proving} of {MOVES}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="default: two simulated markets")
    parser.add_argument("--pages", nargs="+", default=["portfolio"])
    args = parser.parse_args()
    print(describe_machine())
    with running_dashboard() as server:
        for name, content in market_files(args.files):
            with open_tab(server.url) as tab:
                tab.upload(name, content)
                for page in args.pages:
                    tab.open("" if page == "portfolio" else page)
                    print(f"{name:32} {page:10} {time_moves(tab)}", flush=True)


if __name__ == "__main__":
    main()
