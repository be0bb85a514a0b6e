"""A record of Algorithm 1, from which its tree can be replayed step by step."""

from dataclasses import dataclass, replace
from typing import Literal

from .algorithm import Branching, Node

# "bound": still queued at the end, when its lower bound could not beat the incumbent.
State = Literal["queued", "branched", "leaf", "pruning rule", "empty", "bound"]


@dataclass(frozen=True, eq=False)
class Step:
    """One explored node, with the search's bound and incumbent afterwards."""

    branching: Branching
    lower_bound: float  # on the assets that the warm start kept
    incumbent: Node


@dataclass(frozen=True, eq=False)
class TreeNode:
    node: Node
    state: State
    parent: int | None = None
    asset: int | None = None  # that the parent branched on
    holds_asset: bool = False  # a left child


@dataclass(frozen=True, eq=False)
class Trace:
    root: Node
    steps: tuple[Step, ...]
    finished: bool

    def tree(self, n_steps: int) -> dict[int, TreeNode]:
        """The nodes that exist after so many steps, by number. Parents come before children."""
        nodes = {0: TreeNode(self.root, "queued")}
        for step in self.steps[:n_steps]:
            node, asset, left, right, cut = step.branching
            state: State = "leaf" if asset is None else "branched"
            nodes[node.number] = replace(nodes[node.number], state=state)
            if left is not None and right is not None:
                nodes[right.number] = TreeNode(right, cut or "queued", node.number, asset)
                nodes[left.number] = TreeNode(left, "queued", node.number, asset, holds_asset=True)
        if self.finished and n_steps >= len(self.steps):
            for number, entry in nodes.items():
                if entry.state == "queued":
                    nodes[number] = replace(entry, state="bound")
        return nodes
