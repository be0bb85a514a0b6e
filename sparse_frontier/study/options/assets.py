"""The options that restrict which assets are held."""

from dataclasses import dataclass

from .declaration import Options, Scaling, option
from .kinds import Names, Switch

_LIST = "NAME[,NAME...]"


@dataclass(frozen=True, kw_only=True)
class AssetOptions(Options):
    long_only: bool = option(False, Switch(), Scaling.NONE, "no short sales", label="Long only")
    always: tuple[str, ...] = option(
        (), Names(), Scaling.NONE, "assets that are always held", label="Always hold", metavar=_LIST
    )
    never: tuple[str, ...] = option(
        (), Names(), Scaling.NONE, "assets that are never held", label="Never hold", metavar=_LIST
    )

    def unknown_names(self, names: tuple[str, ...]) -> list[str]:
        return sorted({*self.always, *self.never} - set(names))
