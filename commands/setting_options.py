"""The options that choose the model and its γ, β and number of holdings."""

import argparse

from engine import EngineError, MaxReturn, MinRisk, Setting


def add_setting_options(parser: argparse.ArgumentParser, model_required: bool = True) -> None:
    group = parser.add_argument_group("setting")
    model = group.add_mutually_exclusive_group(required=model_required)
    model.add_argument(
        "--target",
        type=float,
        metavar="PERCENT",
        help="P1: least risk for this worst-case total return",
    )
    model.add_argument(
        "--risk-budget",
        type=float,
        metavar="PERCENT",
        help="P2: best worst-case return within this volatility, T",
    )
    group.add_argument(
        "--gamma",
        type=float,
        default=0.0,
        help="distrust of the mean, in Sharpe ratio (default: 0)",
    )
    group.add_argument(
        "--beta", type=float, default=0.0, help="the price of one more holding (default: 0)"
    )
    group.add_argument("--max-assets", type=int, metavar="K", help="hold at most K assets")
    group.add_argument("--min-assets", type=int, default=0, metavar="K", help="hold at least K")
    group.add_argument(
        "--screen", action="store_true", help="drop assets whose own |Sharpe ratio| is at most γ"
    )


def build_setting(args: argparse.Namespace) -> Setting:
    model = (
        MaxReturn(args.risk_budget, args.gamma)
        if args.target is None
        else MinRisk(args.target - args.risk_free, args.gamma)
    )
    return Setting(model, args.beta, args.max_assets, args.min_assets)


def add_method_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("method")
    group.add_argument(
        "--method",
        choices=["exact", "paper"],
        default="exact",
        help="this engine, or the paper's much slower Algorithm 1 (default: exact)",
    )
    group.add_argument(
        "--drop-rate",
        type=float,
        default=0.0,
        metavar="FRACTION",
        help="share of the assets that the paper's warm start removes; above 0, nothing is proven",
    )


def uses_paper(args: argparse.Namespace) -> bool:
    if args.drop_rate and args.method != "paper":
        raise EngineError("--drop-rate belongs to the paper's warm start. Add --method paper.")
    return bool(args.method == "paper")
