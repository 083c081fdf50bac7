"""Wrong data, wrong options and students' rules that return nonsense."""

import math
import pickle
import re

import numpy as np
import pytest

import twostage as ts
from twostage.node import make_node
from twostage.step import Branched, NodeTaken

INF = math.inf
DATA = {
    "plant_cost": [5, 6],
    "warehouse_cost": [3, 4],
    "capacity": [50, 70],
    "demand": [40, 60],
    "inbound_cost": [[1, 2], [2, 1]],
    "outbound_cost": [[1, 3], [3, 1]],
    "plant_names": ["Ulsan", "Asan"],
    "warehouse_names": ["Daegu", "대전"],
    "customer_names": ["Seoul", "Busan"],
}
INSTANCE = ts.Instance(**DATA)
LARGER = ts.generate(3, 5, 6, seed=1)


def refused(words):
    return pytest.raises(ts.InputError, match=re.escape(words))


@pytest.mark.parametrize(
    "wrong", [math.nan, -1, -INF, "7", True, 1j, [1], 1e16, 10**400], ids=lambda x: f"{x!r:.9}"
)
@pytest.mark.parametrize(
    "field, place",
    [
        ("plant_cost", "plant 'Asan'"),
        ("warehouse_cost", "warehouse '대전'"),
        ("capacity", "warehouse '대전'"),
        ("demand", "customer 'Busan'"),
        ("inbound_cost", "plant 'Ulsan' and warehouse '대전'"),
        ("outbound_cost", "warehouse 'Daegu' and customer 'Busan'"),
    ],
)
def test_a_wrong_number_is_placed(field, place, wrong):
    with refused(f"{field} for {place} is"):
        ts.Instance(**DATA | {field: [[1, wrong], [1, 1]] if "bound" in field else [1, wrong]})


@pytest.mark.parametrize(
    "change, words",
    [
        ({"demand": [1, INF]}, "demand for customer 'Busan' is inf: it must be finite"),
        ({"plant_cost": [None, 1]}, "plant_cost for plant 'Ulsan' is nan"),
        ({"capacity": np.array([1, np.nan])}, "capacity for warehouse '대전' is nan"),
        ({"capacity": [1, 2, 3]}, "capacity has length 3 but needs 2, one entry for each warehouse"),
        ({"inbound_cost": [[1, 2], [3]]}, "inbound_cost for plant 'Asan' has length 1 but needs 2"),
        ({"outbound_cost": np.ones((2, 3))}, "outbound_cost for warehouse 'Daegu' has length 3 but needs 2"),
        ({"outbound_cost": [1, 2]}, "outbound_cost for warehouse 'Daegu' must be a list"),
        ({"demand": 5}, "demand must be a list"),
        ({"demand": {1, 2}}, "demand must be a list"),
        ({"demand": []}, "demand is empty"),
        ({"plant_names": ["A", "A"]}, "plant_names: 'A' is used 2 times"),
        ({"plant_names": ["A", " "]}, "plant_names: the name at index 1 is empty"),
        ({"plant_names": "AB"}, "plant_names must be a list"),
        ({"customer_names": ["A"]}, "customer_names has 1 name for 2 customers"),
        (
            {"plant_xy": [[0, 0], [0, 127]], "geographic": True},
            "plant 'Asan' and coordinate 'latitude' is 127",
        ),
    ],
)
def test_wrong_shapes_and_names(change, words):
    with refused(words):
        ts.Instance(**DATA | change)


def test_an_instance_is_a_value_that_cannot_change():
    demand = np.array([40.0, 60.0])
    instance = ts.Instance(**DATA | {"demand": demand})
    demand[0] = 0
    assert instance == INSTANCE != INSTANCE.scaled(demand=2) and hash(instance) == hash(INSTANCE)
    for each in instance, pickle.loads(pickle.dumps(instance)):
        assert each == INSTANCE
        with pytest.raises(ValueError, match="read-only"):
            each.demand[0] = 1
        with pytest.raises(AttributeError):
            each.demand = demand


def test_scaling_keeps_what_is_infinite():
    instance = INSTANCE.replace(capacity=[INF, 3], inbound_cost=[[None, 2], [2, 1]])
    scaled = instance.scaled(capacity=0, freight=0, fixed_cost=2)
    assert scaled.capacity.tolist() == scaled.inbound_cost[0].tolist() == [INF, 0]
    assert scaled.plant_cost.tolist() == [10, 12]


@pytest.mark.parametrize(
    "options, words",
    [
        ({"method": "simplex"}, "method must be one of 'paper'"),
        ({"reduction1": False}, "no option 'reduction1'. Its options are"),
        ({"lb1": "no"}, "lb1 must be True or False, not 'no'"),
        ({"omega": "fast"}, 'omega must be "exact" or "lagrangian"'),
        ({"time_limit": -1}, "time_limit must be"),
        ({"time_limit": math.nan}, "time_limit must be"),
        ({"node_limit": 1.5}, "node_limit must be a whole number"),
        ({"selection": "best"}, "selection must be"),
        ({"branching": "largest"}, "branching must be a function"),
        ({"on_step": 3}, "on_step must be a function"),
        ({"force": ["Daegu"]}, "force must be a dictionary"),
        ({"force": {"Jeju": True}}, "no site named 'Jeju'. The sites are Ulsan, Asan, Daegu and 대전"),
        ({"force": {"Daegu": True, INSTANCE.warehouses[0]: False}}, "Daegu cannot be both open and closed"),
    ],
)
def test_wrong_options(options, words):
    with refused(words):
        ts.solve(INSTANCE, **options)


def test_steps_checks_its_arguments_before_the_first_step():
    with refused("instance must be an Instance"):
        ts.steps("cap41.txt")


def test_a_site_cannot_be_decided_twice():
    with refused("Daegu cannot be decided here"):
        make_node(INSTANCE, ["Daegu"]).decide(INSTANCE.site("Daegu"), False)


def test_a_name_shared_by_two_sites_is_not_guessed():
    with refused("Use instance.plants[0] or instance.warehouses[1]"):
        INSTANCE.replace(warehouse_names=["Daegu", "Ulsan"]).site("Ulsan")


@pytest.mark.parametrize("method", ["paper", "enumeration"])
@pytest.mark.parametrize(
    "change, force, words",
    [
        ({"capacity": [50, 40]}, {}, "No plan can meet demand: capacity 90 against demand 100."),
        ({"capacity": [50, 49.999]}, {}, "capacity 99.999 against demand 100"),
        ({"outbound_cost": [[1, INF], [1, INF]]}, {}, "no lane reaches Busan"),
        (
            {"inbound_cost": [[1, INF], [1, INF]]},
            {},
            "only Daegu can serve Seoul and Busan, with capacity 50",
        ),
        (
            {"outbound_cost": [[1, 1], [1, INF]]},
            {},
            "only Daegu can serve Busan, with capacity 50 against demand 60",
        ),
        ({}, {"Daegu": False}, "with Daegu forced closed: capacity 70 against demand 100"),
        ({}, {"Ulsan": False, "Asan": False}, "there is no plant"),
    ],
)
def test_an_infeasible_instance_says_why(method, change, force, words):
    result = ts.solve(INSTANCE.replace(**change), method, force=force)
    assert (result.status, result.cost, result.lower_bound, result.open_sites) == ("infeasible", INF, INF, ())
    assert words in result.message


@pytest.mark.parametrize(
    "answer, words",
    [
        (lambda choice: None, "returned None at node 0"),
        (lambda choice: 0, "returned 0 at node 0"),
        (lambda choice: "P0", "returned 'P0' at node 0. It must return a site from choice.undecided, not a"),
        (lambda choice: choice.undecided, "It must return one of choice.undecided: P0, P1"),
        (lambda choice: np.arange(3), "returned array"),
        (lambda choice: LARGER.plants[0], "returned P0, which is already"),
        (lambda choice: INSTANCE.plants[0], "returned another instance's Ulsan"),
    ],
)
def test_nonsense_from_a_branching_rule(answer, words):
    with refused(words):
        ts.solve(LARGER, branching=answer)


@pytest.mark.parametrize("answer", [lambda nodes: None, lambda nodes: 0, lambda nodes: nodes, len])
def test_nonsense_from_a_selection_rule(answer):
    with refused("It must return one of the waiting nodes that it was given (numbers 0)"):
        ts.solve(LARGER, selection=answer)


def test_a_students_rules_are_obeyed():
    def last_site(choice):
        return choice.undecided[-1]

    steps = list(ts.steps(LARGER, branching=last_site, selection=lambda nodes: nodes[0]))
    taken = [step.node.number for step in steps if isinstance(step, NodeTaken)]
    assert taken == list(range(len(taken))) and len(taken) > 9
    for step in steps:
        if isinstance(step, Branched):
            assert step.site is step.node.undecided[-1] and step.why == "the rule last_site chose it"
    assert steps[-1].result.cost == ts.solve(LARGER, "enumeration").cost
