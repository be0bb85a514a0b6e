"""The open nodes of one size, best bound first."""

import heapq
import itertools
import math
from typing import Generic, Protocol, TypeVar

# Beyond this many nodes the newest goes first, which stops the list from growing.
MOST_SORTED = 5_000


class Bounded(Protocol):
    @property
    def bound(self) -> float: ...


NodeT = TypeVar("NodeT", bound=Bounded)


class Tree(Generic[NodeT]):
    """Once it is empty, no portfolio of `size` assets beats both `target` and the incumbent."""

    def __init__(self, size: int, target: float, root: NodeT, minimising: bool = False) -> None:
        self.size, self.target = size, target
        self.work = 0.0
        self._sign = 1 if minimising else -1
        self._sorted: list[tuple[float, int, NodeT]] = [(self._sign * root.bound, 0, root)]
        self._overflow: list[NodeT] = []
        self._taken: set[NodeT] = set()
        self._serial = itertools.count(1)

    @property
    def has_work(self) -> bool:
        return bool(self._sorted or self._overflow)

    @property
    def exhausted(self) -> bool:
        return not (self.has_work or self._taken)

    @property
    def bound(self) -> float:
        """The best bound of a node that is waiting or being explored."""
        waiting = self._sorted[0][0] if self._sorted else math.inf
        others = (self._sign * node.bound for node in (*self._overflow, *self._taken))
        return self._sign * min([waiting, *others])

    def take(self) -> NodeT:
        node = self._overflow.pop() if self._overflow else heapq.heappop(self._sorted)[2]
        self._taken.add(node)
        return node

    def replace(self, node: NodeT, pieces: list[NodeT]) -> None:
        self._taken.remove(node)
        for piece in pieces:
            if len(self._sorted) < MOST_SORTED:
                heapq.heappush(self._sorted, (self._sign * piece.bound, next(self._serial), piece))
            else:
                self._overflow.append(piece)
