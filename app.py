"""The dashboard. Start it with `streamlit run app.py`."""

from ui.navigation import navigate

navigate().run()
