"""Every option, declared once."""

from .asset_table import Assets
from .assets import AssetOptions
from .backtest import BacktestOptions
from .choices import Choices
from .declaration import Option, Options, Scaling
from .goal import GoalOptions, ModelName
from .kinds import LARGEST_FIGURE, MOST_HOLDINGS, Figure, Figures, Kind, Names, OneOf, Switch
from .mandate import LARGEST_PERCENT, AssetTableOption, GroupLimit, MandateOptions
from .market import MarketOptions

__all__ = [
    "LARGEST_FIGURE",
    "LARGEST_PERCENT",
    "MOST_HOLDINGS",
    "AssetOptions",
    "AssetTableOption",
    "Assets",
    "BacktestOptions",
    "Choices",
    "Figure",
    "Figures",
    "GoalOptions",
    "GroupLimit",
    "Kind",
    "MandateOptions",
    "MarketOptions",
    "ModelName",
    "Names",
    "OneOf",
    "Option",
    "Options",
    "Scaling",
    "Switch",
]
