"""The currency of each line's value, which need not be that of its price."""

import math
import re
from collections import Counter

from ...common import HEADINGS, HUNDREDTHS, currency_of_sign, is_currency
from ..cells.patterns import CURRENCY
from .headings import CODES, says
from .labels import MONEY, is_called
from .line import Line
from .sections import Section

_HEADING = r".*(currency|ccy|curr|wahrung|valuta|devise|divisa|moneda|moeda|waluta|mena|通貨).*"
_OF_VALUE = r".*(value|wert|valeur|valor|waarde).*"
_OF_OTHERS = r".*(cost|book|gain|return|dividend|base).*"


def mark_currencies(section: Section, lines: list[Line], columns: dict[str, int]) -> set[Line]:
    """Set each line's currency. Returns the lines whose value the file has already converted."""
    value = columns.get("value")
    heading = "" if value is None else section.headings[value]
    own, general = _currency_columns(section, lines, columns)
    of_price = {line: _price_currency(line, columns, general) for line in lines}
    at_par = Counter(code for line, code in of_price.items() if code and _is_unconverted(line))
    base = code_in(heading) or max(at_par, key=at_par.__getitem__, default="")
    converted = set()
    for line in lines:
        stated = _code(line.cells[own]) if own is not None else ""
        stated = stated or code_in(heading) or ("" if value is None else code_in(line.cells[value]))
        foreign = of_price[line] not in ("", stated or base)
        if line.factor and not _is_unconverted(line) and (foreign or _shows_rate(line)):
            converted.add(line)
        line.currency = stated or of_price[line]
        if line.kind == "cash" and "value" not in line.figures:
            line.currency = of_price[line] or stated
    # One converted value shows that the whole column is in the account's currency.
    converts = converted or any(_is_converted_cash(line) for line in lines)
    if own is None and (converts or re.search("base", heading, re.I)):
        for line in lines:
            if "value" in line.figures:
                line.currency = base
    for line in lines:
        if line.kind == "asset" and of_price[line] != line.currency:
            line.price_currency = of_price[line]
    return converted


def code_in(text: str) -> str:
    """The currency that a heading, a label or an amount names, or "". A bare $ names none."""
    codes = re.findall(rf"(?<![A-Za-z])({CODES.upper()})(?![A-Za-z])", text)
    if codes:
        return codes[0]
    sign = re.search(CURRENCY, text, re.I)
    return _code(currency_of_sign(sign[0])) if sign and not sign[0].isalpha() else ""


def _code(text: str) -> str:
    """Pence are for prices, and a value beside them is in pounds."""
    code = HUNDREDTHS.get(text, text.upper())
    return code if is_currency(code) else ""


def _currency_columns(
    section: Section, lines: list[Line], columns: dict[str, int]
) -> tuple[int | None, int | None]:
    """The column of the values' currency, and that of the prices' or of the whole row's."""
    if HEADINGS["currency"] in section.headings:  # as the editor's download has them
        places = {heading: j for j, heading in enumerate(section.headings)}
        return places[HEADINGS["currency"]], places.get(HEADINGS["price_currency"])
    found = []
    for j in section.text_columns:
        heading = section.headings[j]
        cells = {line.cells[j] for line in lines if line.holds} - {"", "-", "--"}
        headed = says(heading, _HEADING) and any(map(_code, cells))
        common = cells and all(re.fullmatch(f"{CODES.upper()}|GB[pX]", cell) for cell in cells)
        if (headed or common) and j != columns["asset"] and not says(heading, _OF_OTHERS):
            found.append(j)
    own = [
        j
        for j in found
        if says(section.headings[j], _OF_VALUE) and says(section.headings[j], _HEADING)
    ]
    if len(found) > 1 and "value" in columns:
        own += [j for j in found[1:] if j == columns["value"] + 1]
    general = [j for j in found if j not in own[:1]]
    return next(iter(own), None), next(iter(general), None)


def _price_currency(line: Line, columns: dict[str, int], general: int | None) -> str:
    if line.kind == "cash":
        named = _code(line.name) or code_in(line.name)
        if named and (is_called(line.name, MONEY) or general is None):
            return named
    stated = _code(line.cells[general]) if general is not None else ""
    return stated or (code_in(line.cells[columns["price"]]) if "price" in columns else "")


def _is_unconverted(line: Line) -> bool:
    multiplier = line.figures.get("multiplier", 1.0)
    return line.factor is not None and math.isclose(line.factor, multiplier, rel_tol=0.01)


def _is_converted_cash(line: Line) -> bool:
    rate = line.unit_price
    return line.kind == "cash" and rate is not None and not math.isclose(rate, 1, rel_tol=1e-3)


def _shows_rate(line: Line) -> bool:
    """Whether another cell has the exchange rate, or the value before it was converted."""
    factor = (line.factor or 1.0) / line.figures.get("multiplier", 1.0)
    signs = (factor, 1 / factor, abs(line.figures["value"]) / factor)
    return any(math.isclose(abs(x), y, rel_tol=0.003) for x in line.numbers.values() for y in signs)
