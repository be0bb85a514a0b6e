"""What the headings and the row labels of brokers' and funds' files mean."""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache

from ...common import HEADINGS, WELL_KNOWN_CURRENCIES

CODES = "|".join(code.lower() for code in WELL_KNOWN_CURRENCIES)
_TICKER = "(ticker|symbol|symbool|symbole|simbolo|kurzel)"
# By role, the best first. Headings are compared without case, accents, punctuation and units.
_PATTERNS = {
    "asset": (
        "asset",
        "ticker",
        f"(holding|stock|security|issuer|emittenten|trading|local)?{_TICKER}(symbol|isin|cusip)?",
        "stock|security|(stock|security|asx|scrip)?code|epic|ric|scrip|(financial)?instrument"
        "|(銘柄)?コート|(证券|股票)?代码|종목(코드)?",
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
        "(total|tradedate)(quantity|qty|share|unit)"
        "|(quantity|qty|share|unit|quantit[ea]|quantidade|cantidad)s?totale?"
        "|gesamt(bestand|menge|anzahl|stuck)|totaalaantal",
        "share|currentshare",
        "quantity|qty|unit",
        "(share|unit|quantity|qty)s?(held|owned|parvalue|par)|(par|face)(value|amount)"
        "|(no|number)of(share|unit)s?|(net|current|share|open|long)(quantity|qty)"
        "|aantal|anzahl|stuck(zahl)?|stucknominale?|bestand|menge|nominale?|quantite|qte|cantidad"
        "|quantita|quantidade|antal|antall|ilosc|liczba|adet|volym|maara|aksjer|股票余额|数量|保有数量|(保有)?株数"
        "|持仓数量|(보유)?수량",
        "(share|unit|quantity|qty)s?avail(able)?|avail(able)?(share|unit|quantity|qty)",
    ),
    "value": (
        "(market|mkt)val(ue)?(base)?|(current|cur|total|position|holdings?|present)val(ue)?"
        "|currentmarketvalue|marktwert|kurswert|marktwaarde|marknadsvarde|valorisation"
        "|valeur(de|du)marche|valor(de)?mercado|controvalore|評価額|市值|평가금액",
    ),
    "price": (
        "(last|current|market|mark|share|unit|close|closing|latest|previousclosing)?price"
        "|last|mark|ltp|close|closing|nav|(slot)?koers|(schluss|aktueller)?kurs|cours|cloture|precio"
        "|prezzo|preco",
    ),
    "multiplier": ("mult|multiplier|contractsize",),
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
LOOSE_SHARES = "position|pos|holding|size|held|long"
LOOSE_AMOUNT = "amount|montant|betrag|bedrag|importe"
SHARE_OF_WHOLE = (
    "(of)?(total)?(account|acct|portfolio|netasset|nav|fund|asset|holding|marketvalue)(weight)?"
)
_TRANSACTION = (
    "transaction(type|date)|settle(ment)?date|proceed|orderid|buysell|action|tradetype|rundate"
    "|activity(type|date)|transcode"
)
BUY = (
    r"b|buy|bought|you bought.*|purchase|reinvest\w*|kauf|achat|acheteur|koop|compra|acquisto|kop"
    "|買[付建]?"
)
SELL = r"sell|sold|you sold.*|sale|verkauf|vente|vendeur|verkoop|venta|venda|vendita|salj|売[却建]?"
# These multiply out as well as today's figures do, but are about something else.
COST = (
    r"cost|book|avg|average|purchase|paid|invested|\bbuy|open|entry|prior|previous|starting"
    r"|beginning|change|gain|profit|p ?[&/] ?l|einstand|kauf|revient|achat|\bpru\b|aankoop|carico"
    r"|medio|compra|\bgav\b|anskaff|取得"
)
NO_HOLDING = r"volume|outstanding|turnover|ratio|\bp/?[ebs]\b|\beps\b|yield|dividend|income|target"
# A part of what is held, such as the shares that can be sold today.
PART_OF_QUANTITY = r"avail|free|sellable|tradable|settled|verfugbar|disponib|long ?term|short ?term"
ANY_QUANTITY = r"quantit|\bqty\b|\bshares\b|\bunits\b|stuck|anzahl|aantal|cantidad|数量"


@lru_cache(maxsize=4096)
def unaccented(text: str) -> str:
    """In lower case too."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    bare = "".join(c for c in letters if not unicodedata.combining(c))
    return unicodedata.normalize("NFC", bare)  # which puts Korean syllables together again


def says(heading: str, pattern: str) -> bool:
    """Whether the pattern is the whole heading, but for its spaces, units and plural."""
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
