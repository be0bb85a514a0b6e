"""Every option, declared once."""

from .asset_table import Assets
from .assets import AssetOptions
from .backtest import BacktestOptions, WalkOptions
from .choices import ACCOUNT_OPTIONS, Choices
from .comparison import ComparisonOptions, SavedRecipe
from .declaration import Option, Options, Scaling
from .goal import GoalOptions, ModelName
from .holdings import LARGEST_AMOUNT, AssetFileOptions, HoldingsOptions, Pair
from .kinds import LARGEST_FIGURE, MOST_HOLDINGS, Figure, Figures, Kind, Names, OneOf, Switch, Whole
from .mandate import LARGEST_PERCENT, AssetTableOption, GroupLimit, GroupLimits, MandateOptions
from .market import USUAL_PREMIUM, MarketOptions
from .orders import OrderOptions
from .running import (
    USUAL_RESAMPLES,
    MethodOptions,
    PruningOptions,
    RowOptions,
    RunOptions,
    TimeOptions,
    WorkerOptions,
)
from .views import StatedView, Views

__all__ = [
    "ACCOUNT_OPTIONS",
    "LARGEST_AMOUNT",
    "LARGEST_FIGURE",
    "LARGEST_PERCENT",
    "MOST_HOLDINGS",
    "USUAL_PREMIUM",
    "USUAL_RESAMPLES",
    "AssetFileOptions",
    "AssetOptions",
    "AssetTableOption",
    "Assets",
    "BacktestOptions",
    "Choices",
    "ComparisonOptions",
    "Figure",
    "Figures",
    "GoalOptions",
    "GroupLimit",
    "GroupLimits",
    "HoldingsOptions",
    "Kind",
    "MandateOptions",
    "MarketOptions",
    "MethodOptions",
    "ModelName",
    "Names",
    "OneOf",
    "Option",
    "Options",
    "OrderOptions",
    "Pair",
    "PruningOptions",
    "RowOptions",
    "RunOptions",
    "SavedRecipe",
    "Scaling",
    "StatedView",
    "Switch",
    "TimeOptions",
    "Views",
    "WalkOptions",
    "Whole",
    "WorkerOptions",
]
