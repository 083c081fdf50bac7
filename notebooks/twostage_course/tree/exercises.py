"""Lesson 5's exercises. Their numbers come from the search on the instance."""

from twostage.instance import Instance
from twostage.solving import solve, steps
from twostage.step import Dropped, NewBest, NodeTaken, Step
from twostage.text import count, listing, number
from twostage.views.tree import Tree

from ..exercise import Exercise


def exercise(which: int, instance: Instance) -> Exercise:
    """Exercise 1 to 5."""
    return (_drop_or_keep, _lower_bound, _ruled_out, _proof, _no_reductions)[which - 1](
        instance, list(steps(instance))
    )


def _last_best(run: list[Step]) -> tuple[int, NewBest]:
    return [(at, step) for at, step in enumerate(run) if isinstance(step, NewBest)][-1]


def _drop_or_keep(instance: Instance, run: list[Step]) -> Exercise:
    best = number(_last_best(run)[1].cost)
    keep, drop, stop = "Keep it and branch", "Drop it", "Stop the whole search"
    return Exercise(
        "5.1",
        f"The best plan so far costs Z̄ = {best}. You take a node, and its lower bound is exactly {best}. "
        "What now?",
        drop,
        choices=[keep, drop, stop],
        hint="We want one cheapest plan, not all of them. What is the best that this node could offer?",
        solution=f"No plan in the node costs less than {best}, and we already hold a plan at {best}. "
        "A tie gains nothing.",
        wrong={
            keep: f"Branching could at best find a second plan at {best}. It would be safe, but wasted work.",
            stop: "That bound speaks for this node alone. Another waiting node may have a lower one.",
        },
    )


def _lower_bound(instance: Instance, run: list[Step]) -> Exercise:
    at, found = _last_best(run)
    turn = next(place for place in range(at, len(run)) if not isinstance(run[place], NewBest)) + 1
    bounds = [mark.bound for mark in Tree(instance, run[:turn]).marks.values() if mark.outcome == "waiting"]
    least, best = min(*bounds, found.cost), found.cost
    wrong = {best - bound: "A better plan could be in any waiting node." for bound in bounds if bound > least}
    return Exercise(
        "5.2",
        f"At one moment Z̄ = {number(best)}, and the waiting nodes have the bounds "
        f"{listing(map(number, bounds))}. "
        "You stop here and use the best plan so far. At most how much dearer is it than the optimum?",
        best - least,
        hint="Any better plan lies in some waiting node. How cheap could the cheapest of them be?",
        solution=f"No plan costs less than the least waiting bound, {number(least)}. "
        f"So you overpay by at most {number(best)} − {number(least)} = {number(best - least)}. "
        "This is the gap.",
        wrong=wrong | {least: "That is the lower bound itself. Compare it with Z̄."},
    )


def _ruled_out(instance: Instance, run: list[Step]) -> Exercise:
    node = max((step.node for step in run if isinstance(step, Dropped)), key=lambda node: len(node.undecided))
    free = len(node.undecided)
    return Exercise(
        "5.3",
        f"Node {node.number} is dropped while {listing(node.undecided)} are still undecided. "
        "How many choices of sites does that one drop rule out?",
        2**free,
        hint="Each undecided site can be open or closed, whatever the others are.",
        solution=f"{count(free, 'site')} with two states each make 2 to the power {free}, "
        f"which is {2**free}, of the "
        f"{2 ** len(instance.sites)} choices in all. The higher up a node is dropped, the more it saves.",
        wrong={2 * free: "The choices multiply; they do not add."} if free > 2 else {},
    )


def _proof(instance: Instance, run: list[Step]) -> Exercise:
    at, found = _last_best(run)
    before, after = (sum(isinstance(step, NodeTaken) for step in part) for part in (run[:at], run[at:]))
    return Exercise(
        "5.4",
        f"Use the walkthrough in section 2. After the plan that costs {number(found.cost)} is found, "
        "how many more "
        "nodes does the search take before it ends?",
        after,
        hint="Choose “by node”, go to the node with the ★, "
        "and count your presses of Next until no node is waiting.",
        solution=f"The plan turns up within the first {before} of {before + after} nodes. "
        f"The other {after} find nothing "
        "better: they are the proof. Proving often takes far longer than finding.",
        wrong={
            before + after: "That is the whole tree. Count only the nodes taken after the plan was found."
        },
    )


def _no_reductions(instance: Instance, run: list[Step]) -> Exercise:
    full, bare = solve(instance), solve(instance, reduction_1=False, reduction_2=False)
    dearer, same, larger = (
        "A dearer plan",
        "The same cost, from a tree no larger",
        "The same cost, from a larger tree",
    )
    counts = f"{bare.nodes} nodes without them against {full.nodes} with them"
    answer, other = (larger, same) if bare.nodes > full.nodes else (same, larger)
    return Exercise(
        "5.5",
        "Switch both reductions off. What does the search return on our example?",
        answer,
        choices=[dearer, same, larger],
        hint="A reduction decides a site without branching. What must the search do about that site instead?",
        solution=f"The cost is still {number(bare.cost)}, from {counts}. Reductions change the work, "
        "never the answer.",
        wrong={
            dearer: "Branching tries both states of every site that no reduction decides, "
            "so no plan is lost.",
            other: "The cost is indeed the same. Try it in the race above, and count the nodes.",
        },
    )
