"""Lesson 2: branch and bound, as the textbooks have it. Lesson 0's tree is here too."""

from .exercises import exercise
from .first_tree import FirstTree
from .ladder import BetterBounds
from .node_by_node import NodeByNode
from .orders import Orders
from .relaxing import relax, root
from .square import Square

__all__ = ["BetterBounds", "FirstTree", "NodeByNode", "Orders", "Square", "exercise", "relax", "root"]
