"""The open nodes of one size, lowest bound first."""

import heapq
import itertools
import math

from .problem import Node

MOST_SORTED = 5_000


class Tree:
    """Once it is empty, nothing of up to `size` assets goes below `target` and the incumbent."""

    def __init__(self, size: int, target: float, root: Node) -> None:
        self.size, self.target = size, target
        self.work, self.unsettled = 0.0, math.inf
        self.shaking = (
            0.0  # work on searches near the incumbent, since one of them last improved it
        )
        self._sorted: list[tuple[float, int, Node]] = [(root.bound, 0, root)]
        self._overflow: list[Node] = []
        self._taken: set[Node] = set()
        self._serial = itertools.count(1)

    @property
    def has_work(self) -> bool:
        return bool(self._sorted or self._overflow)

    @property
    def exhausted(self) -> bool:
        return not (self.has_work or self._taken)

    @property
    def bound(self) -> float:
        waiting = self._sorted[0][0] if self._sorted else math.inf
        return min(
            [waiting, self.unsettled, *(node.bound for node in (*self._overflow, *self._taken))]
        )

    def take(self) -> Node:
        node = self._overflow.pop() if self._overflow else heapq.heappop(self._sorted)[2]
        self._taken.add(node)
        return node

    def replace(self, node: Node, pieces: list[Node]) -> None:
        self._taken.remove(node)
        for piece in pieces:
            if len(self._sorted) < MOST_SORTED:
                heapq.heappush(self._sorted, (piece.bound, next(self._serial), piece))
            else:
                self._overflow.append(piece)
