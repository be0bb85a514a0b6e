"""The dashboard. Start it with `streamlit run app.py`."""

from ui.components.navigation import navigate

navigate().run()
