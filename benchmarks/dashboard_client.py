"""A browser tab without the browser: it speaks Streamlit's protocol over a websocket."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd
import requests
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.sync.client import ClientConnection, connect

from sparse_frontier.data import simulate_market
from sparse_frontier.ui.frame.reconnecting import IDLE_POLL_SECONDS

REPLY_TIMEOUT = 300  # long enough for the first compile
_XSRF_COOKIE = "_streamlit_xsrf"


class Tab:
    """`elements` and `popovers` are what the last whole run of the page drew."""

    def __init__(self, url: str, socket: ClientConnection, http: requests.Session) -> None:
        self._url = url
        self._socket = socket
        self._http = http
        self._session = self._page = self.query = ""
        self._polls: dict[str, tuple[float, float]] = {}  # by fragment: when due, and how often
        self.elements: list[Any] = []
        self.popovers: list[str] = []
        self.errors: list[str] = []

    def open(self, page: str = "") -> float:
        self._page = page
        return self.rerun()

    def move(self, key: str, label: str) -> float:
        """Move a slider to a stop. Returns the seconds until the page was complete."""
        state = WidgetState(id=self.widget("slider", key).id)
        state.string_array_value.data.append(label)
        return self.rerun(state)

    def pick(self, key: str, label: str) -> float:
        """Choose from a list."""
        return self.rerun(WidgetState(id=self.widget("selectbox", key).id, string_value=label))

    def press(self, label: str) -> None:
        """A button, if the page has it."""
        for button in self.all("button"):
            if button.label == label:
                self.rerun(WidgetState(id=button.id, trigger_value=True))

    def upload(self, name: str, content: bytes) -> None:
        """Load a file on the Data page."""
        self.open("data")
        request = BackMsg()
        request.file_urls_request.session_id = self._session
        request.file_urls_request.file_names.append(name)
        self._socket.send(request.SerializeToString())
        while not (reply := self._receive()).HasField("file_urls_response"):
            pass
        urls = reply.file_urls_response.file_urls[0]
        self._http.put(
            self._url + urls.upload_url,
            files={"file": (name, content)},
            headers={"X-Xsrftoken": str(self._http.cookies[_XSRF_COOKIE])},
            timeout=REPLY_TIMEOUT,
        ).raise_for_status()
        state = WidgetState(id=self.widget("file_uploader", "data files").id)
        state.file_uploader_state_value.uploaded_file_info.add(
            name=name, size=len(content), file_id=urls.file_id, file_urls=urls
        )
        self.rerun(state)

    def linger(self, seconds: float) -> None:
        """Look at the page, polling as a browser does: that keeps a proof running."""
        end = time.monotonic() + seconds
        while self._polls:
            fragment, (due, interval) = min(self._polls.items(), key=lambda poll: poll[1])
            if max(due, time.monotonic()) >= end:
                break
            time.sleep(max(due - time.monotonic(), 0))
            self._polls[fragment] = (time.monotonic() + interval, interval)
            self.rerun(fragment=fragment)
        time.sleep(max(end - time.monotonic(), 0))

    @property
    def server(self) -> str:
        """What tells its server from the others behind a proxy. Without one, it is empty."""
        return _routing_cookie(self._http)

    @property
    def proving(self) -> bool:
        return bool(self._polls)

    def all(self, kind: str) -> list[Any]:
        return [getattr(element, kind) for element in self.elements if element.HasField(kind)]

    def widget(self, kind: str, key: str) -> Any:
        return next(widget for widget in self.all(kind) if f"-{key}" in widget.id)

    def rerun(self, *changed: WidgetState, fragment: str = "") -> float:
        request = BackMsg()
        request.rerun_script.page_name = self._page
        request.rerun_script.query_string = self.query
        request.rerun_script.fragment_id = fragment
        request.rerun_script.is_auto_rerun = bool(fragment)
        request.rerun_script.widget_states.widgets.extend(changed)
        started = time.perf_counter()
        self._socket.send(request.SerializeToString())
        run: list[ForwardMsg] = []
        while True:
            reply = self._receive()
            if reply.HasField("new_session"):  # sent at the start of every run
                self._session, run = reply.new_session.initialize.session_id, []
            elif reply.HasField("page_info_changed"):
                self.query = reply.page_info_changed.query_string
            run.append(reply)
            interrupted = reply.script_finished == ForwardMsg.FINISHED_EARLY_FOR_RERUN
            if reply.HasField("script_finished") and not interrupted:
                seconds = time.perf_counter() - started
                self._read(run)
                return seconds

    def _read(self, run: list[ForwardMsg]) -> None:
        elements = [reply.delta.new_element for reply in run]
        self.errors += [each.exception.message for each in elements if each.HasField("exception")]
        if run[-1].script_finished == ForwardMsg.FINISHED_FRAGMENT_RUN_SUCCESSFULLY:
            return
        self.elements = elements
        self.popovers = [reply.delta.add_block.popover.label for reply in run]
        polls = [reply.auto_rerun for reply in run if reply.HasField("auto_rerun")]
        polls = [poll for poll in polls if poll.interval < IDLE_POLL_SECONDS]
        now = time.monotonic()
        self._polls = {poll.fragment_id: (now + poll.interval, poll.interval) for poll in polls}

    def _receive(self) -> ForwardMsg:
        raw = self._socket.recv(REPLY_TIMEOUT)
        assert isinstance(raw, bytes)
        return ForwardMsg.FromString(raw)


@contextmanager
def open_tab(url: str) -> Iterator[Tab]:
    address = f"{url.replace('http', 'ws', 1)}/_stcore/stream"
    with requests.Session() as http:
        http.trust_env = False  # no proxy of the environment's between two ends of loopback
        http.headers["Connection"] = "close"  # the server may close an idle one as it is reused
        http.get(f"{url}/_stcore/health", timeout=REPLY_TIMEOUT).raise_for_status()
        with connect(
            address,
            additional_headers={"Cookie": _routing_cookie(http)},
            max_size=None,
            proxy=None,
            open_timeout=60,
            ping_interval=None,
        ) as socket:
            yield Tab(url, socket, http)


def _routing_cookie(http: requests.Session) -> str:
    return "; ".join(f"{x.name}={x.value}" for x in http.cookies if x.name != _XSRF_COOKIE)


def market_files(paths: list[Path]) -> list[tuple[str, bytes]]:
    """The name and content of each file, or without any, of 82 and 419 simulated assets."""
    if paths:
        return [(path.name, path.read_bytes()) for path in paths]
    files = []
    for n_assets in (82, 419):
        table = simulate_market(n_assets, 2520)
        dates = pd.bdate_range("2010-01-01", periods=table.n_periods, name="Date")
        prices = 100 * (1 + pd.DataFrame(table.returns, dates, table.names) / 100).cumprod()
        files.append((f"simulated_{n_assets}.csv", prices.to_csv(float_format="%.6g").encode()))
    return files
