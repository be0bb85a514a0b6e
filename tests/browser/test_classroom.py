"""A lecture hall from its opening to its close. It is one test, so that the hall starts once."""

import os
import re
import shutil
import signal
import socket
import subprocess
import sys
from base64 import b64encode
from pathlib import Path

import pandas as pd
import pytest
import requests
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from benchmarks.dashboard_server import compile_searches
from sparse_frontier.commands.classroom.hall import PASSWORD_VARIABLE
from sparse_frontier.commands.classroom.processes import LOOPBACK, free_ports
from tests.browser.driver import visit
from tests.data.made_up import made_up_prices

PASSWORD = 'β "is" {the} $price'
PRICES = made_up_prices()


@pytest.fixture
def hall(browser, tmp_path):
    """The command's process, the hall's port, and the servers' process ids by their ports."""
    if shutil.which("caddy") is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs Caddy")
    compile_searches()
    (port,) = free_ports(1)
    command = [sys.executable, "-m", "sparse_frontier", "classroom", "--port", str(port)]
    environment = os.environ | {PASSWORD_VARIABLE: PASSWORD, "TMPDIR": str(tmp_path)}
    root = Path(__file__).resolve().parents[2]
    with subprocess.Popen(
        command, cwd=root, env=environment, stdout=subprocess.PIPE, text=True
    ) as process:
        try:
            servers = {}
            for line in process.stdout:
                if found := re.search(r":(\d+), process (\d+)", line):
                    servers[int(found[1])] = int(found[2])
                if "Ctrl-C" in line:
                    break
            assert len(servers) == 2
            yield process, port, servers
        finally:
            process.terminate()


def test_a_lecture(hall, browser, tmp_path):
    process, port, servers = hall
    url = f"http://{LOOPBACK}:{port}"
    credentials = {"username": "class", "password": PASSWORD}
    with browser.new_context(http_credentials=credentials) as profile:
        profile.set_default_timeout(60_000)
        page = profile.new_page()
        upload(page, url)
        visit(page, page.url)  # a reload
        page.get_by_text("In use: mine.csv").wait_for()
        downloaded = download(page)
        students_server = servers[port_that_serves(downloaded, servers)]
        for password in (None, "wrong"):
            assert_nothing_is_served(url, downloaded, password)
        assert_the_password_is_not_on_show(process, tmp_path)
        follow_a_link(page, url)

        os.kill(students_server, signal.SIGKILL)
        page.get_by_text(re.compile("were for mine.csv.*it is gone")).wait_for()
        assert "beta=0.5" in page.url
        upload(page, url)

    process.terminate()
    assert process.wait(30) == 0
    assert not any(map(listens, [port, *servers]))
    assert not list(tmp_path.glob("classroom-*"))


def upload(page, url):
    visit(page, f"{url}/data")
    file = {"name": "mine.csv", "mimeType": "text/csv", "buffer": PRICES.to_csv().encode()}
    page.locator("input[type=file]").set_input_files(file)
    page.wait_for_url("**/data?data=*")
    page.get_by_text("In use: mine.csv").wait_for()


def download(page):
    """Returns the file's path on the server."""
    with page.expect_download() as started:
        page.get_by_role("button", name="Cleaned returns").click()
    returns = pd.read_csv(started.value.path(), index_col=0)
    assert returns.to_numpy() == pytest.approx(100 * PRICES.pct_change().to_numpy()[1:], abs=1e-4)
    return "/media/" + started.value.url.partition("/media/")[2]


def follow_a_link(page, url):
    """To a page with no work to poll for, which Streamlit by itself would leave stale."""
    visit(page, f"{url}/bounds?{page.url.partition('?')[2]}&beta=0.5")
    page.get_by_role("button", name="mine.csv").wait_for()
    assert float(page.locator("[class*=st-key-beta-] input").input_value()) == 0.5


def get(url, headers=None):
    with requests.Session() as http:
        http.trust_env = False
        return http.get(url, headers=headers, timeout=60)


def assert_nothing_is_served(url, downloaded, password):
    login = b64encode(f"class:{password}".encode()).decode()
    headers = {"Authorization": f"Basic {login}"} if password else {}
    for path in ("/", "/_stcore/health", downloaded):
        reply = get(url + path, headers)
        assert (reply.status_code, reply.content) == (401, b"")
    stream = f"{url.replace('http', 'ws')}/_stcore/stream"
    with pytest.raises(InvalidStatus) as refused:
        connect(stream, additional_headers=headers, proxy=None, open_timeout=60)
    assert refused.value.response.status_code == 401


def assert_the_password_is_not_on_show(process, folder):
    listing = subprocess.check_output(["ps", "-ww", "-A", "-o", "ppid=,args="], text=True)
    children = [line for line in listing.splitlines() if line.split()[0] == str(process.pid)]
    assert len(children) == 3
    assert not any(PASSWORD in line for line in children)
    files = [file for file in folder.rglob("*") if file.is_file()]
    assert files
    assert not any(b"$price" in file.read_bytes() for file in files)


def port_that_serves(downloaded, ports):
    (port,) = [each for each in ports if get(f"http://{LOOPBACK}:{each}{downloaded}").ok]
    return port


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex((LOOPBACK, port)) == 0
