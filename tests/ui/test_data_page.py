import datetime as dt

import numpy as np
import pytest

from sparse_frontier.data import load_sample, simulate_market
from sparse_frontier.data.sources.folder import FOLDER_SETTING
from tests.data.fake_yahoo import FakeYahoo
from tests.data.made_up import made_up_prices, percent_returns
from tests.ui.harness import charts, messages, open_page

PRICES = made_up_prices()


def ran(widget):
    app = widget.run()
    assert not app.exception, app.exception
    return app


def upload(text, name="prices.csv", app=None):
    app = app or open_page("data")
    return ran(app.file_uploader[0].set_value([(name, text.encode(), "text/csv")]))


def source(name):
    return ran(open_page("data").segmented_control("data source").set_value(name))


def setting(app, kind, name):
    return getattr(app, kind)(f"data {name} {app.session_state.get('data revision', 0)}")


def apply(app):
    return ran(setting(app, "button", "apply").click())


def table(app):
    return app.session_state["table"]


def test_an_upload_is_used_by_its_session_alone():
    np.testing.assert_allclose(table(upload(PRICES.to_csv())).returns, percent_returns(PRICES))
    assert len(charts(open_page("data"))[0].data) == 20


def test_applying_unchanged_settings_changes_nothing():
    assert table(apply(open_page("data"))).digest == load_sample().digest


def test_settings_apply_and_a_failure_leaves_data_and_settings_in_place():
    app = upload(PRICES.to_csv())
    setting(app, "selectbox", "resample").set_value("weekly")
    setting(app, "multiselect", "drop").set_value(["BBB"])
    good = table(apply(app))
    assert (good.names, good.periods_per_year) == (("AAA", "CCC"), 52)

    setting(app, "date_input", "start").set_value(dt.date(2023, 2, 24))
    assert "too few" in messages(apply(app))
    assert setting(app, "date_input", "start").value == dt.date(2023, 1, 2)
    assert "empty" in messages(upload("", app=app))
    ran(app.button("data dismiss").click())
    assert table(app) is good
    assert setting(app, "multiselect", "drop").value == ["BBB"]


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        (PRICES[:8].to_csv(date_format="%d/%m/%Y"), "day-first"),
        (PRICES[:8].to_csv(index=False), "daily"),
    ],
)
def test_a_question_is_asked_before_the_data_is_used(text, answer):
    app = upload(text)
    assert "question" in messages(app)
    assert "table" not in app.session_state
    ran(setting(app, "selectbox", "answer").set_value(answer))
    assert (table(app).n_periods, table(app).periods_per_year, messages(app)) == (7, 252, "")


def test_settings_can_rescue_a_file_that_failed():
    thin = made_up_prices(60, ["AAA", "BBB", "CCC"])
    thin.iloc[30:, 0] = thin.iloc[:30, 1] = np.nan
    app = upload(thin.to_csv())
    assert "too few dates in common" in messages(app)
    setting(app, "multiselect", "drop").set_value(["AAA"])
    assert table(apply(app)).names == ("BBB", "CCC")


def test_what_was_detected_can_be_overridden():
    app = upload(PRICES.pct_change().to_csv())
    assert any("returns in fractions" in caption.value for caption in app.caption)
    setting(app, "selectbox", "kind").set_value("percent")
    np.testing.assert_allclose(table(apply(app)).returns, percent_returns(PRICES) / 100)


def test_the_index_can_be_dropped_with_one_click():
    app = upload(PRICES.rename(columns={"CCC": "^GSPC"}).to_csv())
    assert table(ran(app.button("data drop index").click())).names == ("AAA", "BBB")


@pytest.mark.parametrize("view", ["Prices", "Coverage", "Correlations"])
def test_names_stay_text(view):
    prices = made_up_prices(names=["<b>x</b>", "=1+1", "**c**"]).assign(**{"![a](b)": 1.0})
    app = upload(prices.to_csv(), "*file*.csv")
    (chart,) = charts(ran(app.segmented_control("data view").set_value(view)))
    labels = [trace.name for trace in chart.data] if view == "Prices" else chart.data[0].y
    assert "&lt;b&gt;x&lt;/b&gt;" in labels
    written = " ".join(element.value for element in app.markdown)
    assert r"\*file\*" in written and r"\!\[a\]" in written


def test_a_simulation_shows_its_true_means():
    app = ran(source("Simulated").button("load simulated").click())
    assert table(app).digest == simulate_market(50, 2520, 0).digest
    ran(app.segmented_control("data view").set_value("Statistics"))
    np.testing.assert_allclose(app.dataframe[0].value["true"], 252 * table(app).true_mean)


def test_ready_datasets_follow_their_files(tmp_path, monkeypatch):
    monkeypatch.setenv(FOLDER_SETTING, str(tmp_path))
    for n_rows in (20, 30):
        PRICES[:n_rows].to_csv(tmp_path / "week 1.csv")
        assert table(ran(open_page("data").button("load ready").click())).n_periods == n_rows - 1


@pytest.fixture
def yahoo(monkeypatch, tmp_path):
    with FakeYahoo(monkeypatch, tmp_path) as fake:
        yield fake


def test_yahoo_downloads_and_keeps_the_data_when_offline(yahoo):
    app = source("Yahoo Finance")
    app.date_input("data from").set_value(dt.date(2023, 1, 1))
    app.text_input("data tickers").set_value("aapl brk.b")
    assert table(ran(app.button("load tickers").click())).names == ("AAPL", "BRK-B")
    yahoo.offline = True
    assert "could not be reached" in messages(ran(app.button("load FTSE 100").click()))
    assert table(app).names == ("AAPL", "BRK-B")


def test_an_edited_member_list_is_downloaded_under_the_rule_for_ragged_histories(yahoo):
    app = ran(source("Yahoo Finance").toggle("data edit members").set_value(True))
    app.date_input("data from").set_value(dt.date(2023, 1, 1))
    assert "AAPL" in app.text_area("data members Dow Jones").value
    app.text_area("data members Dow Jones").set_value("ko new")
    assert table(ran(app.button("load members").click())).names == ("KO", "NEW")
    assert setting(app, "selectbox", "ragged").value == "drop-assets"


@pytest.mark.parametrize("page", ["data", "portfolio"])
def test_lost_history_is_shown_and_won_back_in_one_click(page):
    prices = PRICES.copy()
    prices.iloc[25:, 1] = np.nan
    app = ran(upload(prices.to_csv()).switch_page(f"pages/{page}.py"))
    assert "15 of 39 rows are left out" in messages(app)
    ran(app.button("data remedy ragged").click())
    assert (table(app).names, table(app).n_periods) == (("AAA", "CCC"), 39)
    assert "left out" not in messages(app)


def test_a_long_note_is_a_table():
    prices = made_up_prices(names=list("ABCDEFGH"))
    prices.iloc[10:] *= 2
    (jumps,) = upload(prices.to_csv()).dataframe
    assert jumps.value.Asset.tolist() == list(prices)
    np.testing.assert_allclose(jumps.value["Move (%)"], percent_returns(prices)[9], atol=0.05)


def test_a_refused_file_shows_its_rows_and_is_rescued_by_naming_a_column():
    long = PRICES.stack().rename_axis(["Paid", "Who"]).reset_index(name="Close")
    app = upload(
        long.assign(Date=long.Paid.dt.strftime("%Y-%m-28"))[["Date", *long]].to_csv(index=False)
    )
    assert app.dataframe[0].value.loc[1].tolist() == ["Date", "Paid", "Who", "Close"]
    setting(app, "selectbox", "date_column").set_value("Paid")
    np.testing.assert_allclose(table(apply(app)).returns, percent_returns(PRICES))
    ran(app.segmented_control("data view").set_value("As read"))
    assert list(app.dataframe[0].value) == ["1 · not used", "2 · date", "3 · key", "4 · values"]
