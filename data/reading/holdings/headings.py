"""What the headings and the row labels of brokers' and funds' files mean."""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache

from ...common import CURRENCIES, HEADINGS

CODES = "|".join(code.lower() for code in CURRENCIES)
_TICKER = "(ticker|symbol|symbool|symbole|simbolo|kurzel)"
# By role, the best first. Headings are compared without case, accents, punctuation and units.
_PATTERNS = {
    "asset": (
        "asset",
        "ticker",
        f"(holding|stock|security|issuer|emittenten|trading|local)?{_TICKER}(symbol|isin|cusip)?",
        "stock|security|(stock|security|asx|scrip)?code|epic|ric|scrip|(financial)?instrument",
        "(holding|security|investment|stock|company|fund|asset|instrument)?name|company|holding"
        "|constituent|investment|product|produ[ck]to?|produit|prodotto|naam|nom|nombre|nome"
        "|bezeichnung|wertpapier|libelle|titre|titolo|namn|navn|(security)?description",
        "isin|cusip|sedol|wkn|identifier|codeisin",
    ),
    "sector": (
        "sector",
        "gicssector|(icb)?sector(name)?|sektor|secteur|settore|setor",
        "group",
        "industry|branche",
    ),
    "min_weight": ("(min|minimum|least)weight", "min|minimum"),
    "max_weight": ("(max|maximum)weight", "max|maximum|cap"),
    "lower_bound": ("lowerbound",),
    "upper_bound": ("upperbound",),
    "market_weight": (
        "(market|benchmark|index)weight(ing)?",
        "(market|mkt)cap(itali[sz]ation)?|marktkapitalisierung",
    ),
    "current_weight": (
        "currentweight",
        "weight",
        "current|portfolioweight|allocation",
        "weighting|gewicht(ung)?|weging|poids|ponderation|peso|ponderacion|vikt",
    ),
    "shares": (
        "share|currentshare",
        "quantity|qty|unit",
        "(share|unit|quantity|qty)s?(held|owned|available|parvalue|par)"
        "|(no|number)of(share|unit)s?|(net|total|current|share)(quantity|qty)"
        "|aantal|anzahl|stuck(zahl)?|stucknominale?|bestand|menge|nominale?|quantite|qte|cantidad"
        "|quantita|quantidade|antal|antall|ilosc|liczba|adet|数量|保有数量",
    ),
    "value": (
        "(market|mkt)val(ue)?(base)?|(current|cur|total|position|holdings?|present)val(ue)?"
        "|currentmarketvalue|marktwert|kurswert|marktwaarde|marknadsvarde|valorisation"
        "|valeur(de|du)marche|valor(de)?mercado|controvalore|評価額",
    ),
    "price": (
        "(last|current|market|mark|share|unit|close|closing|latest|previousclosing)?price"
        "|last|ltp|close|closing|nav|(slot)?koers|(schluss|aktueller)?kurs|cours|cloture|precio"
        "|prezzo|preco",
    ),
    "expected_return": ("expectedreturn", "return|mean|forecast"),
    "account": (
        "(account|acct)(number|no|id)?|clientaccountid",
        "accountname(number)?|konto|depot|rekening|compte|cuenta|conto",
        "portfolio(name)?|fundticker",
    ),
}
ROLES = tuple(_PATTERNS)
# These mean other things too, so the cells and the other columns decide.
LOOSE_VALUE = "value|waarde|wert|valeur|valore?|varde|verdi|wartosc|balance|total|equity"
LOOSE_SHARES = "position|pos|holding"
LOOSE_AMOUNT = "amount|montant|betrag|bedrag|importe"
SHARE_OF_WHOLE = (
    "(of)?(total)?(account|acct|portfolio|netasset|nav|fund|asset|holding|marketvalue)(weight)?"
)
_TRANSACTION = (
    "transaction(type|date)|settle(ment)?date|proceed|orderid|buysell|action|tradetype|rundate"
    "|activity(type|date)|transcode"
)
CASH = (
    r"\b(cash|money (market|mkt|fund)|mmkt|mmf|sweep|pending activity|core position|fdic"
    r"|bank deposit|settlement fund|bargeld|barbestand|barmittel|guthaben|liquidit\w+|liquidez"
    r"|geldmarkt\w*|contanten|especes|efectivo|contanti|kassa)\b|現金|预金"
)
MONEY = rf"(cash[ _-]?)?({CODES}|\$|€|£|u\.?s\.? dollars?|euros?)([ _-]?(cash|curncy))?|\$?cash\$?"
TOTAL = r"(sub ?)?totals?|totaal|totale|totalt|gesamt\w*|summe|summa|合計"
PLAIN_TOTAL = (
    rf"((grand|account|portfolio|positions?|overall) )?({TOTAL})"
    r"( (account|portfolio|market|net))?( (value|assets|for .*))?\W*"
)


def unaccented(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(c for c in letters if not unicodedata.combining(c))


def says(heading: str, pattern: str) -> bool:
    return bool(re.fullmatch(f"(?:{pattern})s?", _key(heading)))


@lru_cache(maxsize=4096)
def _key(heading: str) -> str:
    units = rf"\(.*?\)|\[.*?\]|\bin %|\bpct\b|\bpercent(age)?\b|(?<=.)\b((in|en|em) )?({CODES})\b"
    return re.sub(r"[\W_]+", "", re.sub(units, "", unaccented(heading)))


def is_in_percent(heading: str) -> bool:
    return bool(re.search(r"%|percent|\bpct\b", heading.casefold()))


def columns_headed(role: str, headings: list[str]) -> list[int]:
    """The columns whose headings name this role, the likeliest first."""
    return list(dict.fromkeys(_ranked(role, headings)))


def _ranked(role: str, headings: list[str]) -> Iterator[int]:
    yield from (j for j, heading in enumerate(headings) if heading == HEADINGS.get(role))
    for pattern in _PATTERNS[role]:
        yield from (j for j, heading in enumerate(headings) if heading and says(heading, pattern))


def names_transactions(heading: str) -> bool:
    return says(heading, _TRANSACTION)
