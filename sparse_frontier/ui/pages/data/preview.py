"""The first rows of a file as written, under the role that each column was given."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from sparse_frontier.data.common import Preview


def draw_preview(previews: Sequence[Preview]) -> None:
    preview = previews[0]
    if len(previews) > 1:
        chosen = st.selectbox("File", range(len(previews)), format_func=lambda i: previews[i].file)
        preview = previews[chosen]
    st.caption(
        "The file's first rows, under each column's number and role. If one is wrong, set the "
        "date column, key column, header row or column under **Reading** in the sidebar."
        if any(preview.roles)
        else "The file's first rows. To read it another way, see **Reading** in the sidebar."
    )
    titles = [f"{j} · {role}" if role else str(j) for j, role in enumerate(preview.roles, 1)]
    rows = pd.DataFrame.from_dict(preview.rows, orient="index", columns=titles)
    st.dataframe(rows.rename_axis("Row"), row_height=28)
