"""Columns that add nothing, or that are not assets."""

import re

import numpy as np
import pandas as pd

from ..common import DataError, Note, listed

_ENOUGH_TO_TELL_CASH = 20
_INDEX_NAME = re.compile(
    r"\^.+|\.[a-z]{3,}|(.*\W)?(index|benchmark)|market|mkt(-rf)?|gspc|spx|djia?|ndx|sx5e|ukx"
    r"|(s&p|sp|nasdaq|ftse|(euro ?)?stoxx|dax|cac|nikkei|russell)[ _-]?\d{2,4}|dow jones",
    re.IGNORECASE,
)


def drop_empty_assets(frame: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    return _drop(frame, frame.count() == 0, "having no values", notes)


def drop_constant_assets(frame: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    constant = frame.max() - frame.min() <= 1e-9 * frame.abs().max()
    constant &= frame.count() > 1  # a lone value is a matter of coverage
    return _drop(frame, constant, "being constant, with no risk to measure", notes)


def drop_duplicate_assets(returns: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Compares returns, so that the same prices in another unit count too."""
    values = returns.fillna(-1e3).to_numpy()  # no return is so low, so gaps must match too
    # Equal columns are neighbours when sorted by any weighted sum of their rows.
    order = np.argsort(np.cos(np.arange(len(values))) @ values, kind="stable")
    groups = [[order[0]]]
    for j in order[1:]:
        if np.abs(values[:, j] - values[:, groups[-1][0]]).max() < 1e-8:
            groups[-1].append(j)
        else:
            groups.append([j])
    names = returns.columns
    copies = {names[j]: names[min(group)] for group in groups for j in sorted(group)[1:]}
    if copies:
        pairs = (f"{copy} (same as {original})" for copy, original in copies.items())
        dropped = {copy: f"being the same as {original}" for copy, original in copies.items()}
        notes.append(Note(f"Dropped duplicate columns: {listed(pairs)}.", dropped=dropped))
    return returns.drop(columns=list(copies))


def handle_cash(returns: pd.DataFrame, keep: bool, notes: list[str]) -> pd.DataFrame:
    """An interest rate has next to no risk, so a portfolio would hold it without limit."""
    values = returns.to_numpy()
    risk, loses = values.std(axis=0), np.mean(values < 0, axis=0) > 0.02
    loses &= np.isfinite(risk)  # an asset with gaps is neither cash nor a yardstick for it
    if len(values) < _ENOUGH_TO_TELL_CASH or not loses.any():
        return returns
    # A rate that is below zero for a time is still known by how little it changes.
    steady = np.diff(values, axis=0).std(axis=0) < 0.5 * risk
    cash = (~loses | steady) & (risk < 0.15 * np.median(risk[loses]))
    if not cash.any():
        return returns
    names = returns.columns[cash]
    found = (
        f"{listed(names)} {'looks' if len(names) == 1 else 'look'} like cash, with next to no risk"
    )
    if keep:
        notes.append(f"{found}. Kept, as you asked, but expect very large positions.")
        return returns
    text = (
        f"{found}. Dropped: give the rate as the risk-free rate instead, or name all the assets "
        "to use if you want it kept."
    )
    notes.append(Note(text, dropped=dict.fromkeys(names, "looking like cash")))
    return returns.loc[:, ~cash]


def index_columns(returns: pd.DataFrame) -> list[str]:
    """Columns named like a market index, or one that alone tracks the average of the others."""
    named = [name for name in returns.columns if _INDEX_NAME.fullmatch(name)]
    if named or returns.shape[1] < 10 or len(returns) < 50:
        return named if len(named) <= returns.shape[1] / 2 else []
    centred = returns.to_numpy() - returns.to_numpy().mean(axis=0)
    others = centred.sum(axis=1, keepdims=True) - centred
    scale = np.linalg.norm(centred, axis=0) * np.linalg.norm(others, axis=0)
    correlation = (centred * others).sum(axis=0) / np.maximum(scale, 1e-300)
    second, best = np.sort(correlation)[-2:]
    return [returns.columns[correlation.argmax()]] if best > max(0.9, second + 0.08) else []


def handle_index(returns: pd.DataFrame, drop: bool, notes: list[str]) -> pd.DataFrame:
    found = index_columns(returns)
    if drop:
        return _drop(returns, returns.columns.isin(found), "looking like a market index", notes)
    if found:
        notes.append(
            f"Kept what looks like a market index: {listed(found)}. Beside its own members it "
            "invites large opposite positions, so consider dropping the index."
        )
    return returns


def _drop(frame: pd.DataFrame, unwanted: pd.Series, reason: str, notes: list[str]) -> pd.DataFrame:
    if unwanted.all():
        raise DataError(f"Every asset was dropped for {reason}. Check the dates and the column.")
    if unwanted.any():
        names = frame.columns[unwanted]
        text = f"Dropped for {reason}: {listed(names, 100)}."
        notes.append(Note(text, dropped=dict.fromkeys(names, reason)))
    return frame.loc[:, ~unwanted]
