"""The headings that vendors give their columns."""

import re
import unicodedata

ADJUSTED = 0  # the rank of a price that includes dividends
# Fields that can stand for an asset, the best first.
_VALUES = (
    "adjclose|adjustedclose|adjusted|closeadj|closeadjusted|adjcloseprice|adjustedcloseprice"
    "|adjustedclosingprice|adjprice|adjustedprice|totalreturnindex|totreturnindexgrossdvds",
    "close|clo?se?(prc|px)|closelast|closeprice|closingprice|closing|pxlast|zamkniecie|schluss|schlusskurs"
    "|cloture|dernier|cierre|ultimo|chiusura|fechamento|kapanıs|slotkoers|zuletzt|终值|終値|收盘|收盘价",
    "last|lastprice|price|prices|nav|settle|kurs|prix|cours|precio|prezzo|preco|fiyat|sımdı|simdi",
    "ret|return|returns|dailyreturn|monthlyreturn|totalreturn|rendite",
    "prc|value",
)
_OTHERS = (
    "(adj|adjusted|px)?(open|high|low|volume)(price)?|vol|openint|openinterest|change|chg|pctchange"
    "|changepercent|dividends?|dividendamount|stocksplits|splitcoefficient|capitalgains|vwap|bid|ask"
    "|(opn|hi|lo)prc|turnover|marketcap|prevclose|previousclose|trades|unadjustedvolume|otwarcie|najwyzszy"
    "|najnizszy|wolumen|eroffnung|erster|hoch|tief|volumen|ouverture|ouv|plushaut|plusbas|apertura"
    "|maximo|minimo|massimo|abertura|maxima|minima|var|acılıs|yuksek|dusuk|hacim|fark"
)
_DATES = (
    "(trade|trading|price|asof|cal|nav|value)?(dates?|datetime|day|dt)|time|timestamp|month|year"
    "|yyyymm(dd)?|dtyyyymmdd|datum|data|fecha|tarih|datadate|日期|日付|дата"
)
_SYMBOLS = (
    "symbol|ticker|tic|l?permno|permid|gvkey|isin|cusip|sedol|ric|secid|id|code|asset|stock|security"
    "|instrument|fund|name|company|variable|(asset|stock|security)(id|code|name)"
)
_COUNTERS = "|period|periods|t|week|obs|observation|row|no|nr|index|idx|unnamed0|step"


def plain(label: str) -> str:
    """A heading without case, accents, punctuation, or a unit in brackets."""
    label = re.sub(r"(?<=.)[(\[].*?[)\]]", "", label.casefold())
    return "".join(c for c in unicodedata.normalize("NFKD", label) if c.isalnum())


def value_rank(label: str) -> int | None:
    """How good a field is as the asset's value, 0 being best. None if it cannot be one."""
    word = plain(label)
    return next((rank for rank, words in enumerate(_VALUES) if re.fullmatch(words, word)), None)


def is_field(label: str) -> bool:
    return value_rank(label) is not None or bool(re.fullmatch(_OTHERS, plain(label)))


def is_date_heading(label: str) -> bool:
    return bool(re.fullmatch(_DATES, plain(label)))


def symbol_rank(label: str) -> int | None:
    """How well a heading names the column of assets in a long table, 0 being best."""
    found = re.fullmatch(_SYMBOLS, plain(label))
    return None if not found else int(found[0] in ("name", "company")) + 2 * (found[0] == "id")


def is_permanent_code(label: str) -> bool:
    """Whether a heading names a code that stays with a firm when its ticker changes."""
    return bool(re.fullmatch("l?permno|permid|gvkey|secid", plain(label)))


def is_currency_heading(label: str) -> bool:
    return bool(
        re.fullmatch("currency(code)?|curcdd?|ccy|crncy|wahrung|devise|valuta", plain(label))
    )


def is_counter_heading(label: str) -> bool:
    return bool(re.fullmatch(_COUNTERS, plain(label))) or is_date_heading(label)


def split_field(label: str) -> tuple[str, str] | None:
    """Asset and field of a heading such as AAPL.Close, Adj Close_AAPL or ('Close', 'AAPL')."""
    label = label.strip("()") if label.startswith("(") else label
    cuts = [
        (label[: m.start()], label[m.end() :]) for m in re.finditer(r"[\s._,:|/-]+", label[:80])
    ]
    pairs = [pair for left, right in cuts for pair in ((left, right), (right, left))]
    fitting = [(a.strip("' "), f.strip("' ")) for a, f in pairs if plain(a) and is_field(f)]
    return max(fitting, key=lambda pair: len(pair[1]), default=None)
