"""Keep one portfolio, and compare the current one with it."""

from dataclasses import dataclass

import pandas as pd
import streamlit as st

from engine import Portfolio
from study.options import Choices
from study.tables.portfolio import Figures, figure_rows, figures_of
from study.tables.settings import setting_rows
from study.text import describe_table, share
from study.units import Units
from study.view import View
from ui.components.escaping import escape_markdown


@dataclass(frozen=True)
class Pin:
    data: str
    choices: Choices
    figures: Figures

    def inputs(self, units: Units) -> dict[str, str]:
        return {**setting_rows(self.choices, units, every=True), "Data": self.data}


def current_pin() -> Pin | None:
    return st.session_state.get("pinned portfolio")


def _set_pin(pin: Pin | None) -> None:
    st.session_state["pinned portfolio"] = pin


def _pin_of(view: View, portfolio: Portfolio) -> Pin:
    data = f"{view.table.title} ({describe_table(view.table)})"
    return Pin(data, view.choices, figures_of(view, portfolio))


def draw_pin_button(view: View, portfolio: Portfolio) -> None:
    pinned = current_pin() is not None
    st.button(
        "Unpin" if pinned else "Pin to compare",
        key="pin",
        on_click=lambda: _set_pin(None if pinned else _pin_of(view, portfolio)),
        icon=":material/keep_off:" if pinned else ":material/keep:",
    )


def draw_comparison(view: View, portfolio: Portfolio) -> None:
    if (pin := current_pin()) is None:
        return
    sides = {"Pinned": pin, "Current": _pin_of(view, portfolio)}
    st.subheader("Pinned and current", anchor=False)
    left, right = st.columns([3, 2], gap="medium")
    inputs = pd.DataFrame({side: each.inputs(view.units) for side, each in sides.items()})
    figures = {side: figure_rows(each.figures, view.units) for side, each in sides.items()}
    rows = pd.concat([inputs[inputs["Pinned"] != inputs["Current"]], pd.DataFrame(figures)])
    left.table(rows.fillna("unknown").map(escape_markdown), border="horizontal")

    held = {side: each.figures.holdings for side, each in sides.items()}
    weights = pd.DataFrame(held, dtype=float).fillna(0.0)
    weights["Change"] = weights["Current"] - weights["Pinned"]
    right.dataframe(weights.rename_axis("Asset").style.format(share))
