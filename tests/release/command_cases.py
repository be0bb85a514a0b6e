"""Command lines whose answers are recorded."""

import contextlib
import io
import json

import numpy as np
import pandas as pd

import cli
import data
from tests.release.matching import plain

SHORT = "sample --start 2021-01-01 --assets AAPL,AMD,GE,KO,LLY,MSFT,UNH,XOM"
P1 = "--target 10 --gamma 0.2 --beta 2"
P2 = "--risk-budget 15 --gamma 0.2 --beta 0.5"
ROLLING = f"backtest {SHORT} --window 200 --hold 60"

COMMANDS = [
    "inspect sample",
    "inspect sample --per period --resample monthly --drop GE,AMD --end 2015-12-31",
    "inspect prices.csv",
    "inspect prices.csv --min-coverage 50 --max-gap 0 --jumps keep",
    "inspect european.csv --separator semicolon --decimal comma --date-order day-first",
    "inspect undated.csv --kind percent --frequency weekly",
    "path sample",
    "path sample --long-only --risk-free 2",
    f"path {SHORT} --always KO --never LLY,XOM",
    f"path {SHORT} --per period --risk-free 0.01 --covariance oas",
    "path prices.csv --covariance exponential --time-limit inf",
    f"solve sample {P1}",
    f"solve sample {P2} --risk-free 2",
    "solve sample --target 10 --max-assets 5 --always KO --never AMD,GE",
    f"solve sample {P2} --long-only --min-assets 7",
    "solve sample --risk-budget 15 --gamma 0.7 --beta 0.1 --screen",
    "solve sample --risk-budget 15 --gamma 3 --risk-free 2",
    *(f"solve {SHORT} {P1} --covariance {name}" for name in ("ledoit-wolf", "oas", "exponential")),
    f"solve {SHORT} --per period --risk-budget 1 --gamma 0.01 --beta 0.002 --risk-free 0.01",
    f"solve {SHORT} --per period --risk-free 0.02 --target 0.021 --gamma 0.001 --beta 5e-6"
    " --method paper",
    f"solve {SHORT} {P2} --method paper",
    f"solve {SHORT} {P1} --method paper --drop-rate 0.5",
    f"solve prices.csv {P2}",
    f"solve undated.csv --kind percent --per period {P2}",
    f"backtest {SHORT} {P1}",
    f"{ROLLING} {P2} --cost 10 --risk-free 2 --workers 1",
    f"{ROLLING} {P1} --long-only --always KO --never AMD --max-assets 3 --min-assets 2",
    f"{ROLLING} --target 10 --gamma 0.8 --beta 1 --screen --covariance ledoit-wolf",
    f"{ROLLING} --per period --target 0.04 --gamma 0.02 --beta 0.01 --risk-free 0.01",
    f"{ROLLING} {P1} --betas 0.5,5 --gammas 0.1,2",
    f"{ROLLING} {P1} --method paper --drop-rate 0.3",
    f"backtest {SHORT} --paper-protocol --betas 1e-6,5e-7 --gammas 0.10,0.15",
    f"{ROLLING} --paper-protocol --per year --cost 5",
    f"backtest prices.csv {P2} --resample weekly --window 30",
    # Each of these exits with status 2.
    "inspect absent.csv",
    "inspect sample --kind returns",
    "path undated.csv --kind percent",
    "path sample --always NOPE",
    "path sample --always KO --never KO",
    "path sample --covariance nope",
    "solve sample",
    "solve sample --target 10 --risk-budget 15",
    "solve sample --target 10 --gamma 3",
    "solve sample --target 10 --beta -1",
    "solve sample --target 10 --min-assets 5 --max-assets 3",
    "solve sample --target 10 --drop-rate 0.3",
    "solve sample --target 10 --method paper --long-only",
    "backtest sample",
    "backtest sample --target 10 --window 9999",
    "backtest sample --target 10 --cost -1",
]


def write_files(folder):
    table = data.simulate_market(6, 300, seed=3)
    dates = pd.bdate_range("2020-01-01", periods=300, name="Date")
    prices = pd.DataFrame(100 * np.cumprod(1 + table.returns / 100, axis=0), dates, table.names)
    prices.iloc[40, 1] = prices.iloc[:100, 5] = np.nan
    prices.round(4).to_csv(folder / "prices.csv")
    prices.round(2).to_csv(folder / "european.csv", sep=";", decimal=",", date_format="%d.%m.%Y")
    returns = pd.DataFrame(table.returns + 0.5, columns=table.names)
    returns.round(4).to_csv(folder / "undated.csv", index=False)


def run_command(line):
    """What the command answers, in a folder that holds the files above."""
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            status = cli.main([*line.split(), "--json"])
        except SystemExit as stop:
            status = stop.code
    if status:
        return {"status": status, "stdout": out.getvalue(), "explained": bool(err.getvalue())}
    return {"status": status, "json": plain(json.loads(out.getvalue()))}
