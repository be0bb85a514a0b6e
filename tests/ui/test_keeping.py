"""The store behind a reload, and what a link says about its data."""

from urllib.parse import parse_qs, urlsplit

from data import simulate_market
from study.link import link, read_parameters
from study.options import Choices
from tests.ui.harness import control, messages, open_page
from ui.session.shelf import Shelf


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
    assert f"were for {table.title} (3 assets, 300 rows" in messages(app)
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
