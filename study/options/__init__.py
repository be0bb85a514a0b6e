"""Every option, declared once."""

from .assets import AssetOptions
from .backtest import BacktestOptions
from .choices import Choices
from .declaration import Option, Options, Scaling
from .goal import GoalOptions, ModelName
from .kinds import LARGEST_FIGURE, MOST_HOLDINGS, Figures, Kind, Names, OneOf, Switch
from .market import MarketOptions

__all__ = [
    "LARGEST_FIGURE",
    "MOST_HOLDINGS",
    "AssetOptions",
    "BacktestOptions",
    "Choices",
    "Figures",
    "GoalOptions",
    "Kind",
    "MarketOptions",
    "ModelName",
    "Names",
    "OneOf",
    "Option",
    "Options",
    "Scaling",
    "Switch",
]
