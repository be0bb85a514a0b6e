"""How much data is accepted. Each limit is checked before the work that it guards."""

from .errors import DataError

MAX_ASSETS = 5_000
MAX_ROWS = 100_000
MAX_VALUES = 150_000_000
MAX_BYTES = 2**30


def check_size(n_rows: int, n_assets: int) -> None:
    if n_assets > MAX_ASSETS:
        raise DataError(f"{n_assets:,} assets is over the limit of {MAX_ASSETS:,}. Keep fewer.")
    if n_rows > MAX_ROWS:
        raise DataError(f"{n_rows:,} rows is over the limit of {MAX_ROWS:,}. Keep fewer dates.")
    if n_rows * n_assets > MAX_VALUES:
        raise DataError(
            f"{n_rows:,} rows of {n_assets:,} assets is over the limit of {MAX_VALUES:,} values. "
            "Keep fewer assets or dates."
        )
