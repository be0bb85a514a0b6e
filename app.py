"""The dashboard. Start it with `streamlit run app.py`."""

from ui.components.navigation import navigate
from ui.session.turns import TURNS, collect_garbage_less_often

collect_garbage_less_often()
with TURNS.take():
    navigate().run()
