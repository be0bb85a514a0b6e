"""Command lines whose answers are recorded."""

import contextlib
import io
import json
from unittest import mock

import numpy as np
import pandas as pd

import cli
import data
from tests.release.matching import plain

SHORT = "sample --start 2021-01-01 --assets AAPL,AMD,GE,KO,LLY,MSFT,UNH,XOM"
P1 = "--target 10 --gamma 0.2 --beta 2"
P2 = "--risk-budget 15 --gamma 0.2 --beta 0.5"
ROLLING = f"backtest {SHORT} --window 200 --hold 60"
FUND = "--long-only --fully-invested --min-weight 5 --max-weight 40"
TRADING = "--asset-table assets.csv --risk-budget 25 --gamma 0.2 --max-turnover 60 --trade-cost 20"
COST_SECONDS = "sparse_frontier.api.results.solution.COST_SECONDS"
ASSETS = """asset,sector,min weight,max weight,current weight,expected return
AAPL,Tech,,,30,9
AMD,Tech,,10,20,12
GE,Industry,,,,5
KO,Staples; Old,8,,40,6
LLY,Health,,25,,8
MSFT,Tech,,,10,9
UNH,Health,,,,7
XOM,Energy; Old,,,,6
"""
ACCOUNT = "asset,shares\nAAPL,100\nGE,150\nKO,400\nMSFT,20\ncash,6000\n"
ORDERS = f"solve {SHORT} --least-risk --long-only --fully-invested --max-assets 4"
COMPARE = f"compare {SHORT} --window 200 --hold 100 --resamples 5"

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
    # Estimates and evidence.
    f"solve {SHORT} {P2} --mean shrunk --covariance factor",
    f"solve {SHORT} {P2} --mean given --asset-table assets.csv --ignore-asset-limits",
    f"validate {SHORT} {P2}",
    f"validate {SHORT} {P1} --mean shrunk --risk-free 2 --max-assets 4",
    f"validate {SHORT} {P2} --mean given --asset-table assets.csv",
]
# Their weights come from an iterative solver.
MANDATED = [
    f"solve {SHORT} --risk-budget 22 --gamma 0.3 --max-assets 4 {FUND}",
    f"solve {SHORT} {P1} --min-cash 0 --max-gross 60 --max-weight 20",
    f"solve {SHORT} {P2} --min-cash 100 --max-cash 100 --max-weight 30",
    f"solve {SHORT} {TRADING} --long-only --fully-invested --max-group 45 --group Old=25:",
    f"solve {SHORT} --benchmark SP500 --least-risk --long-only --max-assets 3",
    f"path {SHORT} --least-risk {FUND}",
    f"validate {SHORT} --risk-budget 25 --max-assets 4 {FUND}",
    f"{ROLLING} --least-risk --max-assets 4 {FUND} --cost 10",
    f"{ROLLING} --risk-budget 35 --gamma 0.2 {FUND} --max-turnover 30 --trade-cost 20",
    f"solve {SHORT} --least-risk --max-assets 2 {FUND}",
    f"solve {SHORT} --risk-budget 1 {FUND}",
    # Shapes of uncertainty.
    f"solve {SHORT} {P2} --uncertainty diagonal",
    f"solve {SHORT} {P1} --uncertainty box",
    f"path {SHORT} --risk-budget 22 --gamma 0.3 --uncertainty diagonal {FUND}",
    f"validate {SHORT} {P2} --uncertainty box --max-assets 3",
    f"{ROLLING} {P2} --uncertainty diagonal",
    # Views and trades.
    f"solve {SHORT} --risk-budget 15 --mean implied --view KO-GE=2@80",
    f"solve {SHORT} {TRADING} --long-only --fully-invested --max-trades 3 --min-trade 2",
    # Orders.
    f"{ORDERS} --amount 50000 --trade-cost 10",
    f"{ORDERS} --asset-table account.csv",
    f"{ORDERS} --asset-table account.csv --add-cash=-10000 --trade-cost 20",
    f"solve {SHORT} {P2} --asset-table account.csv",
    # Comparisons.
    f"{COMPARE} --risk-budget 20 --gamma 0.2 --max-assets 3",
    f"{COMPARE} {P1} --risk-free 2",
    f"{COMPARE} --least-risk --max-assets 4 {FUND} --cost 20",
]


def write_files(folder):
    (folder / "assets.csv").write_text(ASSETS)
    (folder / "account.csv").write_text(ACCOUNT)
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
    patient = mock.patch(COST_SECONDS, 60.0)  # however busy the machine is
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err), patient:
        try:
            status = cli.main([*line.split(), "--json"])
        except SystemExit as stop:
            status = stop.code
    if status:
        return {"status": status, "stdout": out.getvalue(), "explained": bool(err.getvalue())}
    return {"status": status, "json": plain(json.loads(out.getvalue()))}
