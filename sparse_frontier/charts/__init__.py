"""The Plotly figures and the HTML report. Nothing here knows of Streamlit."""
