"""Reading arrays that may carry the names of their assets, as pandas objects and mappings do."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..common import EngineError, Floats, require_type, some_names

Names = tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Labelled:
    """Finite figures, and for each axis that runs over assets its names, if it has any."""

    what: str
    values: Floats
    axes: dict[int, Names]

    def ordered(self, names: Names) -> Floats:
        """The figures with every named axis in the order of `names`."""
        values = self.values
        for axis, labels in self.axes.items():
            if labels != names:
                _require_same(labels, names, self.what)
                place = {label: i for i, label in enumerate(labels)}
                values = values.take([place[name] for name in names], axis=axis)
        return values


def read_labelled(given: Any, what: str, *, by_row: bool = True) -> Labelled:
    """`what` names the figures in messages. Without `by_row`, the rows are not assets."""
    values = _finite(list(given.values()) if isinstance(given, Mapping) else given, what)
    indexes = [list(given)] if isinstance(given, Mapping) else getattr(given, "axes", [])
    axes = {}
    for axis, index in list(enumerate(indexes))[0 if by_row else 1 :]:
        if set(index) == set(range(len(index))):  # pandas' own numbering gives places, not names
            values = values.take(np.argsort(index), axis=axis)
        else:
            axes[axis] = _distinct(index, what)
    return Labelled(what, values, axes)


def align(
    names: Sequence[str] | None, n_assets: int, *inputs: Labelled
) -> tuple[Names, list[Floats]]:
    """The names of the assets, and each input in their order.

    Labelled inputs are paired by label, and the others by position. `names` may put the labels in
    another order, or replace them.
    """
    labels = next((each for given in inputs for each in given.axes.values()), None)
    if names is None:
        chosen = labels or tuple(f"Asset {i + 1}" for i in range(n_assets))
    else:
        require_type(names, Iterable, "names", "a list with a name for each asset")
        chosen = tuple(str(name) for name in names)
    if len(chosen) != n_assets or len(set(chosen)) != n_assets:
        raise EngineError(f"{n_assets} assets need {n_assets} different names.")
    order = labels if labels and _renames(chosen, labels) else chosen
    return chosen, [given.ordered(order) for given in inputs]


def _renames(names: Names, labels: Names) -> bool:
    """Whether `names` can replace `labels` in place, with no asset taking another's name."""
    taken = set(labels)
    return all(name == old or name not in taken for name, old in zip(names, labels, strict=True))


def _require_same(labels: Names, names: Names, what: str) -> None:
    faults = [
        f"{verb} {some_names(odd, range(len(odd)))}"
        for verb, odd in (
            ("lack", sorted(set(names) - set(labels))),
            ("have the unknown", sorted(set(labels) - set(names))),
        )
        if odd
    ]
    if faults:
        raise EngineError(
            f"The {what} {' and '.join(faults)}. Label every input with the same assets, or pass "
            "plain arrays to pair them by position."
        )


def _distinct(index: Iterable[object], what: str) -> Names:
    labels = tuple(str(label) for label in index)
    if len(set(labels)) < len(labels):
        repeated = next(label for label in labels if labels.count(label) > 1)
        raise EngineError(f"The {what} name {repeated} twice. Assets need different names.")
    return labels


def _finite(values: Any, what: str) -> Floats:
    try:
        array = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError):
        raise EngineError(
            f"The {what} are not all numbers in rows of one length. Move dates and names to the "
            "index, and remove or fill missing values."
        ) from None
    if not np.isfinite(array).all():
        raise EngineError(f"Some {what} are missing or infinite. Remove or fill them first.")
    return array
