"""The open nodes of one size, best bound first."""

import heapq
import itertools
import math

from .problem import Node

# Beyond this many nodes the newest goes first, which stops the list from growing.
MOST_SORTED = 5_000


class Tree:
    """Once it is empty, no support of `size` assets has an H² above `target` and the incumbent."""

    def __init__(self, size: int, target: float, root: Node) -> None:
        self.size, self.target = size, target
        self.work = 0
        self._sorted: list[tuple[float, int, Node]] = [(-root.bound, 0, root)]
        self._overflow: list[Node] = []
        self._taken: set[Node] = set()
        self._serial = itertools.count(1)

    @property
    def has_work(self) -> bool:
        return bool(self._sorted or self._overflow)

    @property
    def bound(self) -> float:
        """The largest bound of a node that is waiting or being explored."""
        waiting = -self._sorted[0][0] if self._sorted else -math.inf
        return max([waiting, *(node.bound for node in (*self._overflow, *self._taken))])

    def take(self) -> Node:
        node = self._overflow.pop() if self._overflow else heapq.heappop(self._sorted)[2]
        self._taken.add(node)
        return node

    def replace(self, node: Node, pieces: list[Node]) -> None:
        self._taken.remove(node)
        for piece in pieces:
            if len(self._sorted) < MOST_SORTED:
                heapq.heappush(self._sorted, (-piece.bound, next(self._serial), piece))
            else:
                self._overflow.append(piece)
