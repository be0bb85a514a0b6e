from sparse_frontier.data import simulate_market
from sparse_frontier.study.evidence.recipes import OWN
from sparse_frontier.study.sharing.scenario import read_scenario, write_scenario
from sparse_frontier.ui.background.worker import Worker
from tests.release.reading import settle
from tests.ui.harness import charts, control, eventually, open_page, report_of
from tests.wiring import expected

CHOICES = {"max_assets": 3, "beta": 0.0}


def settled(app):
    eventually(lambda: not app.run().get("progress"))
    assert not app.exception
    return app


def compare(**choices):
    return settled(open_page("compare", expected.table(), **CHOICES | choices))


def table(app):
    return app.dataframe[0].value.set_index("Strategy")


def click(app, label):
    next(each for each in app.button if each.label == label).click()
    return settled(app)


def test_the_own_row_agrees_with_the_portfolio_page():
    app = compare()
    own = table(app).loc[OWN]
    assert {"Equal weights", "3 at random", "Long only"} < set(table(app).index)
    assert any(each.value.startswith("**Of 10 strategies") for each in app.markdown)
    assert charts(app)
    app.switch_page("pages/portfolio.py")
    cards = {card.label: card.value.split()[0] for card in settle(app.run()).metric}
    assert float(cards["In-sample Sharpe"]) == float(own["In-sample"])
    shown = cards["Cross-validated Sharpe"]
    decimals = len(shown.partition(".")[2])  # as many as its error warrants
    assert float(shown) == round(float(own["Cross-validated"]), decimals)


def test_using_a_recipe_sets_it_and_keeps_the_earlier_settings():
    app = compare()
    before = table(app)
    app.selectbox("recipe").select("Long only").run()
    after = table(click(app, "Use this"))
    assert app.session_state["choices"].long_only
    assert after.loc[OWN].tolist() == before.loc["Long only"].tolist()
    assert after.loc["Earlier settings"].tolist() == before.loc[OWN].tolist()


def test_rows_are_added_and_removed_and_saved_in_a_scenario():
    app = compare()
    app.text_input("recipe name").input("Mine? Yes")
    click(app, "Add my current settings").selectbox("recipe").select("Shrunk means").run()
    rows, choices = table(click(app, "Remove")).index, app.session_state["choices"]
    assert ("Mine? Yes" in rows, "Shrunk means" in rows) == (True, False)
    opened = read_scenario(write_scenario(choices, expected.table()).encode()).choices
    assert (opened.recipes, opened.hidden_recipes) == (choices.recipes, ("Shrunk means",))


def test_a_removed_strategy_has_its_released_name_in_the_link():
    app = compare()
    app.selectbox("recipe").select("Min risk").run()
    assert "Min risk" not in table(click(app, "Remove")).index
    assert app.session_state["choices"].hidden_recipes == ("Least risk",)


def test_two_recipes_are_set_side_by_side_and_holdings_are_resampled():
    app = compare()
    app.session_state["compare tab"] = "Holdings"
    weights = settled(app).dataframe[0].value
    assert (weights[OWN].fillna(0) != 0).sum() == 3
    eventually(lambda: len(settled(app).dataframe) == 2 and len(app.dataframe[1].value) == 3)


def test_the_report_has_the_verdict_of_the_page():
    app = compare()
    verdict = next(each.value for each in app.markdown if each.value.startswith("**Of "))
    assert verdict.replace("\\", "").strip("*") in report_of(app)


def test_in_a_crowd_a_large_market_is_compared_on_request(monkeypatch):
    monkeypatch.setattr(Worker, "crowded", True)
    app = open_page("compare", simulate_market(60, 300), **CHOICES)
    assert not charts(app)
    assert charts(next(x for x in app.button if x.label.startswith("Compare these")).click().run())
    assert not charts(control(app, "gamma").set_value(0.11).run())
