"""Adding a row to the comparison, from any page."""

import streamlit as st

from sparse_frontier.engine import EngineError
from sparse_frontier.study.evidence.recipes import with_recipe
from sparse_frontier.study.options import Choices
from sparse_frontier.ui.components.escaping import escape_markdown


def add_recipe(own: Choices, name: str, recipe: Choices) -> Choices:
    try:
        return with_recipe(own, name, recipe)
    except EngineError as error:
        st.toast(escape_markdown(str(error)))
        return own
