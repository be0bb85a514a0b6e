"""One ticker's closes, and which days of them are final."""

import datetime as dt
from dataclasses import dataclass

import pandas as pd

_SETTLING_DAYS = 7


@dataclass(frozen=True, eq=False)
class Closes:
    prices: pd.Series
    """Adjusted, by the exchange's own calendar day. NaN where Yahoo sent an empty bar."""
    currency: str
    zone: str
    through: dt.date
    """The last day that was both asked for and over."""
    unadjusted: pd.Series
    """What a share cost on the same days."""

    @property
    def empty_recent_days(self) -> pd.DatetimeIndex:
        """Days that Yahoo may yet fill in: empty bars, and weekdays after the last one."""
        since = pd.Timestamp(today_in(self.zone) - dt.timedelta(days=_SETTLING_DAYS))
        after_last = self.prices.index[-1] + pd.Timedelta(days=1)
        days = self.prices.index[self.prices.isna()]
        days = days.union(pd.bdate_range(max(since, after_last), self.through))
        return days[days >= since]


def today_in(zone: str) -> dt.date:
    return pd.Timestamp.now(zone).date()


def last_finished_day(end: dt.date, zone: str) -> dt.date:
    """Until the exchange's own midnight, a day's bar may still change."""
    return min(end, today_in(zone) - dt.timedelta(days=1))
