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
from .beside import Beside
from .changing_table import ChangingTable
from .currencies import (
    HUNDREDTHS,
    WELL_KNOWN_CURRENCIES,
    currencies_in_use,
    currency_of_sign,
    is_currency,
)
from .errors import DataError, LimitError, NoTableError, UnclearError
from .exchanges import exchange_ending, usual_currency
from .frequency import days_apart, detect_frequency, periods_per_year
from .limits import (
    LIMITS,
    MAX_ASSET_TABLE_ROWS,
    MAX_ASSETS,
    MAX_ROWS,
    check_bytes,
    check_cells,
    check_size,
)
from .market_index import MarketIndex, index_from_closes
from .moments import Moments
from .notes import Caution, Note, Urgent, note_on
from .options import ALL_COLUMNS, CHOICES, PERIODS_PER_YEAR, SEPARATORS, Cleaning, Reading
from .panel import Panel
from .preview import Preview
from .quotes import Quote
from .spelling import Tickers
from .summary import as_frame, correlations, coverage, rebased, statistics
from .table import Floats, Ints, Kind, Mask, ReturnsTable
from .wording import MOST_ASSETS, count, listed, places, quoted, rows, when

__all__ = [
    "ALL_COLUMNS",
    "CHOICES",
    "COLUMNS",
    "FIGURES",
    "GROUP_SEPARATOR",
    "HEADINGS",
    "HUNDREDTHS",
    "LIMITS",
    "MAX_ASSETS",
    "MAX_ASSET_TABLE_ROWS",
    "MAX_ROWS",
    "MOST_ASSETS",
    "PERIODS_PER_YEAR",
    "SEPARATORS",
    "WELL_KNOWN_CURRENCIES",
    "AssetRow",
    "AssetTable",
    "Beside",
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
    "currencies_in_use",
    "currency_of_sign",
    "days_apart",
    "detect_frequency",
    "exchange_ending",
    "group_key",
    "index_from_closes",
    "is_currency",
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
