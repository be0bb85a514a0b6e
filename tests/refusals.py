"""Links that the dashboard refuses, each with words that one of its buttons must have."""

FUND = "long_only=true&fully_invested=true"
REFUSED = {
    f"{FUND}&min_weight=2&max_weight=20&max_group=10&risk_budget=17": "% in any sector",
    f"{FUND}&always=KO&group=Consumer Staples=:0&min_weight=5": "% in Consumer Staples",
    f"{FUND}&max_weight=20&max_assets=4": "Allow at most 5 held",
    f"{FUND}&risk_budget=5": "Raise the risk budget to",
    f"{FUND}&risk_budget=0.3&units=period": "Raise the risk budget to 0.8",
    f"{FUND}&model=min-risk&target=90": "Lower the target to",
    f"{FUND}&max_turnover=10": "Allow turnover of at most 100%",
    f"{FUND}&min_weight=30&min_assets=5&max_gross=50": " and ",
    "fully_invested=true&min_cash=20": "Fully invested",
    "min_weight=30&max_weight=20": "Reset “Min position”",
    "always=GE&never=GE": "Reset “Never hold”",
    "model=min-risk&gamma=3": "Lower γ",
    "least_risk=true": "Be fully invested",
    "benchmark=DAX&least_risk=true&long_only=true&max_assets=3": "Track SP500",
}
