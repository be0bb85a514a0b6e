"""Every option, declared once."""

from .asset_table import Assets
from .assets import AssetOptions
from .backtest import BacktestOptions
from .choices import Choices
from .declaration import Option, Options, Scaling
from .goal import GoalOptions, ModelName
from .holdings import LARGEST_AMOUNT, AssetFileOptions, HoldingsOptions, Pair
from .kinds import LARGEST_FIGURE, MOST_HOLDINGS, Figure, Figures, Kind, Names, OneOf, Switch
from .mandate import LARGEST_PERCENT, AssetTableOption, GroupLimit, MandateOptions
from .market import MarketOptions

__all__ = [
    "LARGEST_AMOUNT",
    "LARGEST_FIGURE",
    "LARGEST_PERCENT",
    "MOST_HOLDINGS",
    "AssetFileOptions",
    "AssetOptions",
    "AssetTableOption",
    "Assets",
    "BacktestOptions",
    "Choices",
    "Figure",
    "Figures",
    "GoalOptions",
    "GroupLimit",
    "HoldingsOptions",
    "Kind",
    "MandateOptions",
    "MarketOptions",
    "ModelName",
    "Names",
    "OneOf",
    "Option",
    "Options",
    "Pair",
    "Scaling",
    "Switch",
]
