"""One pure function per figure: results in, a Plotly figure out."""
