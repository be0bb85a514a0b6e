"""Text from users and their files, made safe to show in a chart."""

import html


def escape_plotly(text: str) -> str:
    """Text that ticks, legends and hover labels show literally."""
    return html.escape(text, quote=False).replace("%{", "%&#123;").replace("$", "&#36;")
