"""Lessons 0 and 2. Expected values come from a student who follows the text in fractions, or from HiGHS."""

import math
import random
import re
from fractions import Fraction
from functools import partial
from itertools import product

import highspy
import pytest
from driving import check_exercise, check_view
from lesson_runner import LESSONS, cells
from matplotlib.path import Path
from varied import VARIED
from widget_hands import texts

import twostage as ts
from twostage.algorithm.bounds import lb1, relaxation
from twostage.node import make_node
from twostage_course import branching, suits
from twostage_course.branching import relax, root
from twostage_course.branching.by_hand import supplies
from twostage_course.branching.exercises import with_whole_charges
from twostage_course.branching.ladder import BOUNDS, rungs, sites_for_free
from twostage_course.branching.orders import SHAPE, efforts
from twostage_course.branching.visits import visits

EXAMPLE, COURSE = ts.examples.four_sites(), ts.examples.course()
LESSON = next(path for path in LESSONS if path.name.startswith("02"))
PROSE = "\n".join(cell["source"] for cell in cells(LESSON, "markdown"))
SMALL = [each for each in VARIED if len(each.sites) <= 7 and suits(each)]


def optimum(instance):
    return ts.solve(instance, "enumeration").cost


def linear_program(instance, shares):
    """The least cost of (P) with these sites' shares fixed and the others free, written out for HiGHS."""
    model = highspy.Highs()
    model.setOptionValue("output_flag", False)
    routes = [
        (i, j, k, model.addVariable(obj=i.lanes[j.index] + j.lanes[k]))
        for i, j, k in product(instance.plants, instance.warehouses, range(len(instance.demand)))
        if i.lanes[j.index] + j.lanes[k] < math.inf
    ]
    nothing = model.addVariable(0, 0)
    for site in instance.sites:
        share = model.addVariable(float(shares.get(site, 0)), float(shares.get(site, 1)), site.fixed_cost)
        model.addConstr(sum((x for *ends, _, x in routes if site in ends), nothing) <= site.capacity * share)
    for customer, demand in enumerate(instance.demand.tolist()):
        model.addConstr(sum((x for *_, k, x in routes if k == customer), nothing) == demand)
    model.run()
    return model.getObjectiveValue() if model.getModelStatus().name == "kOptimal" else math.inf


def four_steps(instance, decided):
    """Section 2's box, for two warehouses: the bound, and each site's share."""
    plants, stores = (
        [s for s in kind if decided.get(s, 1)] for kind in (instance.plants, instance.warehouses)
    )
    if not plants or sum(j.capacity for j in stores) < instance.total_demand:
        return math.inf, {}
    charge = {s: 0 if s in decided else Fraction(s.fixed_cost) / Fraction(s.capacity) for s in instance.sites}
    source = {j: min(plants, key=lambda i, j=j: charge[i] + int(i.lanes[j.index])) for j in stores}
    price = {
        j: [charge[i] + int(i.lanes[j.index]) + charge[j] + int(c) for c in j.lanes]
        for j, i in source.items()
    }
    sent = {j: [0] * len(instance.demand) for j in stores}
    for k, demand in enumerate(instance.demand):
        sent[min(stores, key=lambda j, k=k: price[j][k])][k] = int(demand)
    for full, other in zip(stores, stores[::-1], strict=True):
        rises = [b - a for a, b in zip(price[full], price[other], strict=True)]
        for k in sorted(range(len(rises)), key=rises.__getitem__):
            moved = max(0, min(sum(sent[full]) - int(full.capacity), sent[full][k]))
            sent[full][k] -= moved
            sent[other][k] += moved
    fixed = sum(int(site.fixed_cost) for site in decided if decided[site])
    bound = fixed + sum(x * p for j in stores for x, p in zip(sent[j], price[j], strict=True))
    loads = {s: sum(sum(sent[j]) for j in stores if s in (j, source[j])) for s in instance.sites}
    return bound, {s: Fraction(load, int(s.capacity)) for s, load in loads.items() if s not in decided}


def on_paper(instance):
    """Section 3's box: (number, bound, fate) for each node as it is taken, and the optimum."""
    waiting, best, log, made = [(0, 0, {})], math.inf, [], 0
    while waiting:
        waiting.sort(key=lambda entry: (-entry[0], entry[1]))
        _, number, decided = waiting.pop()
        bound, shares = four_steps(instance, decided)
        fractional = [site for site in shares if 0 < shares[site] < 1]
        fate = "infeasible" if bound == math.inf else "bound" if bound >= best else "integral"
        if fate == "integral" and fractional:
            fate = min(fractional, key=lambda site: abs(shares[site] - Fraction(1, 2)))
            waiting += [(bound, made + 1 + opened, decided | {fate: opened}) for opened in (0, 1)]
            made += 2
        best = bound if fate == "integral" else best
        log.append((number, bound, str(fate)))
    return log, best


def loop(instance, old="", new=""):
    """The lesson's own cell, with one of its suggested changes."""
    source = next(cell["source"] for cell in cells(LESSON, "code") if "def branch_and" in cell["source"])
    assert old in source
    lines, names = [], {"math": math, "root": root, "relax": relax}
    names["print"] = lambda *words: lines.append(" ".join(map(str, words)))
    exec(source.partition("\nif suits")[0].replace(old, new), names)
    return *names["branch_and_bound"](instance), lines


def test_the_tree_in_the_text_is_the_one_that_its_rules_give_and_the_one_that_the_widget_shows():
    log, best = on_paper(EXAMPLE)
    assert log == [
        (0, 141, "Wonju"),
        (2, 165, "Daegu"),
        (1, math.inf, "infeasible"),
        (4, 173, "Incheon"),
        (3, 186, "integral"),
        (6, 190, "bound"),
        (5, 178, "integral"),
    ]
    assert best == optimum(EXAMPLE)
    sums = re.findall(r"bound is ([\d +×]+) = \*\*(\d+)\*\*", PROSE)
    assert [int(bound) for _, bound in sums] == [bound for _, bound, _ in log if bound < math.inf]
    assert all(eval(terms.replace("×", "*")) == int(bound) for terms, bound in sums)
    widget = branching.NodeByNode(EXAMPLE)
    assert widget.step.value == 0
    for turn, (number, bound, fate) in enumerate(log):
        widget.step.value = 2 * turn + 1
        check_view(widget, f"node {number}")
        words = {"infeasible": "by infeasibility", "bound": "by bound", "integral": "by integrality"}
        assert words.get(fate, f"Branch on {fate}") in widget.view().caption
        assert bound == math.inf or any(text.endswith(f"= {bound}") for text in texts(widget))
        assert ("The gap is 186 − 173 = 13." in widget.view().caption) == (number in (3, 6))


def test_the_four_steps_are_exact_with_two_warehouses():
    draw, checked = random.Random(0), 0
    for seed in range(40):
        instance = ts.generate(2, 2, 1 + seed % 4, seed=seed, capacity_ratio=draw.choice([1.2, 2, 4]))
        decided = {site: draw.random() < 0.7 for site in instance.sites if draw.random() < 0.3}
        bound, _ = four_steps(instance, decided)
        assert float(bound) == pytest.approx(linear_program(instance, decided))
        assert on_paper(instance)[1] == pytest.approx(optimum(instance))
        checked += bound < math.inf
    assert checked > 25


@pytest.mark.parametrize("instance", VARIED, ids=lambda instance: instance.name)
def test_the_relaxation_its_prices_and_lb1(instance):
    draw, complete = random.Random(1), instance.inbound_cost.max() < math.inf
    for share in (0, 0.3, 0.5):
        decided = {site: draw.random() < 0.7 for site in instance.sites if draw.random() < share}
        node = make_node(instance, *([s for s in decided if decided[s] == state] for state in (True, False)))
        bound, paper = linear_program(instance, decided), sum(lb1(node, relaxation(node)))
        assert relax(node).value == pytest.approx(bound)
        assert paper == pytest.approx(bound) if complete and not decided else paper >= bound * (1 - 1e-9)
        if bound < math.inf:
            flows = visits(instance, force=decided, node_limit=1)[0].relaxed.flow.outbound
            prices = {j: way.cost for j, way in supplies(node).items()}
            bill = sum(
                x * (prices[j] + j.lanes[k]) for j in prices for k, x in enumerate(flows[j.index]) if x
            )
            assert node.fixed_cost + bill == pytest.approx(bound)


def test_lb1_is_higher_with_a_missing_lane_or_an_open_plant_but_not_with_capacity_above_demand():
    def lead(node):
        return sum(lb1(node, relaxation(node))) - linear_program(node.instance, node.decisions)

    assert lead(root(EXAMPLE.replace(capacity=[150, 50]))) == pytest.approx(0)
    assert lead(root(EXAMPLE.replace(inbound_cost=[[5, 8], [None, 3]]))) > 1
    assert lead(make_node(EXAMPLE, ["Incheon"])) > 1


def test_the_loop_in_the_cell_and_each_change_that_the_text_suggests():
    best, sites, lines = loop(EXAMPLE)
    assert (best, [site.name for site in sites]) == (178, ["Ulsan", "Wonju", "Daegu"])
    assert [int(line.split()[1][:-1]) for line in lines] == [number for number, *_ in on_paper(EXAMPLE)[0]]
    best, _, lines = loop(EXAMPLE, "waiting.sort(", "# ")
    assert (best, len(lines), sum("incumbent" in line for line in lines)) == (178, 9, 3)
    assert loop(EXAMPLE, "fractional[0]", "fractional[-1]")[0] == 178
    assert loop(EXAMPLE, ">= best", ">= 0.9 * best")[0] == 186
    for instance in SMALL[::2]:
        assert loop(instance)[0] == pytest.approx(optimum(instance))


def test_rounding_the_root_fails():
    shares = relax(root(EXAMPLE)).shares
    assert [site.name for site in shares if shares[site] >= 0.5] == ["Incheon", "Daegu"]
    assert linear_program(EXAMPLE, {site: round(share) for site, share in shares.items()}) == math.inf
    square = branching.Square(EXAMPLE)
    square.step.value = 3
    assert square.view().caption == (
        "Round to the nearest corner: (0, 1) cannot meet demand. Round up: (1, 1) costs 196. "
        "Rounding misses the best corner, (1, 0) at 186."
    )
    assert all(15 * x + 5 * y == pytest.approx(10) for x, y in square.region[2:4])
    assert [text for text in texts(square) if "≥" in text] == ["15 × Wonju + 5 × Daegu ≥ 10"]
    square.settled.label = next(label for label, _ in square.settled.options if "Incheon and Ulsan" in label)
    assert [visit.fate for visit in square.visits].count("branched") == 2


def test_the_square_shows_the_true_region_and_corners():
    squares = [square for square in map(branching.Square, SMALL[::2]) if not square.obstacle]
    assert len(squares) > len(SMALL) / 4
    draw = random.Random(2)
    for square in squares:
        for point in [*square.costs, *((draw.random(), draw.random()) for _ in range(5))]:
            shares = square.node.decisions | dict(zip(square.node.undecided, point, strict=True))
            cost = linear_program(square.instance, shares)
            if point in square.costs:
                assert square.costs[point] == pytest.approx(cost)
            else:
                assert Path(square.region).contains_point(point) == (cost < math.inf)


def test_better_bounds_shrink_the_tree_even_with_nothing_else_changed():
    assert branching.BetterBounds(EXAMPLE).network.value == "The course example"
    assert [len(rung.tree.marks) for rung in rungs(COURSE)] == [169, 115, 13, 9]
    assert {ts.solve(COURSE, **options).cost for options, _ in BOUNDS.values()} == {optimum(COURSE)}
    bounds = None, sites_for_free, lambda node: relax(node).value, lambda node: relax(node, "strong").value
    sizes = [ts.solve(COURSE, "plain", bound=bound).nodes for bound in bounds]
    assert sizes == sorted(sizes, reverse=True)
    assert sizes[0] > sizes[1] > 2 * sizes[2]
    roots = [root(ts.generate(3, 4, 5, seed=seed)) for seed in range(10)]
    assert sum(relax(node, "strong").value > relax(node).value + 0.01 for node in roots) >= 8


def test_what_the_text_says_of_the_two_orders():
    pairs = efforts("lp")
    fewer = [
        [sum(a[at] < b[at] for a, b in each) for each in (pairs, [p[::-1] for p in pairs])] for at in range(4)
    ]
    assert fewer == [[38, 0], [18, 32], [0, 56], [0, 56]]
    wasted = {"least_bound": 0, "last_in": 0}
    for seed, order in product(range(8), wasted):
        done = visits(ts.generate(*SHAPE, seed=seed), selection=order)
        examined = [visit for visit in done if visit.fate != "overtaken"]
        assert len(examined) == pairs[seed][order == "last_in"].examined
        wasted[order] += sum(visit.node.bound > done[-1].best + 1e-6 for visit in examined)
    assert wasted["least_bound"] == 0 < wasted["last_in"]


@pytest.mark.parametrize("instance", [EXAMPLE, *VARIED[::6]], ids=lambda instance: instance.name)
def test_the_answers(instance):
    exercises = [branching.exercise(which, instance) for which in range(1, 6)]
    for round in range(4 if instance is EXAMPLE else 1):
        for exercise in exercises:
            exercise._act(partial(exercise.go_to, round))
            check_exercise(exercise)
        *bounds, fate, gap, whole = exercises
        for each in bounds:
            [site] = [s for s in each.instance.sites if f"{s.kind} {s} open" in each.question]
            assert each.answer == pytest.approx(linear_program(each.instance, {site: 1}))
        best, bound = numbers(" ".join(re.findall(r"costs ([\d,.]*\d)", fate.question)))
        assert (fate.answer == "Prune by bound") == (bound >= best)
        best, *waiting = numbers(gap.question)
        assert gap.answer == pytest.approx(best - min(waiting))
        assert whole.answer == pytest.approx(optimum(whole.instance))
        assert len(whole.instance.sites) <= 4


def numbers(text):
    return [float(each.replace(",", "")) for each in re.findall(r"\d(?:[\d,.]*\d)?", text)]


def test_practice_instances_can_be_worked_in_whole_numbers():
    for seed in range(20):
        instance = with_whole_charges(EXAMPLE, seed)
        assert all(site.fixed_cost % site.capacity == 0 for site in instance.sites)


def test_the_first_tree_is_true_and_in_plain_words():
    widget = branching.FirstTree(COURSE)
    for step in range(widget.step.max + 1):
        widget.step.value = step
        check_view(widget, f"step {step}")
        shown = " ".join([widget.view().caption, *texts(widget)])
        assert not re.search("Z̄|Ω|T₁|LB|LP|relax|ncumbent|rune|ntegral|feasible|ode|bound", shown), shown
    assert "nothing can beat 195" in shown
    for visit in widget.visits:
        assert ts.solve(COURSE, "enumeration", force=visit.node.decisions).cost >= visit.end.bound - 1e-9
