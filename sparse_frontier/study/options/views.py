"""A view on returns as the value of an option. Its assets are looked up once there is data."""

import re
from dataclasses import dataclass, replace

from .kinds import LARGEST_FIGURE, Figure, Kind, as_texts

USUAL_CONFIDENCE = 50.0
_FORM = re.compile(r"(.+)=([^=@]+)(?:@([^=@]+))?", re.DOTALL)


@dataclass(frozen=True)
class StatedView:
    """Both figures are in percent."""

    assets: str  # such as "A - 0.4*B"
    value: float
    confidence: float = USUAL_CONFIDENCE

    def __str__(self) -> str:
        value, confidence = as_texts([self.value, self.confidence])
        return f"{self.assets} = {value} @ {confidence}"

    def rescaled(self, factor: float) -> "StatedView":
        return replace(self, value=self.value * factor)


class Views(Kind):
    many = True

    def parse(self, text: str) -> StatedView:
        try:
            if (form := _FORM.fullmatch(text.replace("−", "-"))) and form[1].strip():
                value = Figure(-LARGEST_FIGURE).parse(form[2].strip(" %"))
                confidence = Figure(0, 100).parse((form[3] or f"{USUAL_CONFIDENCE}").strip(" %"))
                return StatedView(form[1].strip(), value, confidence)
        except ValueError:
            pass
        raise ValueError("ASSETS = RETURN @ CONFIDENCE in percent, such as “KO - PG = 2 @ 80”")

    def saved(self, value: tuple[StatedView, ...]) -> list[str]:
        return self.write(value)
