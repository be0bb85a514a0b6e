"""A mapping that can be part of a key."""

from collections.abc import Iterator, Mapping

from .arguments import wrong_type


class FrozenMap(Mapping[str, float]):
    """Figures by name, from any mapping or from a pandas Series."""

    def __init__(self, figures: Mapping[str, float], what: str = "figures") -> None:
        """`what` names the argument in an error."""
        try:
            self._figures = {str(name): float(figure) for name, figure in figures.items()}
        except (AttributeError, TypeError, ValueError):
            raise wrong_type(figures, what, "a dict or a Series of numbers by asset name") from None

    def __getitem__(self, name: str) -> float:
        return self._figures[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._figures)

    def __len__(self) -> int:
        return len(self._figures)

    def __hash__(self) -> int:
        return hash(frozenset(self._figures.items()))

    def __repr__(self) -> str:
        return repr(self._figures)


NO_FIGURES = FrozenMap({})
