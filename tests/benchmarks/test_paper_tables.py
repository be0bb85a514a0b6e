import pytest

from benchmarks import paper_tables
from benchmarks.peer_solvers.cases import MODELS, RISK_FREE
from sparse_frontier.data import load_sample
from sparse_frontier.engine import Setting, estimate_market
from sparse_frontier.engine.paper import paper_search
from tests.engine.truth import brute_force_optimum

STRONG = ["AAPL", "AMD", "HD", "JNJ", "LLY", "MSFT", "PEP", "UNH"]
PANEL = ["sample", "--assets", ",".join(STRONG), "--models", "P2", "--betas", "0.001"]


def printed_rows(capsys, *options):
    assert paper_tables.main([*PANEL, *options]) == 0
    lines = [line for line in capsys.readouterr().out.splitlines() if line.startswith("|")]
    header, _, *body = (line.strip("| ").split(" | ") for line in lines)
    return [dict(zip(header, row, strict=True)) for row in body]


def test_each_drop_rate_has_its_own_error_and_node_reduction(capsys):
    table = load_sample(assets=STRONG)
    market = estimate_market(table.returns, table.names, risk_free=RISK_FREE)
    setting = Setting(MODELS["P2"], 0.001)
    optimum, support = brute_force_optimum(market, setting)
    rows = printed_rows(capsys)
    assert [row["Drop rate"] for row in rows] == ["0.9", "0.7", "0.5", "0.3", "0"]
    for row in rows:
        rate = float(row["Drop rate"])
        ruled, plain = (paper_search(market, setting, drop_rate=rate, pruning=on) for on in (1, 0))
        error = 100 * (ruled.portfolio.objective - optimum) / abs(optimum)
        assert float(row["Error (%)"]) == pytest.approx(error, abs=0.006)
        assert (int(row["Nodes"]), int(row["Without the rule"])) == (ruled.nodes, plain.nodes)
        assert row["Node reduction (%)"] == f"{100 - 100 * ruled.nodes / plain.nodes:.1f}"
    assert rows[0]["Holdings"] == f"1, {len(support)}"
    assert float(rows[-1]["Node reduction (%)"]) > 0


def test_an_unfinished_run_claims_no_reduction(capsys):
    (row,) = printed_rows(capsys, "--cap", "0", "--drop-rates", "0")
    assert row["Algorithm 1 (s)"].startswith(">")
    assert (row["Nodes"], row["Node reduction (%)"]) == ("> 0", "–")


def test_bad_input_is_explained(capsys, tmp_path):
    assert paper_tables.main([str(tmp_path / "absent.csv")]) == 2
    assert "absent.csv" in capsys.readouterr().err
    with pytest.raises(SystemExit):
        paper_tables.main(["sample", "--drop-rates", "90"])
    assert "a fraction from 0 to below 1" in capsys.readouterr().err
