"""Lesson 6's exercises. Their numbers come from the search on the instance."""

from twostage import examples
from twostage.algorithm.rules import Choice, paper_branching
from twostage.checks import require
from twostage.instance import Instance, Site
from twostage.solving import solve, steps
from twostage.step import Dropped, NewBest, NodeTaken, Step
from twostage.text import count, listing, number
from twostage.views.tree import Tree

from ..branching.exercises import gap_question
from ..exercise import Exercise, Posed, Question
from ..following import NoCase
from .game import rule_at


def exercise(which: int, instance: Instance) -> Exercise:
    """Exercise 1 to 6."""
    poses = _drop_or_keep, _gap, _ruled_out, _proof, _no_reductions, _where_to_branch
    require(which in range(1, len(poses) + 1), "which", which, f"a number from 1 to {len(poses)}")
    return Posed(f"6.{which}", poses[which - 1], instance)


def _lacks(what: str) -> NoCase:
    return NoCase(f"The search on this instance has no {what}.", examples.ample_capacity())


def _drop_or_keep(instance: Instance) -> Question:
    best = number(solve(instance).cost)
    keep, drop, stop = "Keep it and branch", "Prune it", "Stop the whole search"
    return Question(
        f"The incumbent costs Z̄ = {best}. You take a node, and its lower bound is exactly {best}. What now?",
        drop,
        choices=[keep, drop, stop],
        hint="We want one cheapest plan, not all of them. What is the best that this node could offer?",
        solution=f"No plan in the node costs less than {best}, and we already hold a plan at {best}. "
        "A tie gains nothing, so the node is pruned by bound.",
        wrong={
            keep: f"Branching could at best find a second plan at {best}. It would be safe, but wasted work.",
            stop: "That bound speaks for this node alone. Another waiting node may have a lower one.",
        },
    )


def _gap(instance: Instance) -> Question:
    """At the first moment, after the last incumbent if possible, with a gap and bounds that differ."""
    tree, best, moments = Tree(instance), 0.0, []
    for step in steps(instance):
        if isinstance(step, NodeTaken):
            bounds = [round(mark.bound, 2) for mark in tree.marks.values() if mark.outcome == "waiting"]
            if best and 1 < len(bounds) <= 8 and min(bounds) < best:
                moments.append((best, bounds))
        elif isinstance(step, NewBest):
            best = round(step.cost, 2)
        tree.follow(step)
    if not moments:
        raise _lacks("moment with a gap and several waiting nodes")
    best, bounds = min(moments, key=lambda moment: (len(set(moment[1])) == 1, moment[0]))
    return gap_question(f"At one moment Z̄ = {number(best)}", best, bounds)


def _ruled_out(instance: Instance) -> Question:
    pruned = [step.node for step in steps(instance) if isinstance(step, Dropped) and step.node.undecided]
    if not pruned:
        raise _lacks("node that is pruned with a site undecided")
    node = max(pruned, key=lambda node: len(node.undecided))
    free = len(node.undecided)
    return Question(
        f"Node {node.number} is pruned with {listing(node.undecided, free)} still undecided. "
        "How many choices of sites does that rule out?",
        2**free,
        hint="Each undecided site can be open or closed, whatever the others are.",
        solution=f"Each undecided site has two states, so {count(free, 'site')} make 2 to the power {free}, "
        f"which is {2**free:,}, of the {2 ** len(instance.sites):,} choices in all. "
        "The higher up a node is pruned, the more it saves.",
        wrong={2 * free: "The choices multiply; they do not add."},
    )


def _proof(instance: Instance) -> Question:
    run: list[Step] = list(steps(instance))
    at, found = [(at, step) for at, step in enumerate(run) if isinstance(step, NewBest)][-1]
    order = [step.node.number for step in run if isinstance(step, NodeTaken)]
    before = sum(isinstance(step, NodeTaken) for step in run[:at])
    for unfit, why in (
        (not before, "finds the optimum before it takes a node"),
        (before == len(order), "finds the optimum only in its last node"),
        (len(order) > 25, f"takes {len(order):,} nodes, too many to list"),
    ):
        if unfit:
            raise NoCase(f"On this instance the search {why}.", examples.ample_capacity())
    return Question(
        f"The search takes its nodes in the order {listing(order, 25)}. It finds the optimum, "
        f"{number(found.cost)}, in node {found.node.number}. How many more nodes does it take?",
        len(order) - before,
        hint="Nodes are numbered as they are made, which is not the order in which they are taken.",
        solution=f"The plan turns up within the first {before} of {len(order)} nodes. What is left, "
        f"{count(len(order) - before, 'node')}, finds nothing better. But until the last is pruned, "
        "we cannot know that the incumbent is the optimum.",
        wrong={len(order): "That is the whole tree. Count only the nodes taken after the plan was found."},
    )


def _no_reductions(instance: Instance) -> Question:
    full, bare = solve(instance), solve(instance, reduction_1=False, reduction_2=False)
    dearer, same = "A dearer plan", "The same cost, from a tree no larger"
    larger = "The same cost, from a larger tree"
    if bare.nodes <= full.nodes:
        raise _lacks("node that the reductions save")
    return Question(
        f"With its reductions, the search proves the optimum {number(full.cost)} in "
        f"{count(full.nodes, 'node')}. What do you expect it to return without them?",
        larger,
        choices=[dearer, same, larger],
        hint="A reduction decides a site without branching. What must the search do about that site instead?",
        solution=f"The cost is still {number(bare.cost)}, from {bare.nodes:,} nodes. Reductions change the "
        "work, never the optimal cost.",
        wrong={
            dearer: "Branching tries both states of every site that no reduction decides. No plan is lost.",
            same: "The cost is indeed the same. But here the reductions decide sites that would otherwise "
            "each need a branching.",
        },
    )


def _where_to_branch(instance: Instance) -> Question:
    """At a node where the largest Ω is clear, and if possible is not the largest net saving."""
    choices: list[Choice] = []

    def noted(choice: Choice) -> Site:
        omegas = sorted(round(choice.omega[site], 2) for site in choice.undecided if choice.omega)
        if 1 < len(omegas) == len({site.name for site in choice.undecided}) and omegas[-2] < omegas[-1]:
            choices.append(choice)
        return paper_branching(choice)

    solve(instance, branching=noted)
    if not choices:
        raise _lacks("node in which Ω picks one site from several")
    choice = max(choices, key=lambda choice: len(choice.undecided))
    scores, site = rule_at(choice).scores, paper_branching(choice)
    facts = (f"{each} (Ω = {number(scores[each])}, fixed cost {number(each.fixed_cost)})" for each in scores)
    return Question(
        f"In node {choice.node.number}, T₁ is feasible and the reductions have left undecided "
        f"{listing(facts, len(scores))}. On which site does the paper branch?",
        site.name,
        choices=[each.name for each in scores],
        hint="The paper has one rule for when T₁ is infeasible, and another for when it is feasible.",
        solution=f"T₁ is feasible, so the rule is the largest Ω: {site}, with {number(scores[site])}. "
        "Fixed costs play no part in it. Another site would lead to the same optimum by another tree.",
        wrong={
            each.name: f"Allowed, but its Ω = {number(scores[each])} is not the largest."
            for each in scores
            if each is not site
        },
    )
