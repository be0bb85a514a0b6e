"""How much data is accepted. Each limit is checked before the work that it guards."""

from .errors import LimitError

MAX_ASSETS = 5_000
MAX_ROWS = 100_000
MAX_ASSET_TABLE_ROWS = 50_000  # room for several lots of every asset
MAX_VALUES = 50_000_000
MAX_BYTES = 2**30
LIMITS = (
    f"{MAX_ASSETS:,} assets, {MAX_ROWS:,} dates, {MAX_VALUES // 10**6} million values "
    f"and {MAX_BYTES // 2**30} GB unpacked"
)


def check_size(n_rows: int, n_assets: int) -> None:
    if n_assets > MAX_ASSETS:
        raise LimitError(f"{n_assets:,} assets is over the limit of {MAX_ASSETS:,}. Keep fewer.")
    if n_rows > MAX_ROWS:
        raise LimitError(f"{n_rows:,} rows is over the limit of {MAX_ROWS:,}. Keep fewer dates.")
    check_cells(n_rows, n_assets)


def check_cells(n_rows: int, n_columns: int) -> None:
    if n_rows * n_columns > MAX_VALUES:
        raise LimitError(
            f"{n_rows:,} rows of {n_columns:,} columns is over the limit of {MAX_VALUES:,} "
            "values. Keep fewer assets or dates."
        )


def check_bytes(n_bytes: int) -> None:
    if n_bytes > MAX_BYTES:
        raise LimitError(
            f"The data is over the limit of {MAX_BYTES / 2**20:,.0f} MB unpacked. "
            "Keep fewer assets, dates or columns."
        )
