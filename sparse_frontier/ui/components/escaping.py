"""Text from users and their files, made safe to show."""

import re

_PUNCTUATION = re.compile(r"([!-/:-@\[-`{-~])")
_WORD_JOINER = "\u2060"


def escape_markdown(text: str) -> str:
    """Text that labels and messages show literally: no emphasis, link, image or formula."""
    # Streamlit finds :icons: and bare addresses after it has removed the backslashes.
    text = re.sub(r"(:(?=\S)|@|(?<=www)(?=\.))", rf"\1{_WORD_JOINER}", text, flags=re.IGNORECASE)
    return _PUNCTUATION.sub(r"\\\1", " ".join(text.split()))
