"""The tables, options, limits, errors and phrases that every topic of `data` uses."""

from .asset_table import (
    COLUMNS,
    FIGURES,
    GROUP_SEPARATOR,
    HEADINGS,
    AssetRow,
    AssetTable,
    group_key,
    spellings,
)
from .changing_table import ChangingTable
from .errors import DataError, LimitError, NoTableError, UnclearError
from .frequency import days_apart, detect_frequency, periods_per_year
from .limits import LIMITS, MAX_ASSETS, MAX_ROWS, check_bytes, check_cells, check_size
from .market_index import MarketIndex, index_from_closes
from .moments import Moments
from .notes import Caution, Note, Urgent, note_on
from .options import ALL_COLUMNS, CHOICES, PERIODS_PER_YEAR, SEPARATORS, Cleaning, Reading
from .panel import Panel
from .preview import Preview
from .quotes import CURRENCIES, HUNDREDTHS, Quote, usual_currency
from .spelling import Tickers
from .summary import as_frame, correlations, coverage, rebased, statistics
from .table import Floats, Ints, Kind, Mask, ReturnsTable
from .wording import MOST_ASSETS, count, listed, places, quoted, rows, when

__all__ = [
    "ALL_COLUMNS",
    "CHOICES",
    "COLUMNS",
    "CURRENCIES",
    "FIGURES",
    "GROUP_SEPARATOR",
    "HEADINGS",
    "HUNDREDTHS",
    "LIMITS",
    "MAX_ASSETS",
    "MAX_ROWS",
    "MOST_ASSETS",
    "PERIODS_PER_YEAR",
    "SEPARATORS",
    "AssetRow",
    "AssetTable",
    "Caution",
    "ChangingTable",
    "Cleaning",
    "DataError",
    "Floats",
    "Ints",
    "Kind",
    "LimitError",
    "MarketIndex",
    "Mask",
    "Moments",
    "NoTableError",
    "Note",
    "Panel",
    "Preview",
    "Quote",
    "Reading",
    "ReturnsTable",
    "Tickers",
    "UnclearError",
    "Urgent",
    "as_frame",
    "check_bytes",
    "check_cells",
    "check_size",
    "correlations",
    "count",
    "coverage",
    "days_apart",
    "detect_frequency",
    "group_key",
    "index_from_closes",
    "listed",
    "note_on",
    "periods_per_year",
    "places",
    "quoted",
    "rebased",
    "rows",
    "spellings",
    "statistics",
    "usual_currency",
    "when",
]
