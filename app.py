"""The dashboard. Start it with `streamlit run app.py`."""

from sparse_frontier.ui.background.page_queue import PAGE_QUEUE, collect_garbage_less_often
from sparse_frontier.ui.components.navigation import navigate

collect_garbage_less_often()
with PAGE_QUEUE.join():
    navigate().run()
