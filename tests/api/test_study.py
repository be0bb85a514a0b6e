"""`Study` as an analyst uses it. That each option reaches the engine is in `tests/wiring`."""

import io
import json
import os
import pickle
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import cli
from sparse_frontier import Study, __version__, data, engine
from sparse_frontier.api import inputs
from sparse_frontier.api.progress import Progress
from sparse_frontier.study.evidence.held_out import with_error

ROOT = Path(__file__).resolve().parents[2]
MARKET = data.simulate_market(6, 400, seed=5)
PRICES = pd.DataFrame(
    100 * np.cumprod(1 + MARKET.returns / 100 + 0.0006, axis=0),
    pd.bdate_range("2020-01-01", periods=400),
    list("ABCDEF"),
)
P2 = {"risk_budget": 15, "gamma": 0.1, "beta": 0.1}
FLAGS = ["--risk-budget", "15", "--gamma", "0.1", "--beta", "0.1"]
METHODS = {
    "inspect": {},
    "solve": {},
    "path": {},
    "frontier": {},
    "validate": {},
    "backtest": {"window": 200, "hold": 100},
    "compare": {"window": 300, "hold": 90, "resamples": 2},
}


@pytest.fixture
def file(tmp_path):
    PRICES.to_csv(tmp_path / "prices.csv", index_label="Date")
    return tmp_path / "prices.csv"


def test_with_no_limits_the_weights_are_the_tangency_portfolios():
    returns = PRICES.pct_change().dropna()
    direction = np.linalg.solve(returns.cov(), returns.mean())
    expected = 0.15 * direction / np.sqrt(252 * direction @ returns.cov() @ direction)
    weights = Study(PRICES, risk_budget=15).solve().weights
    assert weights[list("ABCDEF")].to_numpy() == pytest.approx(expected)


@pytest.mark.parametrize(
    "reshaped",
    [
        lambda prices: prices.pct_change().dropna(),
        lambda prices: prices.tz_localize("America/New_York"),
        lambda prices: prices.to_period("D"),
        lambda prices: prices.iloc[::-1],
        lambda prices: prices.reset_index(names="Date"),
        lambda prices: prices.astype("Float64"),
        lambda prices: pd.concat({"Close": prices, "Volume": 0 * prices + 1e6}, axis=1),
        lambda prices: prices.stack().rename_axis(["date", "ticker"]).rename("close"),
    ],
    ids=[
        "returns",
        "zone",
        "periods",
        "newest first",
        "date column",
        "nullable",
        "yfinance",
        "long",
    ],
)
def test_a_frame_is_read_in_the_shapes_that_pandas_gives(reshaped):
    expected = 100 * PRICES.pct_change().dropna()
    returns = Study(reshaped(PRICES)).returns
    assert list(returns.columns) == list("ABCDEF")
    assert (returns.index == expected.index).all()
    assert returns.to_numpy() == pytest.approx(expected.to_numpy())


def test_an_array_keeps_its_first_row():
    study = Study(MARKET.returns, kind="percent", frequency="daily", jumps="keep")
    assert study.returns.to_numpy() == pytest.approx(MARKET.returns)


def test_later_edits_to_the_frame_change_nothing():
    frame = PRICES.copy()
    study = Study(frame, **P2)
    frame["A"] = 1.0
    assert study.solve(start="2020-02-01").weights.equals(
        Study(PRICES, **P2, start="2020-02-01").solve().weights
    )


@pytest.mark.parametrize("method", METHODS)
def test_a_result_is_the_commands_and_has_a_table_a_chart_and_html(method, file, capsys):
    more = METHODS[method]
    result = getattr(Study(file, **P2), method)(**more)
    flags = [] if method == "inspect" else FLAGS
    flags = [*flags, *(f"--{name}={value}" for name, value in more.items())]
    assert cli.main([method, str(file), *flags, "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert json.loads(json.dumps(result.to_dict())) | {"seconds": 0} == printed | {"seconds": 0}
    assert not result.table.select_dtypes("number").empty
    assert result.plot().data and result.plot().layout.template.layout.plot_bgcolor == "white"
    assert "<table" in result._repr_html_() and max(map(len, str(result).split())) < 40


def test_names_are_shown_as_text():
    shown = Study(PRICES.rename(columns={"A": "<b>A"}), risk_budget=15).solve()._repr_html_()
    assert "&lt;b&gt;A" in shown and "<b>" not in shown


def test_a_new_beta_gamma_or_goal_needs_no_new_search(monkeypatch):
    study = Study(PRICES, **P2)
    steps = study.path().steps
    monkeypatch.setattr(inputs, "open_search", None)
    assert len(study.replace(beta=steps.iloc[2, 1] * 1.001).solve().weights) == steps.Holdings[2]
    assert study.solve(target=5, gamma=0.2).portfolio.worst_case_return == pytest.approx(5)
    assert study.solve().portfolio.volatility == pytest.approx(15)


@pytest.mark.parametrize("mandate", [{}, {"long_only": True, "fully_invested": True}])
def test_each_point_of_the_frontier_is_what_solve_gives_there(mandate):
    study = Study(PRICES, risk_budget=30, gamma=0.1, max_assets=2, **mandate)
    points = study.frontier().table.query("volatility > 0")
    assert points.proven.all()
    for point in points.iloc[[0, len(points) // 2, -1]].itertuples():
        best = study.solve(risk_budget=point.volatility * (1 + 1e-9)).portfolio
        assert best.worst_case_return == pytest.approx(point.worst_case_return, rel=1e-4)


def test_units_per_period_give_the_same_portfolio():
    yearly = Study(PRICES, **P2, risk_free=2).solve()
    root = np.sqrt(252)
    daily = {"risk_budget": 15 / root, "gamma": 0.1 / root, "beta": 0.1 / 252, "risk_free": 2 / 252}
    same = Study(PRICES, per="period", **daily).solve()
    assert same.weights.to_dict() == pytest.approx(yearly.weights.to_dict())
    assert same.portfolio.volatility == pytest.approx(15 / root)


def test_a_scenario_is_saved_opened_and_overridden(tmp_path, file, capsys):
    saved = tmp_path / "saved.json"
    study = Study(PRICES, **P2, long_only=True, max_weight=30, never=["B"], risk_free=1)
    study.save(saved)
    opened = Study.from_scenario(saved, file)
    assert opened.solve().weights.to_dict() == pytest.approx(study.solve().weights.to_dict())
    lifted = study.solve(max_weight=None, risk_budget=25).weights.to_dict()
    assert max(lifted.values()) > 0.3
    line = ["solve", str(file), "--scenario", str(saved), "--without", "max-weight", "--json"]
    assert cli.main([*line, "--risk-budget", "25"]) == 0
    assert json.loads(capsys.readouterr().out)["weights"] == pytest.approx(lifted)
    with pytest.warns(UserWarning, match="other data"):
        Study.from_scenario(saved, PRICES.iloc[5:]).solve()


def test_a_new_goal_does_not_take_over_a_scenarios_beta(tmp_path):
    Study(PRICES, **P2).save(tmp_path / "saved.json")
    other = Study.from_scenario(tmp_path / "saved.json", PRICES, target=5)
    assert "beta='auto'" in repr(other)
    assert "The scenario's β is not used" in " ".join(other.solve().notes)


@pytest.mark.parametrize(
    "keywords",
    [
        {"risk_budget": 1, "long_only": True, "fully_invested": True},
        {"risk_budget": 0.05, "fully_invested": True, "per": "period"},
        {"target": 5, "gamma": 9},
        {"least_risk": True},
        {"least_risk": True, "fully_invested": True, "max_weight": 10},
    ],
    ids=str,
)
def test_each_remedy_of_a_refusal_works_as_keywords(keywords):
    study = Study(PRICES, **keywords)
    with pytest.raises(engine.EngineError) as refused:
        study.solve()
    assert refused.value.remedies and "--" not in str(refused.value)
    for remedy in refused.value.remedies:
        assert study.solve(**remedy.keywords).proven
        assert all(
            f"{name}={value!r}" in str(refused.value) for name, value in remedy.keywords.items()
        )
    again = pickle.loads(pickle.dumps(refused.value))  # as from a worker process
    assert str(again) == str(refused.value)


@pytest.mark.parametrize(
    ("make", "error", "words"),
    [
        (lambda: Study(PRICES, risk_buget=15), TypeError, "Did you mean risk_budget"),
        (lambda: Study({"A": [1, 2]}), TypeError, "cannot read a dict"),
        (lambda: Study(PRICES, asset_table={"A": 1}), TypeError, "named for its contents"),
        (lambda: Study(PRICES, gamma="high"), engine.EngineError, "gamma must be a number"),
        (lambda: Study(PRICES, gamma=[1, 2]), engine.EngineError, "a single value"),
        (lambda: Study(PRICES, max_assets=2.5), engine.EngineError, "a whole number"),
        (lambda: Study(PRICES, target=5, risk_budget=9), engine.EngineError, "only one"),
        (lambda: Study(PRICES, always=["a"]), engine.EngineError, "Did you mean A"),
        (lambda: Study(PRICES, start="soon"), data.DataError, "a date like"),
        (lambda: Study(PRICES.iloc[:0]), data.DataError, "DataFrame"),
        (lambda: Study(MARKET, start="2020-01-01"), data.DataError, "already read"),
        (lambda: Study(PRICES).solve(), engine.EngineError, "needs a goal"),
        (lambda: Study.from_scenario("absent.json", PRICES), data.DataError, "absent.json"),
        (lambda: Study(PRICES).save(ROOT / "absent" / "x.json"), data.DataError, "Cannot write"),
    ],
)
def test_a_mistake_is_named(make, error, words):
    with pytest.raises(error, match=words):
        make()


@pytest.mark.parametrize(
    "fraction", [{"risk_budget": 0.15}, {"target": 0.08}, {"risk_budget": 15, "risk_free": 0.02}]
)
def test_a_fraction_is_warned_of_and_used_as_given(fraction):
    with pytest.warns(UserWarning, match="is in percent"):
        best = Study(PRICES, **fraction).solve().portfolio
    assert best.volatility == pytest.approx(fraction.get("risk_budget", best.volatility))


def test_a_fraction_that_makes_a_mandate_impossible_is_named_in_the_refusal():
    with pytest.raises(engine.InfeasibleError, match="`max_weight` is in percent"):
        Study(PRICES, least_risk=True, fully_invested=True, max_weight=0.3).solve()


def test_an_interruption_gives_the_best_so_far_with_a_warning(monkeypatch):
    follow = Progress.following

    def interrupting(self, describe):
        threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGINT)).start()
        return follow(self, describe)

    monkeypatch.setattr(Progress, "following", interrupting)
    hard = Study(data.simulate_market(200, 260), risk_budget=10, max_assets=60, time_limit="inf")
    handler = signal.getsignal(signal.SIGINT)
    with pytest.warns(UserWarning, match="interrupted"):
        answer = hard.solve()
    assert not answer.proven and len(answer.weights)
    assert signal.getsignal(signal.SIGINT) is handler


def test_a_study_can_be_pickled_after_use():
    study = Study(PRICES, **P2)
    weights = study.solve().weights
    assert pickle.loads(pickle.dumps(study)).solve().weights.equals(weights)


def test_the_report_has_the_figures_of_each_method(tmp_path, file, capsys):
    study = Study(file, **P2, window=300, hold=90)
    study.save(saved := tmp_path / "saved.json")
    report = tmp_path / "report.html"
    assert cli.main(["solve", str(file), "--scenario", str(saved), "--report", str(report)]) == 0
    text = report.read_text("utf-8")
    best = study.solve()
    size = study.validate().table.loc[len(best.weights)]
    assert f"<td>{with_error(size.held_out_sharpe, size.error)}" in text
    assert study.compare(resamples=0).verdict in text
    assert f"<td>{study.backtest().table.volatility['robust']:.1f}" in text


def test_a_console_without_our_characters_gets_plain_ones(monkeypatch, tmp_path):
    PRICES.rename(columns={"A": "Łódź 中"}).to_csv(tmp_path / "named.csv", index_label="Date")
    stream = io.TextIOWrapper(io.BytesIO(), "cp1252")
    monkeypatch.setattr(sys, "stdout", stream)
    line = ["solve", str(tmp_path / "named.csv"), "--risk-budget", "15", "--amount", "9000"]
    assert cli.main(line) == 0 and cli.main(["path", *line[1:4]]) == 0
    print("−0.23")
    stream.seek(0)
    text = stream.read()
    assert "?" not in text and "-0.23" in text and "beta from" in text


def test_the_version_flag(capsys):
    with pytest.raises(SystemExit):
        cli.main(["--version"])
    assert capsys.readouterr().out.strip() == __version__


@pytest.mark.slow
def test_a_clone_has_each_module_once_and_loads_no_dashboard():
    script = """
import sys, data, engine, engine.analysis.greedy, sparse_frontier
assert "sparse_frontier.api" not in sys.modules
import cli
solved = sparse_frontier.Study("sample", risk_budget=15).solve()
assert repr(solved) and "plotly" not in sys.modules
solved.plot()
assert data is sparse_frontier.data and engine is sparse_frontier.engine
names = {module.__name__ for module in sys.modules.values()}
assert not [name for name in names if name.split(".")[0] in ("data", "engine")]
assert not {"streamlit", "skfolio.optimization"} & names
"""
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True)


@pytest.mark.slow
def test_a_notebook_shows_progress_html_and_a_chart():
    nbformat = pytest.importorskip("nbformat")
    nbclient = pytest.importorskip("nbclient")
    cell = """
from sparse_frontier import Study, data
hard = Study(data.simulate_market(200, 260), risk_budget=10, max_assets=60, time_limit=1)
from sparse_frontier.api.progress import Progress
shown, show = [], Progress.show
Progress.show = lambda self, text: (shown.append(text), show(self, text))
answer = hard.solve()
assert any("Interrupt the kernel" in text for text in shown)
answer
"""
    cells = [nbformat.v4.new_code_cell(each) for each in (cell, "answer.plot()")]
    notebook = nbformat.v4.new_notebook(cells=cells)
    nbclient.NotebookClient(notebook, resources={"metadata": {"path": ROOT}}).execute()
    progress, *_, result = notebook.cells[0].outputs
    assert progress.data == {"text/plain": ""}  # cleared at the end
    assert "Not proven" in result.data["text/html"]
    assert "application/vnd.plotly.v1+json" in notebook.cells[1].outputs[-1].data
