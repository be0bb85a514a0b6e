"""The portfolio that the controls select."""

import streamlit as st

from ui.page import page_header
from ui.view import current_view, require_portfolio

page_header("Portfolio", "The few assets that do best when the estimated returns may be wrong.")
view = current_view()
portfolio = require_portfolio(view)
st.dataframe({"Asset": list(portfolio.holdings), "Weight": list(portfolio.holdings.values())})
