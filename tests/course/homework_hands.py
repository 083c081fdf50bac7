"""Filling in an assignment as a student would, with answers that do not come from the package's key."""

import json
import re
from itertools import permutations

import highspy
import numpy as np

import twostage as ts
from twostage_course.homework.course import ASSIGNMENTS, course_files

ORDERS = list(map(list, permutations(range(3))))


def source_notebook(assignment, course=""):
    return json.loads(
        next(data for path, data in course_files(course).items() if path.stem == ASSIGNMENTS[assignment - 1])
    )


def shipping(instance, supply, capacity, demand=None):
    """The transportation problem in HiGHS, with a unit cost and a capacity for each warehouse."""
    model, demand = highspy.Highs(), instance.demand if demand is None else demand
    model.silent()
    x = [[model.addVariable(obj=supply[j] + cost) for cost in instance.outbound_cost[j]] for j in range(3)]
    for n in range(3):
        model.addConstr(model.qsum(x[n]) <= capacity[n])
        model.addConstr(model.qsum(row[n] for row in x) == demand[n])
    model.minimize()
    return model.getObjectiveValue()


def lp(instance, **force):
    steps = ts.steps(instance, "lp", force=force, node_limit=1)
    return next(step.value for step in steps if isinstance(step, ts.step.Bound))


def plan(instance, names):
    return ts.solve(instance, "highs", force={site: site.name in names for site in instance.sites}).cost


def right_numbers(assignment, instance):
    """By HiGHS and by enumeration."""
    (p, q), room, total = instance.inbound_cost, instance.capacity, instance.total_demand
    if assignment == 1:
        cost, closed, opened = plan(instance, "PAB"), lp(instance, Q=False), lp(instance, Q=True)
        numbers = {
            "plan_cost": cost,
            "root_bound": lp(instance),
            "closed_bound": closed,
            "open_bound": opened,
        }
        return numbers | {"gap": cost - min(closed, opened), "optimum": ts.solve(instance, "highs").cost}
    if assignment == 2:
        held = room * [1, 1, 0]
        v1, less = shipping(instance, p, held), instance.demand - np.eye(3)
        numbers = {f"price_{k}": v1 - shipping(instance, p, held, less[n]) for n, k in enumerate("klm")}
        fills = (np.diff(np.minimum(room[order].cumsum(), total), prepend=0) for order in ORDERS)
        omega_q = max(np.maximum(p - q, 0)[order] @ fill for order, fill in zip(ORDERS, fills, strict=True))
        omega_c = v1 - shipping(instance, [p[0], p[1], min(p[2], q[2])], room)
        nets = np.maximum([omega_q - instance.plant_cost[1], omega_c - instance.warehouse_cost[2]], 0)
        numbers |= {"v1": v1, "rent_a": v1 - shipping(instance, p, held + np.eye(3)[0])}
        return numbers | {"omega_q": omega_q, "omega_c": omega_c, "lb2": plan(instance, "PAB") - nets.sum()}
    free = instance.scaled(freight=0).replace(plant_cost=[0, 0])  # its LP buys capacity, and nothing else
    return {
        "root_bound": shipping(instance, np.minimum(p, q), room) + min(instance.plant_cost) + lp(free),
        "node_bound": shipping(instance, p, room) + instance.plant_cost[0] + lp(free, A=True),
        "drop_cost": min(plan(instance, "PQABC".replace(name, "")) for name in "PQABC"),
    }


def fill_in(notebook, solved, student, numbers, *changes):
    """Type an id, these numbers, and the code of the `solved` notebook with each (old, new) text replaced."""
    solutions, unused = {cell["id"]: "".join(cell["source"]) for cell in solved["cells"]}, dict(changes)
    for cell in notebook["cells"]:
        marks, source = cell["metadata"]["nbgrader"], "".join(cell["source"])
        if marks["solution"] and source.startswith("def "):
            source = solutions[marks["grade_id"]]
        elif marks["solution"]:
            source = re.sub(r"(?s)### BEGIN SOLUTION.*", "", source).replace('""', repr(student))
            source = re.sub(r"(\w+) = None", lambda stub: f"{stub[1]} = {numbers[stub[1]]:g}", source)
        for old, new in changes:
            if marks["solution"] and old in source:
                source, _ = source.replace(old, new), unused.pop(old, None)
        cell["source"] = source
    assert not unused
    return notebook
