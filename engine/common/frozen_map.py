"""A mapping that can be part of a key."""

from collections.abc import Iterator, Mapping


class FrozenMap(Mapping[str, float]):
    """Figures by name, from any mapping or from a pandas Series."""

    def __init__(self, figures: Mapping[str, float]) -> None:
        self._figures = {str(name): float(figure) for name, figure in figures.items()}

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
