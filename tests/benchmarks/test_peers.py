import pytest

from benchmarks import peers
from benchmarks.peer_solvers.cases import Case
from benchmarks.peer_solvers.outcome import Outcome
from sparse_frontier.engine import MaxReturn, MinRisk, Setting
from tests.engine.truth import brute_force_optimum, random_market


@pytest.mark.parametrize("name", [name for name in peers.PEERS if name != "warm"])
def test_every_exact_peer_solves_the_same_problem_as_brute_force(name):
    peer, market = peers.PEERS[name], random_market(3, 6)
    if peer.version() is None:
        pytest.skip(f"{name} is an optional peer")
    for setting in (Setting(MinRisk(0.001, 0.05), 2e-5), Setting(MaxReturn(2.0, 0.02), 0.02)):
        objective, support = brute_force_optimum(market, setting)
        assert 1 < len(support) < 6
        outcome = peer.solve(market, Case("", setting, 0.3), 60.0, 1)
        assert outcome.proven
        assert outcome.best(market, setting) == pytest.approx((objective, len(support)))


def test_a_wrong_proof_fails_the_run_and_a_timeout_does_not(monkeypatch, capsys):
    arguments = ["--panels", "_11", "--models", "P2", "--peers", "ours", "paper"]
    assert peers.main(arguments) == 0
    assert "proved 2 of the cases" in capsys.readouterr().out
    for stopped, code, words in ((None, 1, "DISAGREEMENT"), ("timeout", 0, "| timeout (+")):
        poor = Outcome(1.0, [[0]], stopped)
        monkeypatch.setitem(peers.PEERS, "paper", peers.Peer("Poor", lambda *_, poor=poor: poor))
        assert peers.main(arguments) == code
        assert words in capsys.readouterr().out
