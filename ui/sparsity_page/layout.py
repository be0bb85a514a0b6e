"""The Sparsity page, from top to bottom."""

from ui.components.tabs import draw_tabs
from ui.frame.view import draw_frame
from ui.sparsity_page.held_out_tab import draw_held_out
from ui.sparsity_page.tabs import draw_holdings, draw_map, draw_sharpe, draw_steps, draw_table


def draw_page() -> None:
    view = draw_frame(live=True)
    draw_tabs(
        view,
        "sparsity tab",
        {
            "Holdings by β": draw_steps,
            "Best by size" if view.has_mandate else "Sharpe ratio by size": draw_sharpe,
            "Held out": draw_held_out,
            "Who is held": draw_holdings,
            "β and γ together": draw_map,
            "β table": draw_table,
        },
    )
