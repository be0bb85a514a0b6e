"""Does the server's memory level off while tabs upload a file and close, one after another?

python -m benchmarks.closed_tabs [--tabs N]
"""

import argparse
import time

from benchmarks.dashboard_client import market_files, open_tab
from benchmarks.dashboard_server import Server, running_dashboard


def memory_after_closed_tabs(server: Server, n_tabs: int = 32, pause: float = 1.0) -> list[float]:
    """Megabytes after each tab has uploaded 419 assets and closed. Tabs are `pause` s apart."""
    name, content = market_files([])[-1]
    megabytes = []
    for i in range(n_tabs):
        with open_tab(server.url) as tab:
            # Another first asset each time, so that no two tabs can share anything.
            tab.upload(name, content.replace(b"Date,", f"Date,{i}_".encode(), 1))
            if tab.errors:
                raise RuntimeError(f"The upload failed: {tab.errors[0]}")
        time.sleep(pause)
        megabytes.append(server.megabytes())
    return megabytes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tabs", type=int, default=32)
    n_tabs = parser.parse_args().tabs
    with running_dashboard() as server:
        megabytes = memory_after_closed_tabs(server, n_tabs)
    for tab in sorted({1, *range(8, n_tabs, 8), n_tabs}):
        print(f"after {tab:3} tabs: {megabytes[tab - 1]:6,.0f} MB")


if __name__ == "__main__":
    main()
