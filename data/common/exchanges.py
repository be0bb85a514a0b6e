"""Exchanges, by the endings that Yahoo gives their tickers."""

import re

# Exchanges also list in other currencies, so this is only a guess.
_USUAL_CURRENCIES = {
    "EUR": "AS AT BE BR DE DU F HA HE HM IR LS MC MI MU PA RG SG TL VI VS",
    "GBp": "L", "ZAc": "JO", "ILA": "TA", "USD": "US", "CHF": "SW", "SEK": "ST", "NOK": "OL",
    "DKK": "CO", "ISK": "IC", "PLN": "WA", "CZK": "PR", "HUF": "BD", "RON": "RO", "RUB": "ME",
    "TRY": "IS", "CAD": "TO V CN NE", "MXN": "MX", "BRL": "SA", "ARS": "BA", "CLP": "SN",
    "COP": "CL", "JPY": "T", "HKD": "HK", "CNY": "SS SZ BJ", "KRW": "KS KQ", "TWD": "TW TWO",
    "INR": "NS BO", "SGD": "SI", "MYR": "KL", "THB": "BK", "IDR": "JK", "PHP": "PS", "VND": "VN",
    "SAR": "SR", "QAR": "QA", "AED": "AE", "EGP": "CA", "AUD": "AX", "NZD": "NZ",
}  # fmt: skip
_BY_ENDING = {end: code for code, ends in _USUAL_CURRENCIES.items() for end in ends.split()}
# What brokers call them: by name, by city, by ISO 10383 code or by Bloomberg's.
_NAMES = {
    "": "nyse nasdaq amex arca bats nysearca nyseamerican nasdaqgs nms xnys xnas arcx us un uw uq",
    "TO": "tsx toronto xtse cn ct",
    "V": "tsxv venture xtsx",
    "NE": "neo cboecanada",
    "CN": "cse",
    "L": "lse london xlon lon ln lseetf",
    "DE": "xetra xetr xet ibis etr gy",
    "F": "frankfurt fra fwb xfra",
    "AS": "amsterdam ams aeb eam xams",
    "PA": "paris epa sbf xpar fp",
    "BR": "brussels ebr xbru",
    "MI": "milan milano borsaitaliana bvme xmil im",
    "MC": "madrid bme xmad sm",
    "LS": "lisbon xlis",
    "VI": "vienna wien xwbo",
    "HE": "helsinki xhel",
    "IR": "dublin xdub",
    "AT": "athens xath",
    "SW": "six swx ebs xswx zurich sw",
    "ST": "stockholm sfb xsto",
    "OL": "oslo xosl",
    "CO": "copenhagen xcse",
    "WA": "warsaw gpw wse xwar",
    "PR": "prague praha xpra",
    "BD": "budapest xbud",
    "IS": "istanbul bist xist",
    "TA": "telaviv tase xtae",
    "JO": "jse johannesburg xjse",
    "T": "tokyo tyo tsej xtks xjpx jp jt",
    "HK": "hongkong hkex sehk hkg xhkg hk",
    "SS": "shanghai sse xshg",
    "SZ": "shenzhen szse xshe",
    "KS": "krx kospi xkrx",
    "KQ": "kosdaq",
    "TW": "twse xtai",
    "NS": "nse xnse",
    "BO": "bse xbom",
    "SI": "sgx singapore xses",
    "AX": "asx xasx au",
    "NZ": "nzx xnze",
    "SA": "b3 bovespa bvmf",
    "MX": "bmv xmex",
}
_BY_NAME = {name: ending for ending, names in _NAMES.items() for name in names.split()}


def usual_currency(ticker: str) -> str:
    """The currency of most listings on a ticker's exchange, or "" if it names none."""
    stem, _, ending = ticker.rpartition(".")
    return _BY_ENDING.get(ending.upper(), "") if stem else ""


def exchange_ending(name: str) -> str | None:
    """The ending of an exchange's tickers: "" for an American one, and None if it is unknown."""
    words = re.findall(r"[a-z\d]+", name.casefold())
    # The last word says most, as in "Nasdaq Stockholm" and "TSX Venture".
    for key in ("".join(words), "".join(words[:2]), *(x for x in reversed(words) if len(x) > 2)):
        if key in _BY_NAME:
            return _BY_NAME[key]
    return None
