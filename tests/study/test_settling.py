"""What is remembered of settling changes no result, and keeps no table alive."""

import gc
import weakref
from dataclasses import replace

from sparse_frontier.data import simulate_market
from sparse_frontier.study.options import Choices
from sparse_frontier.study.posing.settling import settle


def test_each_change_of_choices_settles_as_it_does_on_a_new_table():
    table, choices = simulate_market(4, 60), Choices()
    for change in ({"gamma": 0.3}, {"amount": 500.0}, {"beta": 1.0}, {"max_trades": 2}):
        choices = replace(choices, **change)
        again, fresh = settle(table, choices), settle(replace(table), choices)
        assert again.choices == choices and again.notes == fresh.notes
        assert again.wealth.total == fresh.wealth.total


def test_a_settled_table_can_be_collected():
    table = simulate_market(4, 60)
    settle(table, Choices())
    alive = weakref.ref(table)
    del table
    gc.collect()
    assert alive() is None
