import json

import pytest

import cli

SOLVE = ["solve", "sample", "--start", "2021-01-01", "--risk-budget", "10", "--beta", "1"]


def solve(capsys, *options):
    assert cli.main([*SOLVE, *options, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_without_the_pruning_rule_the_same_optimum_takes_more_nodes(capsys):
    ruled = solve(capsys, "--method", "paper")
    plain = solve(capsys, "--method", "paper", "--no-pruning")
    assert plain["proven"] and plain["weights"] == ruled["weights"]
    assert 0 < ruled["nodes"] < plain["nodes"]
    assert f"without its pruning rule, visited {plain['nodes']:,} nodes" in plain["notes"][-1]
    assert solve(capsys)["nodes"] is None


def test_a_drop_rate_of_nine_tenths_leaves_two_of_twenty_assets(capsys):
    answer = solve(capsys, "--method", "paper", "--drop-rate", "0.9")
    assert len(answer["weights"]) <= 2 and not answer["proven"]
    assert "removed 18 of the assets" in " ".join(answer["notes"])


def test_the_flag_is_refused_where_it_would_do_nothing(capsys):
    assert cli.main([*SOLVE, "--no-pruning"]) == 2
    assert "Add --method paper" in capsys.readouterr().err
    with pytest.raises(SystemExit):
        cli.main(["backtest", *SOLVE[1:], "--method", "paper", "--no-pruning"])
    assert "--no-pruning" in capsys.readouterr().err
