"""Answers as plain JSON, and whether a recorded one is still part of today's."""

import dataclasses
import math
from collections.abc import Mapping

import numpy as np
import pandas as pd

ANY = "<any>"  # the key must be there, but its value is prose or a timing
FREE = {"notes", "seconds", "title", "detected", "verdict"}
EXACT, SOLVED = (1e-9, 1e-13), (1e-4, 1e-6)  # relative and absolute: of a formula, and of a solver
LONG = 24


def plain(value):
    """JSON for any result: an object gives its fields and properties, a long array its summary."""
    if dataclasses.is_dataclass(value):
        names = [name for name in dir(value) if not name.startswith("_")]
        members = {name: getattr(value, name) for name in names}
        # A hash of estimates changes with their last bit, and so with the machine.
        members = {k: v for k, v in members.items() if not callable(v) and k != "digest"}
        return plain(members)
    if isinstance(value, Mapping):
        return {key: ANY if key in FREE else plain(each) for key, each in value.items()}
    if isinstance(value, pd.DatetimeIndex):
        return [len(value), str(value[0].date()), str(value[-1].date())]
    if isinstance(value, np.ndarray):
        return plain(value.tolist() if value.size <= LONG else summary(value))
    if isinstance(value, frozenset):
        return plain(sorted(value))
    if isinstance(value, list | tuple | range):
        return [plain(each) for each in value]
    if isinstance(value, np.generic):
        return plain(value.item())
    if isinstance(value, float):
        return float(f"{value:.12g}") if math.isfinite(value) else str(value)
    return value


def summary(values):
    """The count, and two means that move with any entry's size, sign or place."""
    flat = np.asarray(values, dtype=float).ravel()
    flat = flat[np.isfinite(flat)]
    if not flat.size:
        return [0, 0.0, 0.0]
    return [flat.size, np.abs(flat).mean(), (flat * np.linspace(1, 2, flat.size)).mean()]


def differences(recorded, now, where="", tolerance=EXACT):
    """Where `now` lacks or contradicts `recorded`. It may have more keys, but not more holdings."""
    if recorded == ANY:
        return
    if isinstance(recorded, dict) and isinstance(now, dict):
        if where.endswith((".weights", ".holdings")) and now.keys() - recorded.keys():
            yield f"{where} also has {sorted(now.keys() - recorded.keys())}"
        for key, value in recorded.items():
            if key in now:
                yield from differences(value, now[key], f"{where}.{key}", tolerance)
            else:
                yield f"{where}.{key} is gone"
    elif isinstance(recorded, list) and isinstance(now, list) and len(recorded) == len(now):
        for i, pair in enumerate(zip(recorded, now, strict=True)):
            yield from differences(*pair, f"{where}[{i}]", tolerance)
    elif not _same(recorded, now, tolerance):
        yield f"{where} was {recorded!r} and is {now!r}"


def missing(recorded, now, tolerance=EXACT):
    """The recorded items that are nowhere among today's, whatever their order and labels."""
    return [
        old for old in recorded if all(any(differences(old, new, "", tolerance)) for new in now)
    ]


def _same(recorded, now, tolerance):
    if {type(recorded), type(now)} <= {int, float}:
        return math.isclose(recorded, now, rel_tol=tolerance[0], abs_tol=tolerance[1])
    return type(recorded) is type(now) and recorded == now
