"""Orders for random accounts, carried out in a ledger that shares no code with them."""

from collections import Counter
from dataclasses import replace
from decimal import Decimal
from urllib.parse import unquote_plus

import numpy as np
import pytest

from sparse_frontier.data.cleaning import clean
from sparse_frontier.data.common import AssetRow, AssetTable, Cleaning, Panel
from sparse_frontier.engine import EngineError, InfeasibleError, solve
from sparse_frontier.engine.analysis import Trade
from sparse_frontier.study.evidence.plans import build_plan
from sparse_frontier.study.evidence.recipes import saved_recipes, with_recipe
from sparse_frontier.study.money import orders as orders_module
from sparse_frontier.study.money.advice import advise_orders
from sparse_frontier.study.money.withdrawal import OrdersRefusedError
from sparse_frontier.study.options import BacktestOptions, Choices, Pair
from sparse_frontier.study.posing.markets import build_estimator, build_market
from sparse_frontier.study.posing.problems import build_problem
from sparse_frontier.study.posing.remedies import applied
from sparse_frontier.study.posing.settling import settle
from sparse_frontier.study.sharing.link import link, read_link
from sparse_frontier.study.tables.orders import cash_rows
from tests.data.made_up import made_up_prices

# After a withdrawal, current weights of over 100% are meant.
pytestmark = pytest.mark.filterwarnings("ignore::engine.UnitsWarning")

QUOTES = {"OAK": (1210.0, "USD"), "ELM": (52.59, "USD"), "YEW.L": (730.5, "GBp")}
QUOTES |= {"ASH.DE": (191.3, "EUR"), "FIR": (3.07, "USD")}
RATES = {"USD": 1.0, "GBp": 0.0125, "EUR": 1.1}
PRICES = {name: price * RATES[code] for name, (price, code) in QUOTES.items()}
MONEY = {"currency": "USD", "exchange_rate": (Pair("GBP", 1.25), Pair("EUR", 1.1))}
FUND = {"model": "min-risk", "least_risk": True, "long_only": True, "fully_invested": True}
GOALS = [
    FUND,
    FUND | {"fully_invested": False, "min_cash": 10.0, "max_cash": 10.0},
    FUND | {"max_assets": 2},
    FUND | {"max_trades": 2},
    {"risk_budget": 40.0},
    {"risk_budget": 40.0, "min_cash": 0.0},
]


@pytest.fixture(scope="module")
def table():
    prices = made_up_prices(80, list(QUOTES))
    prices = prices / prices.iloc[-1] * [price for price, _ in QUOTES.values()]
    currencies = {name: code for name, (_, code) in QUOTES.items()}
    return clean(Panel(prices, "prices", "test", currencies=currencies), Cleaning())


def advise(table, choices):
    settled = settle(table, choices)
    estimator = build_estimator(table, choices, "year")
    problem = build_problem(estimator, build_market(table, estimator), settled.choices, table)
    portfolio = solve(problem.market, problem.setting, problem.constraints)
    return portfolio, advise_orders(portfolio, settled.wealth, choices)


def random_account(seed):
    """The choices, and the ledger: each holding in money, and the cash."""
    random = np.random.default_rng(seed)
    size = 10 ** random.uniform(1.5, 6)
    rows, ledger = [], {}
    stale = random.random() < 0.2
    for name in random.choice(list(PRICES), random.integers(1, 6), replace=False).tolist():
        side = -0.1 if ledger and random.random() < 0.1 else 1
        shares = side * (round(random.uniform(0, size) / PRICES[name], random.choice([0, 3])) or 1)
        ledger[name] = shares * PRICES[name]
        if not stale and random.random() < 0.15:
            rows.append(AssetRow(name, value=ledger[name]))
        else:
            rows.append(AssetRow(name, shares=shares, current_weight=15.0 if stale else None))
    if random.random() < 0.3:
        ledger["BOND"] = round(random.uniform(0, size), 2)
        rows.append(AssetRow("BOND", shares=7, value=ledger["BOND"]))
    cash = round(random.choice([0, 0.3, -0.2]) * sum(ledger.values()), 2)
    worth = cash + sum(ledger.values())
    added = round(random.choice([0, 0.5, -0.3, -0.9, -0.985, -0.998]) * worth, 2)
    only = "buy" if added > 0 else "sell"
    choices = Choices(
        asset_table=AssetTable((*rows, AssetRow("cash", shares=float(cash)))),
        add_cash=float(added),
        unpriced="sell",
        trade_cost=float(random.choice([0, 10, 100])),
        only=only if random.random() < 0.3 else None,
        fractional=bool(random.random() < 0.25),
        **MONEY,
        **GOALS[seed % len(GOALS)],
    )
    return choices, ledger, cash + added


def carry_out(found, choices, ledger, cash):
    """The holdings and the cash afterwards. A broker goes by the shares, where there are any."""
    ledger = Counter(ledger)
    in_money = {row.asset for row in choices.asset_table.rows if row.shares is None}
    for order in found.trades:
        assert (order.shares is None) == (order.asset in in_money)
        if order.asset == "BOND":
            value = order.shares / 7 * ledger["BOND"]
        elif order.shares is None:
            value = order.value
        else:
            value = order.shares * PRICES[order.asset]
            whole = order.shares % 1 == 0 or order.held_after % 1 == 0
            assert whole or (choices.fractional and Decimal(str(order.shares)).as_tuple()[2] >= -6)
        assert choices.only != ("sell" if value > 0 else "buy")
        ledger[order.asset] += value
        cash -= value + abs(value) * choices.trade_cost / 1e4
    return {name: value for name, value in ledger.items() if abs(value) > 1e-6}, cash


def check_account(table, seed):
    """Returns what came of it, so that the test knows that each outcome was met."""
    choices, ledger, cash = random_account(seed)
    wealth = cash + sum(ledger.values())
    cost_of_all = choices.trade_cost / 1e4 * sum(map(abs, ledger.values()))
    try:
        portfolio, advice = advise(table, choices)
    except InfeasibleError:
        return "infeasible"
    except OrdersRefusedError as refusal:
        assert refusal.remedies, refusal
        assert wealth < cost_of_all + 0.02 or choices.only or choices.max_trades
        return "refused"
    except EngineError:
        assert wealth <= 0.01
        return "worthless"
    assert choices.add_cash >= 0 or wealth >= cost_of_all - 1e-6
    found, weights = advice.orders, portfolio.holdings
    after, cash = carry_out(found, choices, ledger, cash)
    assert found.cash == pytest.approx(cash, abs=1e-4)
    assert all(value * weights.get(name, 0) > 0 for name, value in after.items())
    if portfolio.cash < -1e-6:
        assert cash >= portfolio.cash * wealth - found.cost - 1e-4
    else:
        least = (choices.min_cash or 0) / 100 * (wealth - found.cost)
        assert cash >= (least if after else 0) - 1e-6 * wealth
    assert len([x for x in found.trades if x.quote]) <= (choices.max_trades or len(PRICES))
    if choices.fractional:
        gaps = (abs(after.get(name, 0) - weights.get(name, 0) * wealth) for name in PRICES)
        assert sum(gaps) <= 1.03 * found.cost + 0.1 + 1e-6 * wealth
    expected = {
        "short": any(x < min(ledger.get(name, 0), 0) - 1e-6 for name, x in after.items()),
        "borrow": cash < -0.005,
        "sell_all": not any(after.get(name, 0) > 0 for name in ledger if ledger[name] > 0),
    }
    assert {each.kind for each in advice.warnings} == {x for x in expected if expected[x]}
    free = max(cash + sum(min(value, 0) for value in after.values()), 0)
    shown = float(cash_rows(found).get("Cash left over", "0").replace(",", ""))
    assert shown == pytest.approx(free, abs=0.011)
    return "given"


def test_the_orders_for_any_account_can_be_carried_out(table):
    outcomes = Counter(check_account(table, seed) for seed in range(150))
    assert outcomes["given"] > 90 and outcomes["refused"] > 5


def held(**shares):
    return AssetTable(tuple(AssetRow(name, shares=n) for name, n in shares.items()))


def test_the_sale_of_a_holding_without_prices_pays_its_cost(table):
    assets = AssetTable((AssetRow("BOND", shares=10, value=10_000),))
    choices = Choices(asset_table=assets, unpriced="sell", trade_cost=100.0, **MONEY, **FUND)
    found = advise(table, replace(choices, fractional=True))[1].orders
    assert found.purchases == pytest.approx(9_900 / 1.01, abs=0.01)


def test_orders_that_fail_the_check_are_not_given(table, monkeypatch):
    def overdrawn(*arguments, right=orders_module.round_orders):
        return replace(right(*arguments), trades=[Trade("OAK", 1.0, 1210.0)])

    monkeypatch.setattr(orders_module, "round_orders", overdrawn)
    with pytest.raises(OrdersRefusedError, match=r"overdraw the account by 210\.00"):
        advise(table, Choices(amount=1000.0, **MONEY, **FUND))


def test_before_is_the_account_as_it_is(table):
    choices = Choices(asset_table=held(FIR=1000, cash=3070), **MONEY, **FUND)
    plain = advise(table, choices)[1].orders.before
    before = advise(table, replace(choices, add_cash=-5000.0, trade_cost=50.0))[1].orders.before
    assert before.holdings == pytest.approx({"FIR": 0.5})
    assert before.expected_return == pytest.approx(plain.expected_return)


@pytest.mark.parametrize(
    ("kind", "changes"),
    [
        ("short", {"risk_budget": 40.0}),
        ("borrow", {"risk_budget": 90.0, "long_only": True}),
        ("sell_all", FUND | {"never": ("ELM",)}),
        ("sell_all", FUND | {"never": ("ELM",), "add_cash": -2000.0}),
        ("sell_all", {"risk_budget": 30.0, "gamma": 50.0, "add_cash": -2000.0}),
    ],
)
def test_the_remedy_of_a_warning_ends_it(table, kind, changes):
    choices = Choices(asset_table=held(ELM=100, cash=500), **MONEY, **changes)
    warning = {each.kind: each for each in advise(table, choices)[1].warnings}[kind]
    again = advise(table, applied(choices, warning.remedy))[1]
    assert kind not in [each.kind for each in again.warnings]


def test_a_saved_recipe_keeps_the_currency_the_rates_and_what_is_sold():
    own = Choices(amount=5e6, unpriced="sell", fractional=True, **MONEY)
    recipe = saved_recipes(with_recipe(own, "Mine", Choices(max_assets=2)))["Mine"]
    assert replace(recipe, recipes=()) == replace(own, max_assets=2)


def test_a_link_reveals_no_amount_unless_asked():
    own = Choices(amount=864_213.0, add_cash=-97_531.0, asset_table=held(ELM=4242), only="sell")
    own = with_recipe(own, "Mine", own)
    address = unquote_plus(unquote_plus(link("http://localhost/", own)))
    assert not any(figure in address for figure in ("864213", "97531", "4242", "asset_table="))
    assert "only=sell" in address
    assert "amount=864213" in link("http://localhost/", own, with_private=True)
    assert read_link({"only": ["sell"]}).choices.only == "sell"


def test_a_backtest_sets_one_way_trading_aside(table):
    settled = settle(table, Choices(asset_table=held(ELM=100), only="buy", **MONEY, **FUND))
    plan = build_plan(settled.table, settled.choices, BacktestOptions(), 1.0)
    assert not plan.constraints.mandate.lower_bounds
