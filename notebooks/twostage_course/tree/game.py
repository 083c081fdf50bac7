"""The real search, with a student making its choices. It is replayed from the start after each move."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from twostage.algorithm.rules import Choice
from twostage.instance import Instance, Site
from twostage.node import Node
from twostage.solving import steps
from twostage.step import Dropped, Step

Move = int | str | Site  # a node's number, "drop" or "keep", or a site to branch on


@dataclass
class Position:
    """The steps so far, and what the search is waiting to be told."""

    steps: list[Step] = field(default_factory=list)
    asks: str = ""  # "node", "call" or "site"; "" when the search is over
    waiting: tuple[Node, ...] = ()
    verdict: Dropped | Choice | None = None  # the right call, which the student has not seen yet


class _OutOfMoves(Exception):
    pass


def replay(instance: Instance, moves: Sequence[Move]) -> Position:
    """Run the search until it needs a move that has not been made."""
    position, left = Position(), list(moves)

    def move(asks: str) -> Move:
        if not left:
            position.asks = asks
            raise _OutOfMoves
        return left.pop(0)

    def selection(waiting: tuple[Node, ...]) -> Node:
        position.waiting = waiting
        chosen = move("node") if len(waiting) > 1 else waiting[0].number
        return next(node for node in waiting if node.number == chosen)

    def branching(choice: Choice) -> Move:
        position.verdict = choice
        move("call")
        return move("site")

    try:
        for step in steps(instance, selection=selection, branching=branching):
            if isinstance(step, Dropped):
                position.verdict = step
                move("call")
            position.steps.append(step)
    except _OutOfMoves:
        pass
    return position
