"""A first start, with nothing compiled, against a later one.

    python -m benchmarks.first_start

Times run from launching the server, and leave out the browser's painting.
"""

import argparse
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from benchmarks.dashboard_client import Tab, open_tab
from benchmarks.dashboard_server import running_dashboard
from benchmarks.machine import describe_machine

PATIENCE = 150.0  # seconds


def has_chart(tab: Tab) -> bool:
    return bool(tab.all("plotly_chart"))


def is_proven(tab: Tab) -> bool:
    return any("Proven optimal" in text.body for text in tab.all("markdown"))


def time_start(kernel_cache: Path) -> list[float]:
    """Seconds until a chart, a proof, and a chart under a mandate that is picked right then."""
    launched = time.monotonic()

    def until(shown: Callable[[Tab], bool]) -> float:
        while not shown(tab):
            if tab.errors or time.monotonic() > launched + PATIENCE:
                raise SystemExit(f"The page failed: {tab.errors or 'it took too long'}")
            tab.linger(0.1)
        return time.monotonic() - launched

    with running_dashboard(kernel_cache) as server, open_tab(server.url) as tab:
        tab.open()
        seconds = [until(has_chart), until(is_proven)]
        tab.pick("preset", "Long-only fund")
        return [*seconds, until(has_chart)]


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    print(describe_machine())
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        first, later = time_start(Path(folder)), time_start(Path(folder))
    for name, (chart, proof, mandate) in (("First", first), ("Later", later)):
        print(f"{name} start: chart {chart:.1f} s, proven {proof:.1f} s, mandate {mandate:.1f} s")
    print(f"The first start's chart comes {first[0] - later[0]:.1f} s after a later start's")


if __name__ == "__main__":
    main()
