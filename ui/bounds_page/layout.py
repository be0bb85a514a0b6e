"""The Bounds page, from top to bottom."""

from ui.bounds_page import tabs
from ui.components.tabs import draw_tabs
from ui.session.view import current_view


def draw_page() -> None:
    draw_tabs(
        current_view(live=True),
        "bounds tab",
        {
            "Weight bounds": tabs.draw_weights,
            "Drop or add": tabs.draw_drop_add,
            "Assumptions": tabs.draw_assumptions,
            "Certificate": tabs.draw_certificate,
            "Warm start": tabs.draw_warm_start,
        },
    )
