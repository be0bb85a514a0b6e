"""The Bounds page, from top to bottom."""

from ui.bounds_page import tabs
from ui.components.tabs import draw_tabs
from ui.frame.view import draw_frame


def draw_page() -> None:
    draw_tabs(
        draw_frame(live=True),
        "bounds tab",
        {
            "Weight bounds": tabs.draw_weights,
            "Drop or add": tabs.draw_drop_add,
            "Assumptions": tabs.draw_assumptions,
            "Certificate": tabs.draw_certificate,
            "Warm start": tabs.draw_warm_start,
        },
    )
