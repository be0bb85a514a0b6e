"""The words by which a row says that it is cash, a loan, a total or a figure of no account."""

import re
from functools import lru_cache

from .headings import CODES, unaccented

CASH = (
    r"\b(cash|money (market|mkt|fund)|mmkt|mmf|sweep"
    r"|pending activity|unsettled (trades|funds)|core position|fdic"
    r"|(bank|insured|demand|term|fixed) deposits?|deposit (program|account)|settlement fund"
    r"|(credit|account|ledger) balance|uninvested|bargeld|barbestand|barmittel|\w*guthaben"
    r"|kontostand|\w*saldo|(\w+rechnungs|privat|giro|spar|geld)konto|kontokorrent|tagesgeld"
    r"|liquidit\w+|liquidez|liquide \w+"
    r"|geldmarkt\w*|contanten|especes|solde|efectivo|contanti|caixa|kassa|kontant\w*|likvid\w*"
    r"|katei\w+|encaisse|compte courant|conto corrente"
    r"|gotowka|hotovost|nakit|srodki pieniezne|денежные средства)\b"
    "|現金|预金|預金|預り金|现金|资金余额|예수금"
)
# These are owed whatever their sign. A margin balance may be either.
DEBT = (
    r"\b(margin (loan|debit|debt|used)|debit balance|(loan|borrowed)( balance| amount| funds)?$"
    r"|(amount|money) (borrowed|owed)|overdraft|lombard(?! odier)"
    r"|\w*kredit|sollsaldo|emprunt|prestamo)\b|借入金"
)
MARGIN = r"^(net |total )?margin( account)?( balance)?\W*$|margin (credit|balance)"
MONEY = (
    rf"(cash[ _-]?|cur:)?({CODES}|\$|€|£|u\.?s\.? dollars?|euros?)([ ._-]?(cash|curncy))?"
    r"|\W*cash\W*"
)
TOTAL = (
    r"(sub ?)?totals?|(sub)?totaal|totale|totalt|gesamt\w*|(zwischen)?summe|summa|sum|razem|suma"
    r"|celkem|toplam|yhteensa|i alt|итого|合計|小計|合计"
)
PLAIN_TOTAL = (
    rf"((grand|account|portfolio|positions?|overall) )?({TOTAL})"
    r"( (account|portfolio|market|net))?( (value|assets|general|for .*))?\W*"
    r"|net (asset|account|liquidation|liquidating) value\W*|(carried|brought) forward\W*"
)
# Outside the table, where no fund can have such a name.
WHOLE_ACCOUNT = (
    rf"{PLAIN_TOTAL}|(total |net )?(present|current|market|portfolio|account) (value|equity)\W*"
    r"|net (worth|equity|liq\w*)\W*|total equity\W*|(depot|portfolio|gesamt)wert\W*|总资产"
)
# What can be spent is a part of the cash, or includes credit. It counts where no balance is given.
SPENDABLE = r"availab|withdraw|\bsettled|\bfree|verfugbar|disponib|beschikbaar|tillganglig|可用"
# Figures about the account that are no part of what it holds.
DESCRIPTIVE = (
    r"^(?!.*\b(fund|etf|trust|plan)\b).*"
    r"(\b(gains?|loss(es)?|profit|p ?[&/]? ?l|change|returns?|performance|yield|rate|cost|book"
    r"|(?<=\w )bp$|^bp adj\w*"  # buying power. Alone, BP is a ticker
    r"|invested|income|dividends?|fees?|(buying|purchasing) power|requirement|maintenance|excess"
    r"|limit|shares outstanding|prior|previous|opening|starting|beginning|gewinn|verlust"
    r"|einstand\w*|kaufkraft|plus.values?|rendement|prozent\w*)\b|損益|前日比|손익|盈亏)"
    r"|(\b(number|no|nr|id|code|count|page|date|as of|year|period|phone|version|rows|records"
    r"|\w*nummer|\w*datum)|番号|#)\W*$|^(number|numero) "
    r"|^(account|acct|client|customer|portfolio|depot|konto|compte|cuenta|conto|rekening|rachunek"
    r"|positions|holdings)\W*$"
)
# The title of a table, or the status of a row, that lists what is not held.
NOT_HELD = (
    r"(closed|sold|reali[sz]ed)( (positions?|lots?|trades?|holdings|gains?.*))?|watch ?list.*"
    r"|((open|pending|working|buy|sell|limit) )*orders( .*)?|unvested( .*)?"
)
SHORT_TITLE = (
    r"shorts?( (positions?|stocks?|equit\w+|sales?|holdings))?\W*|.* [-(] ?short\)?"
    r"|.*\bsold(,? (but )?not yet purchased| short)\W*"
)


@lru_cache(maxsize=8192)
def mentions(text: str, pattern: str) -> bool:
    """Whether the pattern occurs in the text, whatever its case and accents."""
    return bool(re.search(pattern, unaccented(text)))


def is_called(text: str, pattern: str) -> bool:
    """Whether the pattern is the whole text."""
    return mentions(text, f"^({pattern})$")
