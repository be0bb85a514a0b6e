"""How the work is done. These change what is proven, and never what is asked."""

import math
from dataclasses import dataclass

from .declaration import Options, Scaling, option
from .kinds import Figure, Kind, Name, Names, OneOf, Switch, Whole

USUAL_RESAMPLES = 50
MOST_WORKERS = 256


class Seconds(Kind):
    def parse(self, text: str) -> float:
        try:
            return Figure(0, math.inf).parse(text)
        except ValueError:
            raise ValueError("zero or more seconds") from None


class Workers(Whole):
    def from_flag(self, text: str) -> int:
        return self.parse(text)


@dataclass(frozen=True, kw_only=True)
class TimeOptions(Options):
    time_limit: float = option(
        60.0,
        Seconds(),
        Scaling.NONE,
        "stop a search then, with the best found and its bound (default: 60; inf for none)",
        metavar="SECONDS",
    )


@dataclass(frozen=True, kw_only=True)
class MethodOptions(Options):
    method: str = option(
        "exact",
        OneOf(("exact", "paper")),
        Scaling.NONE,
        "this engine, or the paper's much slower Algorithm 1 (default: exact)",
    )
    drop_rate: float = option(
        0.0,
        Figure(0, 1),
        Scaling.NONE,
        "share of the assets that the paper's warm start removes, such as 0.9; above 0, nothing "
        "is proven",
        metavar="FRACTION",
    )


@dataclass(frozen=True, kw_only=True)
class PruningOptions(MethodOptions):
    no_pruning: bool = option(
        False,
        Switch(),
        Scaling.NONE,
        "switch the paper's pruning rule off: the same optimum, after more nodes",
    )


@dataclass(frozen=True, kw_only=True)
class WorkerOptions(Options):
    workers: int | None = option(
        None,
        Workers(1, MOST_WORKERS),
        Scaling.NONE,
        "fits at a time on this machine, which share the time limit (default: its cores, up to 4)",
        metavar="N",
    )
    dask: str | None = option(
        None,
        Name(),
        Scaling.NONE,
        "run on the Dask scheduler at tcp://HOST:PORT, or on `local` processes",
        metavar="ADDRESS",
    )


@dataclass(frozen=True, kw_only=True)
class RowOptions(Options):
    recipe: tuple[str, ...] = option(
        (),
        Names(),
        Scaling.NONE,
        "add a saved scenario as a strategy; repeat it for more",
        metavar="SCENARIO.json",
    )
    resamples: int = option(
        USUAL_RESAMPLES,
        Whole(0),
        Scaling.NONE,
        f"histories on which your holdings are chosen again (default: {USUAL_RESAMPLES})",
        metavar="N",
    )


@dataclass(frozen=True, kw_only=True)
class RunOptions(TimeOptions, PruningOptions, WorkerOptions, RowOptions):
    """Links and scenarios do not hold them."""
