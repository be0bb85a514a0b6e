"""The store behind a reload, and what a link says about its data."""

import base64
import zlib
from urllib.parse import parse_qs, urlsplit

from sparse_frontier.data import simulate_market
from sparse_frontier.data.common import AssetRow, AssetTable
from sparse_frontier.study.options import Choices
from sparse_frontier.study.sharing.link import link
from sparse_frontier.ui.background.shelf import Shelf
from sparse_frontier.ui.state import keeping
from tests.ui.harness import control, messages, open_page, read_parameters


def test_an_item_is_kept_while_in_use_and_for_the_stated_time_after():
    now = 0
    shelf = Shelf(seconds=60, most_bytes=100, clock=lambda: now)
    for _tab in range(2):
        shelf.hold("key", "item", 10)
    shelf.release("key")
    now = 1000
    shelf.sweep()
    shelf.release("key")
    now = 1059
    assert shelf.find("key") == "item"
    now = 1060
    assert shelf.find("key") is None


def test_the_oldest_closed_items_make_room_but_not_during_a_reload():
    now = 0
    shelf = Shelf(seconds=60, most_bytes=100, clock=lambda: now)
    sizes = {"open": 500, "oldest": 40, "older": 40, "newer": 40, "huge": 500}
    for key, size in sizes.items():
        now += 5
        shelf.hold(key, key, size)
        if key != "open":
            shelf.release(key)
    shelf.sweep(grace=2)
    assert list(filter(shelf.find, sizes)) == ["open", "older", "newer", "huge"]
    now += 2
    shelf.sweep(grace=2)
    assert list(filter(shelf.find, sizes)) == ["open", "older", "newer"]


def test_absent_data_is_named_until_other_data_is_chosen():
    table = simulate_market(3, 300)
    url = dict(open_page("data", table).query_params)
    app = open_page(url=url)
    control(app, "beta").set_value(0.75).run()
    assert f"were for {table.title} (3 assets, 300 days" in messages(app)
    assert app.query_params["data"] == url["data"]

    app.switch_page("pages/data.py").run().segmented_control("data source").set_value("Sample")
    app.run().button("load sample").click().run()
    assert "were for" not in messages(app)
    assert "data" not in app.query_params


def test_long_lists_are_packed_and_a_cut_link_says_so():
    choices = Choices(beta=0.5, never=tuple(f"β,&{i}" for i in range(5000)))
    query = urlsplit(link("", choices)).query
    assert query.count("&") == 1
    assert read_parameters(parse_qs(query)) == (choices, [])
    kept, problems = read_parameters(parse_qs(query[:-40]))
    assert kept == Choices(beta=0.5)
    assert "cut short" in problems[0]


def shared_link(app):
    return app.sidebar.code[0].value


def test_the_asset_table_is_in_a_link_only_when_asked_and_a_long_one_is_warned_of():
    rows = [AssetRow(f"Other {i**5:x}", f"Sector {i**3}", shares=i**2 / 7) for i in range(900)]
    app = open_page(asset_table=AssetTable(tuple(rows)))
    assert list(app.query_params) == ["kept"] and len(shared_link(app)) < 200
    assert "too long" not in messages(app)
    other = open_page(url=parse_qs(urlsplit(shared_link(app)).query))
    assert "comes without its asset table" in messages(other)

    app.sidebar.checkbox("share the asset table").check().run()
    assert "too long" in messages(app) and list(app.query_params) == ["kept"]
    assert read_parameters(parse_qs(urlsplit(shared_link(app)).query))[0].asset_table.rows == (
        *rows,
    )


def test_a_link_is_unpacked_up_to_one_limit_in_all(monkeypatch):
    packed = base64.urlsafe_b64encode(zlib.compress(b"never=A&" * 50_000)).decode()
    parsed = []
    monkeypatch.setattr(
        "sparse_frontier.study.sharing.link.parse_qs", lambda query: parsed.append(len(query)) or {}
    )
    assert "too long" in read_parameters({"packed": [packed] * 40})[1][-1]
    assert sum(parsed) <= 1_000_000


def test_no_reload_is_promised_where_no_cookie_has_arrived(monkeypatch):
    assert "A reload loses it" in keeping.promise()
    monkeypatch.setattr(keeping, "_cookies_sent", lambda: {"name": "secret"})
    assert "survives a reload" in keeping.promise()
