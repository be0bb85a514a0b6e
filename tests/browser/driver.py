"""Start the app on loopback, and drive it in Chromium."""

import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
COMPILE_TIMEOUT_MS = 600_000
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]


@contextmanager
def serve():
    """A fresh server's address."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    command = [sys.executable, "-m", "streamlit", "run", "app.py", "--server.headless=true"]
    command += ["--server.address=127.0.0.1", f"--server.port={port}"]
    process = subprocess.Popen(command, cwd=ROOT, stdout=subprocess.DEVNULL)
    try:
        while not _listening(port):
            assert process.poll() is None, "the app did not start"
            time.sleep(0.1)
        yield f"http://127.0.0.1:{port}"
    finally:
        process.kill()
        process.wait()


def _listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def find_chromium(playwright):
    """The system's Chromium, or the one that `playwright install chromium` fetched."""
    found = map(shutil.which, ["chromium", "chromium-browser", playwright.chromium.executable_path])
    return next(filter(None, found), None)


def launch(playwright):
    return playwright.chromium.launch(executable_path=find_chromium(playwright), args=QUIET)


def new_page(browser, colour_scheme="light"):
    page = browser.new_page(viewport={"width": 1366, "height": 768}, color_scheme=colour_scheme)
    page.set_default_timeout(60_000)
    return page


def visit(page, url):
    page.goto(url)
    page.locator("h1").wait_for()
    settle(page)


def settle(page):
    """Wait until the script has run to its end, and fail if it raised."""
    page.wait_for_timeout(400)  # widgets wait a moment before they ask for a rerun
    page.locator('[data-test-script-state="notRunning"]').wait_for(timeout=COMPILE_TIMEOUT_MS)
    page.get_by_test_id("stSkeleton").first.wait_for(state="detached")
    assert not page.get_by_test_id("stException").all_inner_texts()
