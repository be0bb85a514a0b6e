"""Work and stores that all tabs share. Nothing here knows of Streamlit."""
