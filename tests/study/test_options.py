"""What follows from one declaration."""

import argparse
from dataclasses import dataclass

import numpy as np
import pytest

from sparse_frontier.api.keywords import read_options
from sparse_frontier.commands.flags import add_flags
from sparse_frontier.data import simulate_market
from sparse_frontier.engine import Constraints
from sparse_frontier.study.options import Choices, Scaling
from sparse_frontier.study.options.declaration import option
from sparse_frontier.study.options.kinds import Figure
from sparse_frontier.study.sharing import link, scenario
from sparse_frontier.study.tables import settings
from sparse_frontier.study.units import Units


@dataclass(frozen=True, kw_only=True)
class WithFloor(Choices):
    risk_floor: float | None = option(
        None, Figure(), Scaling.ROOT, "least risk", label="Floor", unit="%"
    )


def test_a_new_option_gets_its_flag_link_scenario_and_row(monkeypatch):
    for module in (link, scenario, settings):
        monkeypatch.setattr(module, "Choices", WithFloor)
    chosen = WithFloor(risk_floor=8.0, risk_budget=10.0, gamma=0.0, beta=0.0)

    parser = argparse.ArgumentParser()
    add_flags(parser, "all", WithFloor)
    assert read_options(WithFloor, vars(parser.parse_args(["--risk-floor", "8"]))).risk_floor == 8
    assert link.write_parameters(chosen)["risk_floor"] == ["8"]
    assert link.read_link(link.write_parameters(chosen)) == link.Link(chosen, [], None, {})
    saved = scenario.write_scenario(chosen, simulate_market(2, 9)).encode()
    assert scenario.read_scenario(saved).choices == chosen
    assert settings.setting_rows(chosen, Units("period", 4.0))["Floor"] == "4% a quarter"


def test_figures_scale_as_declared_and_unknown_ones_are_refused():
    units = Units("period", 4.0)
    assert [units.shown(name, 8) for name in ("target", "gamma", "max_assets")] == [2, 4, 8]
    with pytest.raises(KeyError):
        units.shown("colour", 8)


def test_a_window_keeps_every_field_of_the_constraints():
    @dataclass(frozen=True)
    class Wider(Constraints):
        extra: float = 0.0

    narrowed = Wider(True, frozenset({2}), frozenset({0, 3}), extra=5.0).among(
        "ABCD", np.array([1, 2, 3])
    )
    assert narrowed == Wider(True, frozenset({1}), frozenset({2}), extra=5.0)
