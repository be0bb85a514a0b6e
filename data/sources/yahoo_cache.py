"""Good downloads on disk. A cache that cannot be used only costs time."""

import datetime as dt
import hashlib
import os
import time
import uuid
from contextlib import suppress
from pathlib import Path

import pandas as pd
from platformdirs import user_cache_path

from .yahoo_closes import Closes, last_finished_day

CACHE_SETTING = "SPARSE_FRONTIER_CACHE"
_KEEP_SECONDS = 30 * 86400


def _folder() -> Path:
    return Path(os.environ.get(CACHE_SETTING) or user_cache_path("sparse-frontier")) / "yahoo"


def _path(ticker: str, start: dt.date, end: dt.date) -> Path:
    # Each dividend changes all earlier adjusted prices, so ranges are never pieced together.
    key = hashlib.sha256(f"{ticker} {start} {end}".encode()).hexdigest()[:32]
    return _folder() / f"{key}.parquet"


def recall(ticker: str, start: dt.date, end: dt.date) -> Closes | None:
    """What was stored, unless another of the days asked for has since ended on its exchange."""
    try:
        frame = pd.read_parquet(_path(ticker, start, end))
        about = frame.attrs
        through = last_finished_day(end, about["zone"])
        closes = Closes(
            frame["adjusted"], about["currency"], about["zone"], through, frame["close"]
        )
        return closes if about["through"] == str(through) else None
    except (OSError, ValueError, KeyError):
        return None


def store(ticker: str, start: dt.date, end: dt.date, closes: Closes) -> None:
    path = _path(ticker, start, end)
    draft = path.with_name(f"{uuid.uuid4().hex}.parquet")  # no reader sees half a file
    frame = pd.DataFrame({"adjusted": closes.prices, "close": closes.unadjusted})
    frame.attrs = {"currency": closes.currency, "zone": closes.zone, "through": str(closes.through)}
    with suppress(OSError):
        if len(closes.empty_recent_days):
            path.unlink(missing_ok=True)
            return
        path.parent.mkdir(parents=True, exist_ok=True)
        frame.to_parquet(draft)
        draft.replace(path)


def forget_old() -> None:
    with suppress(OSError):
        for path in _folder().glob("*.parquet"):
            if time.time() - path.stat().st_mtime > _KEEP_SECONDS:
                path.unlink()
