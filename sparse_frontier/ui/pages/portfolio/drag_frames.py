"""The cards and the bars at each stop of a held slider."""

from sparse_frontier.engine import Portfolio
from sparse_frontier.study.posing.view import View
from sparse_frontier.ui.components import drag_frames
from sparse_frontier.ui.pages.portfolio.headline import fitted_cards
from sparse_frontier.ui.pages.portfolio.held_out import Card, held_out_cards
from sparse_frontier.ui.pages.portfolio.overview import holdings_figure

MOST_BARS = 100  # in one frame


def send_frames(view: View, portfolio: Portfolio) -> None:
    """Have the cards and the chart of the view's portfolio follow any slider in the browser."""
    readings: dict[tuple[int | None, float | None], list[Card]] = {}

    def frame(there: View) -> drag_frames.Frame | None:
        held = there.portfolio
        if held is None or len(held.support) > MOST_BARS:
            return None
        tested = there.size, there.choices.gamma
        if tested not in readings:
            readings[tested] = held_out_cards(there, held)
        cards = [
            (card.value, card.detail) for card in (*fitted_cards(there, held), *readings[tested])
        ]
        return drag_frames.Frame(holdings_figure(held), cards=cards)

    drag_frames.send_frames(view, "weights", frame)
