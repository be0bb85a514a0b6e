"""Every option, with a value that changes the answer.

A new option is one more row here, and its use in `expected.py`. One that changes no portfolio,
walk or order is a row of `EFFECTS`, in `effects.py`.
"""

from dataclasses import dataclass, field

ASSETS = ["AAPL", "AMD", "GE", "KO", "LLY", "MSFT", "XOM"]
START = "2021-06-01"
USUAL = {"target": 10, "gamma": 0.2, "beta": 1}
MAX_RETURN = {"target": None, "risk_budget": 15}
INVESTED = {"fully_invested": True}
# Sector, greatest weight and current weight, in percent.
FACTS = {
    "AAPL": ("Tech", None, 30),
    "AMD": ("Tech", None, 20),
    "GE": ("Industry", None, 0),
    "KO": ("Staples", None, 40),
    "LLY": ("Health", 5, 0),
    "MSFT": ("Tech", None, 10),
    "XOM": ("Energy", None, 0),
}
YIELDS = {"AAPL": 0.5, "AMD": 0, "GE": 1, "KO": 3, "LLY": 1.5, "MSFT": 0.8, "XOM": 4}
FORECASTS = {"AAPL": 9, "AMD": 16, "GE": 4, "KO": 8, "LLY": 11, "MSFT": 12, "XOM": 7}
CAPS = {"AAPL": 25, "AMD": 5, "GE": 10, "KO": 20, "LLY": 10, "MSFT": 20, "XOM": 10}
TABLE = {"asset_table": "facts", "ignore_asset_limits": True}
EVERY_LIMIT = TABLE | {
    "target": None,
    "risk_budget": 25,
    "beta": 0.1,
    "min_cash": 5,
    "max_cash": 10,
    "min_weight": 4,
    "max_weight": 28,
    "max_turnover": 100,
    "max_gross": 110,
    "max_group": 33,
    "group": ["Energy=:25"],
    "trade_cost": 100,
}
TRADING = TABLE | {"target": None, "risk_budget": 25}
# Shares and cash. The data has no price for BONDS.
SHARES = {"AAPL": 100, "KO": 300, "MSFT": 20}
CASH = 4_000
BONDS = 9_000
ACCOUNT = {"asset_table": "account", "fractional": True}
IN_EUROS = ACCOUNT | {"currency": "EUR", "exchange_rate": ["USD=0.9", "GBP=1.2"]}
PER_DAY = {"per": "period", "target": 0.05, "gamma": 0.01, "beta": 0.004}
IMPLIED = {"mean": "implied", "risk_free": 1, **TABLE, **MAX_RETURN, "beta": 0.1}
TRACKER = {"target": None, "least_risk": True, "long_only": True, **INVESTED}


# Today's portfolio and a walk forward are posed apart, so most options must reach both.
BOTH = ("solve", "backtest")
TODAY = ("solve",)
WALK = ("backtest",)
GRID = ("grid",)
ORDERS = ("orders",)


def usual(choices):
    """`USUAL` with these changes, where None leaves an option out."""
    return {name: value for name, value in (USUAL | choices).items() if value is not None}


@dataclass(frozen=True)
class Option:
    name: str  # the keyword
    value: object
    given: dict = field(default_factory=dict)  # what else must be set for it to matter
    questions: tuple[str, ...] = BOTH

    @property
    def without(self):
        return usual(self.given)

    @property
    def chosen(self):
        chosen = self.without | {self.name: self.value}
        if self.name in ("least_risk", "max_sharpe"):
            chosen.pop("target", None)  # the two goals exclude each other
        return chosen

    def __str__(self):
        return f"{self.name}={self.value}"


OPTIONS = [
    Option("target", 14),
    Option("risk_budget", 10, MAX_RETURN),
    Option("least_risk", True, INVESTED | {"target": 25}),
    Option("max_sharpe", True, INVESTED | {"beta": 0, "max_assets": 4, "long_only": True}),
    Option("gamma", 0.5),
    Option("uncertainty", "diagonal", {"gamma": 0.4}),
    Option("uncertainty", "box", MAX_RETURN),
    Option("beta", 40),
    Option("max_assets", 2),
    Option("min_assets", 6),
    Option("long_only", True),
    Option("always", ["KO", "MSFT"], {"beta": 12}),
    Option("never", ["LLY", "GE"]),
    Option("screen", True, {"gamma": 0.7}),
    # The market
    Option("risk_free", 3),
    Option("risk_free", 3, MAX_RETURN),
    Option("covariance", "ledoit-wolf"),
    Option("covariance", "oas"),
    Option("covariance", "exponential"),
    Option("covariance", "factor"),
    Option("mean", "shrunk", {"risk_free": 3}),
    Option("mean", "equal-sharpe"),
    Option("mean", "implied", TABLE | MAX_RETURN),
    Option("mean", "given", TABLE | {"risk_free": 1}, TODAY),
    Option("market_premium", 12, IMPLIED),
    Option("view", ["KO - GE = 12 @ 80"], IMPLIED, TODAY),
    Option("per", "period", PER_DAY | {"per": None}),
    # The mandate
    Option("fully_invested", True),
    Option("min_cash", 99),
    Option("max_cash", 30),
    Option("min_weight", 20),
    Option("max_weight", 9),
    Option("max_weight", 28, EVERY_LIMIT | {"max_weight": None}),
    Option("max_gross", 120, {"target": None, "risk_budget": 35}),
    Option("max_group", 9, TABLE),
    Option("group", ["Staples=20:"], TABLE),
    Option("max_active_group", 10, TRADING),
    Option("exposure", ["yield=2:"], TABLE),
    Option("exposure", ["beta=0.5:0.6"]),
    Option("asset_table", "facts"),
    Option("ignore_asset_limits", True, {"asset_table": "facts"}),
    Option("benchmark", "SP500", TRACKER),
    # Trading
    Option("max_turnover", 30, TRADING),
    Option("max_trades", 2, TRADING),
    Option("min_trade", 25, TRADING),
    Option("trade_cost", 300, TABLE),
    Option("only", "buy", TRADING | {"risk_budget": 45}, TODAY),
    Option("only", "sell", TABLE | MAX_RETURN, TODAY),
    # Walking forward
    Option("window", 200, {}, WALK),
    Option("hold", 40, {}, WALK),
    Option("cost", 25, {}, WALK),
    Option("borrow_fee", 5, {"beta": 0.1}, WALK),
    Option("paper_protocol", True, PER_DAY | {"risk_free": 0.005, "gamma": 0.04}, WALK),
    Option("betas", [0.1, 12], {"gammas": [0.1, 0.5]}, GRID),
    Option("gammas", [0.1, 0.5], {"betas": [12]}, GRID),
    # Holdings and orders
    Option("amount", 250_000, {"amount": 40_000, "fractional": True}, ORDERS),
    Option("fractional", True, {"asset_table": "account"}, ORDERS),
    Option("add_cash", 15_000, ACCOUNT, ORDERS),
    Option("add_cash", -15_000, ACCOUNT, ORDERS),
    Option("unpriced", "sell", ACCOUNT, ORDERS),
    Option("currency", "EUR", ACCOUNT | {"exchange_rate": ["USD=0.9"]}, ORDERS),
    Option("exchange_rate", ["USD=0.7"], IN_EUROS, ORDERS),
    Option("price_currency", ["KO=GBP"], IN_EUROS, ORDERS),
]


def facts_csv():
    rows = (
        f"{name},{sector},{most or ''},{now},{CAPS[name]},{YIELDS[name]},{FORECASTS[name]}"
        for name, (sector, most, now) in FACTS.items()
    )
    heading = "asset,sector,max weight,current weight,market cap,yield,expected return"
    return "\n".join([heading, *rows])


def account_csv():
    rows = (f"{name},{shares}," for name, shares in SHARES.items())
    return "\n".join(["asset,shares,market value", *rows, f"BONDS,90,{BONDS}", f"cash,,{CASH}"])


ASSET_TABLES = {"facts": facts_csv(), "account": account_csv()}
