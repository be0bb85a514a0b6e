"""The accounts of a file that the user wants read."""

import re
from collections.abc import Sequence

from ...common import DataError, UnclearError, listed, quoted
from .line import Line
from .outside import Figure
from .remarks import Remarks


def of_accounts(
    lines: list[Line], figures: list[Figure], wanted: Sequence[str], remarks: Remarks
) -> tuple[list[Line], list[Figure]]:
    """The lines and the outside figures of the `wanted` accounts, or of all if none is."""
    named = (line.account for line in lines if line.kind != "total" and line.holds)
    accounts = list(dict.fromkeys(filter(None, named)))
    chosen = list(dict.fromkeys(_account_named(name, accounts) for name in wanted))
    rest = [account for account in accounts if account not in chosen]
    if not chosen or not rest:
        if len(accounts) > 1:
            remarks.notes.append(f"Added up {len(accounts)} accounts: {listed(accounts, 6)}.")
        return lines, figures
    remarks.notes.append(f"Read only {listed(chosen, 6)}, and not {listed(rest, 6)}.")
    owners = {figure: _owner(figure, accounts) for figure in figures}
    balances = ("cash", "loan")
    unowned: list[Figure | Line] = [
        x for x in figures if not owners[x] and x.meaning in balances and x.amount
    ]
    unowned += [x for x in lines if not x.account and x.kind != "total" and x.has_amount]
    if unowned:
        remarks.unexplained.append(
            f"Not counted, since the file does not say whose account it is: {listed(unowned, 4)}. "
            "Add your account's part to the table."
        )
    return [x for x in lines if x.account in chosen], [x for x in figures if owners[x] in chosen]


def _owner(figure: Figure, accounts: list[str]) -> str:
    """The account that is named in a figure's row, or alone in the nearest title over it."""
    grid = figure.grid
    for i in range(figure.row, max(figure.row - 200, -1), -1):
        if i == figure.row or grid.filled[i].sum() <= 2:
            cells = set(grid.row(i)) - {""}
            named = [x for x in accounts if cells & {x, x.split()[0], x.partition(" ")[2]}]
            if len(named) == 1:
                return named[0]
    return ""


def _account_named(wanted: str, accounts: list[str]) -> str:
    """By its number, its name or both."""
    part = re.compile(rf"(?<!\w){re.escape(wanted.strip())}(?!\w)", re.I)
    fitting = [x for x in accounts if x == wanted] or list(filter(part.search, accounts))
    if len(fitting) == 1:
        return fitting[0]
    if not accounts:
        raise DataError("No column names the accounts. Name that column, or choose no account.")
    problem = f"{'More than one' if fitting else 'No'} account is called {quoted(wanted)}."
    raise UnclearError(problem, "account", accounts)
