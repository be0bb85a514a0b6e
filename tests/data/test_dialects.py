"""Tables written in random dialects read back as the same numbers."""

import csv
import gzip
import io
import zipfile

import numpy as np
import pandas as pd
import pytest

from tests.data.made_up import assert_same, made_up_prices, read

NAMES = ["AAPL", "NA", "Nestlé", "BRK.B", "LOW", "Acme, Inc.", "=1+1", "<b>x</b>", "7203", "A;B"]
DATES = [
    "%Y-%m-%d", "%Y/%m/%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d %b %Y", "%b %d, %Y", "%Y%m%d",
    "%d-%b-%y", "%A, %B %d, %Y", "%Y-%m-%d 00:00:00-05:00", "%Y-%m-%dT16:00:00Z",
    "%m/%d/%Y 4:00 PM",
]  # fmt: skip


def random_dialect(rng):
    """A file's bytes, the values that it holds in the reader's units, and their kind."""

    def pick(*choices):
        return choices[rng.integers(len(choices))]

    names = [str(name) for name in rng.choice(NAMES, rng.integers(2, 6), replace=False)]
    truth = made_up_prices(45, names, rng.integers(1e6), level=pick(8, 990, 25_000))
    kind, decimals, template = pick("prices", "prices", "returns", "percent"), 2, "{}"
    if kind == "prices":
        template = pick("{}", "{}", "${}", "{} €", "USD {}")
    else:
        truth = (100 * truth.pct_change().iloc[1:]).round(4)
        decimals, template = (6, "{}") if kind == "returns" else (4, pick("{}", "{}%", "{} %"))
    point, group = pick(".,", ",.", (".", ""), (",", ""), ",\u00a0", ".'")
    spelling, case = pick(*DATES), pick(str, str.upper, str.lower)

    def number(value):
        digits = f"{value / (100 if kind == 'returns' else 1):,.{decimals}f}"
        return template.format(digits.translate({44: group, 46: point}))

    if pick(True, False, False):
        header = [case("Date"), case("Ticker"), case("Value")]
        body = [
            [case(date.strftime(spelling)), name, number(value)]
            for (date, name), value in truth.stack().items()
        ]
    else:
        header = [pick(case("Date"), "", "Datum"), *names]
        body = [[case(d.strftime(spelling)), *map(number, row)] for d, *row in truth.itertuples()]
    body = pick(body, body[::-1], [body[i] for i in rng.permutation(len(body))])
    if spelling == "%Y%m%d":
        header[0] = "Date"
    body.insert(rng.integers(len(body)), pick([], [""] * len(header)))
    above = pick([], [["My export"], []], [["Source", "a vendor"], ["Rows", "45"], []])
    below = pick([], [[], ["Past performance is no guide"]])

    text = io.StringIO()
    csv.writer(
        text,
        delimiter=pick(",", ";", "\t", "|"),
        lineterminator=pick("\n", "\r\n", "\r"),
        quoting=pick(csv.QUOTE_MINIMAL, csv.QUOTE_ALL),
    ).writerows([*above, header, *body, *below])
    content = text.getvalue().encode(pick("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"))
    return pick(bytes, bytes, gzip.compress, zipped)(content), truth, kind


def zipped(content):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("export/file.csv", content)
    return buffer.getvalue()


@pytest.mark.parametrize("seed", [*range(100), 301])
def test_a_random_dialect_reads_back_the_same_numbers(seed):
    content, truth, kind = random_dialect(np.random.default_rng(seed))
    panel = read(content)
    assert panel.kind == kind
    pd.testing.assert_frame_equal(
        panel.values, truth, check_like=True, check_names=False, check_freq=False, rtol=1e-12
    )


def test_workbook_and_parquet_keep_every_digit():
    prices = made_up_prices() * np.pi
    for write in (prices.to_excel, prices.to_parquet, prices.reset_index().to_parquet):
        buffer = io.BytesIO()
        write(buffer)
        assert_same(read(buffer.getvalue()), prices)
