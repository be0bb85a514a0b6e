"""What a line's quantity counts: shares, contracts or a bond's face value."""

import math
import re
from collections.abc import Iterator

from ...common import Tickers, listed
from .arithmetic import CONTRACT, FACE_VALUE
from .headings import says, unaccented
from .labels import is_called, mentions
from .line import Line
from .remarks import Remarks
from .sections import Section

_RIGHT = r"\b(calls?|puts?)\b"
_OPTION_KIND = r"((equity|stock|index|and|&) )*(options?|opt|opties?|optionen|opcion(es)?)|call|put"
_ON_MARGIN = r"futures?|fut|cfds?|forwards?|swaps?"
_OTHER_CONTRACT = rf"{_ON_MARGIN}|fop|warrants?|war|optionsscheine?"
# As in ALDR270115C00045000, -ALDR270115C45 and ALDR 15JAN27 45 C.
_OPTION_CODE = (
    r"\d{6} ?[cp] ?\d+|\d{1,2} ?[a-z]{3} ?\d\d [\d.]+ ?[cp]e?$|\d/\d{2,4} \$?[\d.]+ [cp]$"
)
_FUND = r"\b(etf|etn|fund|fonds|index|trust|ucits|ishares|portfolio|strategy)\b"
_BOND = (
    r"\b(bonds?|notes?|bills?|treasury|gilts?|debentures?|fixed income|cds?|\w*anleihen?"
    r"|obliga\w+)\b"
)
_SECURITY_NUMBER = r"\d{3}[A-Z\d]{5}\d|[A-Z]{2}[A-Z\d]{9}\d"  # a CUSIP or an ISIN
_COUPON = r"\d ?%.*\d\d|\b(due|mat(urity|ures)?) \d|\d(\.\d+| \d/[248]) (\d\d?/\d\d|20\d\d)"


def mark_contracts(section: Section, lines: list[Line], tickers: Tickers) -> None:
    """Give options and futures a kind and a name of their own, apart from the asset they are on."""
    terms = [
        j
        for j, heading in enumerate(section.headings)
        if says(heading, r"strike(price)?|expir\w*|right|putcall|callput|optiontype|basispreis")
    ]
    strikes = [j for j in terms if says(section.headings[j], "strike(price)?|basispreis")]
    counts_shares = any("shares" in line.figures for line in lines)
    has_shares = any(_is_near(line.factor, 1.0) for line in lines)
    for line in lines:
        if line.kind != "asset" or not line.holds:
            continue
        if counts_shares and "shares" not in line.figures and line.name not in tickers:
            continue  # the total of the contracts, or cash under their title
        struck = any(re.search("[1-9]", line.cells[j]) for j in strikes)
        by_hundreds = has_shares and _is_near(line.factor, CONTRACT)
        other = any(is_called(x, _OTHER_CONTRACT) for x in line.texts if x != line.name)
        if struck or _says_option(line, tickers) or (by_hundreds and not other):
            line.figures.setdefault("multiplier", CONTRACT)
        elif not other:
            continue
        elif _is_on_margin(line) and (line.factor or 0) > 0.99:
            del line.figures["value"]  # it is the exposure, which no sale would bring in
        line.kind = "contract"
        details = [line.cells[j] for j in terms if line.cells[j]]
        if line.name in tickers or (details and not re.search(r"\d", line.name)):
            described = [x for x in line.cells if mentions(x, f"{_RIGHT}|{_OPTION_CODE}")]
            line.name = " ".join([line.name, *(details or described[:1] or ["contract"])])


def _is_on_margin(line: Line) -> bool:
    return any(is_called(cell, _ON_MARGIN) for cell in line.texts)


def _says_option(line: Line, tickers: Tickers) -> bool:
    others = [cell for cell in line.texts if cell != line.name]
    if any(is_called(cell, _OPTION_KIND) for cell in (*others, line.title)):
        return True
    if line.name in tickers and _is_near(line.factor, 1.0):
        return False
    return any(
        re.search(_OPTION_CODE, text)
        or (re.search(_RIGHT, text) and re.search(r"\d", text) and not re.search(_FUND, text))
        for text in map(unaccented, (line.name, *others))
    )


def value_lines(lines: list[Line], price: int | None, tickers: Tickers, remarks: Remarks) -> None:
    """Find each line's multiplier, and its value where it has only a quantity and a price."""
    in_face_value = []
    for line in lines:
        figures = line.figures
        if line.kind == "total" or not figures.get("shares") or "price" not in figures:
            continue
        if "value" in figures:
            if line.kind != "cash" and line.factor is not None:
                _read_multiplier(line, line.factor)
            continue
        in_percent = price is not None and line.cells[price].endswith("%")
        if line.kind == "asset" and "multiplier" not in figures and (in_percent or says_bond(line)):
            if in_percent or any(mentions(cell, _COUPON) for cell in line.texts):
                figures["multiplier"] = FACE_VALUE
                in_face_value.append(line.name)
            elif line.name not in tickers:
                remarks.unexplained.append(
                    f"{line.name} seems to be a bond, whose price may be in percent of its face "
                    "value, so it has no value here. Give its market value."
                )
                continue
        if line.kind != "contract" or ("multiplier" in figures and not _is_on_margin(line)):
            figures["value"] = figures["shares"] * figures["price"] * figures.get("multiplier", 1.0)
    if in_face_value:
        remarks.notes.append(f"Bonds, priced in percent of face value: {listed(in_face_value, 5)}.")


def _read_multiplier(line: Line, factor: float) -> None:
    if _is_near(factor, CONTRACT):
        line.figures["multiplier"] = CONTRACT
    elif 0.99 * FACE_VALUE <= factor <= 1.08 * FACE_VALUE:  # a bond's value may include interest
        line.figures["multiplier"] = FACE_VALUE


def says_bond(line: Line) -> bool:
    """Whether the words and figures of a line with a quantity and a price are a bond's."""
    text = " ".join(line.cells)
    named = mentions(text, _BOND) or any(mentions(cell, _COUPON) for cell in line.texts)
    named |= bool(re.fullmatch(_SECURITY_NUMBER, line.name)) and line.figures["shares"] % 1000 == 0
    in_hundreds = line.figures["shares"] % 100 == 0 and 20 < line.figures["price"] < 200
    return named and in_hundreds and not mentions(text, _FUND)


def failed_products(lines: list[Line], converted: set[Line]) -> Iterator[str]:
    """A sentence on the lines whose figures do not multiply out, unless they are `converted`."""
    failed = []
    for line in lines:
        if line.kind != "asset" or line.factor is None or line in converted:
            continue
        shares, price, value = (line.figures[role] for role in ("shares", "price", "value"))
        multiplier = line.figures.get("multiplier", 1.0)
        allowed = (0.08 if multiplier == FACE_VALUE else 0.01) * abs(value) + 1
        allowed += 0.005 * abs(shares) * multiplier  # a price is rounded to cents
        if abs(shares * price * multiplier - value) > allowed:
            failed.append(f"{line.name or line} ({shares:,.10g} × {price:,.10g}, but {value:,.2f})")
    if failed:
        yield (
            f"Quantity times price is not the value: {listed(failed, 5)}. The quantities are used. "
            "Check that they are all that you hold, and that the values are in your currency."
        )


def _is_near(factor: float | None, target: float) -> bool:
    return factor is not None and math.isclose(factor, target, rel_tol=0.01)
