"""Lesson 3's numbers and claims, against networkx and hand arithmetic."""

import itertools
import re

import pytest
from algorithm.awkward import all_costs, cheapest, shipping_cost
from test_every_lesson import check_view
from widget_hands import click, texts

import twostage as ts
from twostage.algorithm.paper import PaperOptions
from twostage_course import lemmas
from twostage_course.lemmas.claims import BROKEN, LEMMAS, cases, counterexample
from twostage_course.lemmas.hatless import misleading

EXAMPLE = ts.examples.course()
INCHEON, ULSAN, YEOSU, WONJU, DAEJEON, DAEGU, JEONJU = EXAMPLE.sites


def cost(plants, warehouses, instance=EXAMPLE):
    return shipping_cost(instance, [i.index for i in plants], [j.index for j in warehouses])


def saved(plants, warehouses, r, instance=EXAMPLE):
    return cost(plants, warehouses, instance) - cost(plants, [*warehouses, r], instance)


def test_a_saving_grows_with_another_plant():
    lab = lemmas.Lemma(EXAMPLE, 2)
    assert [saved([plant], [WONJU, DAEJEON], DAEGU) for plant in (YEOSU, ULSAN)] == [44, 74]
    assert "44 today, 44 later" in click(lab, JEONJU)
    assert "74 today, 74 later" in click(lab, ULSAN, YEOSU)
    assert "capacity 15 against demand 20" in click(lab, WONJU)


def test_lemma_3_opens_on_a_price_that_rises():
    assert "0 rose. In J⁺: Wonju and Daegu. U at Daegu rose;" in lemmas.Lemma(EXAMPLE, 3).view().caption


def test_lemma_4_fails_when_the_hat_comes_off():
    lab = lemmas.Lemma(EXAMPLE, 4)
    assert lab.case().shipping(False, True, hat=True).inbound[ULSAN.index, DAEGU.index] == 10
    assert "✓ 44 ≥ 40" in texts(lab)
    lab.hat.value = False
    assert saved([INCHEON], [WONJU, DAEJEON], DAEGU) == 5
    assert saved(EXAMPLE.plants, [WONJU, DAEJEON, JEONJU], DAEGU) == 40
    assert "fails: 5 < 40" in texts(lab) and "Unsound" in lab.view().caption


@pytest.mark.parametrize("cut", range(1, 6))
def test_a_full_warehouse_keeps_the_cut_and_one_with_room_passes_it_on(cut):
    lab = lemmas.CheaperSupply(EXAMPLE)
    lab.cut.value = cut

    def row(name):
        shown = texts(lab)
        return [int(cell) for cell in shown[shown.index(name) + 1 :][:3]]

    kept = max((5 + 3) - (6 - cut + 6), 0)  # Daejeon fills up once it undercuts Daegu at Busan
    assert row("U at Daejeon") == [0, cut, kept] and row("V at Seoul") == [10, 10, 6 - cut + kept + 4]
    lab.r.value = DAEGU
    assert row("U at Daegu") == [1, 1 + cut, 1 + cut] and row("V at Seoul") == [10, 10, 10]


def test_the_area_is_the_saving_and_rises_only_without_the_hat():
    lab, areas = lemmas.SavingAsArea(EXAMPLE), {}
    for setting in itertools.product(["Incheon", "Ulsan"], [True, False], [0, 6, 10], [1, 2, 3, 4]):
        lab.plant.value, lab.hat.value, lab.room.value, lab.step.value = setting
        area, saving = re.search(r"area is (\d+),.* saving of (\d+)", lab.view().caption).groups()
        assert area == saving
        areas.setdefault(setting[:3], []).append(int(area))
    assert all(chain == sorted(chain, reverse=True) for (_, hat, _), chain in areas.items() if hat)
    b1, b2, a2 = [WONJU, DAEJEON], [WONJU, DAEJEON, JEONJU], [YEOSU, ULSAN]
    bare = [saved(a, b, DAEGU) for a, b in (([YEOSU], b1), (a2, b1), (a2, b2), (a2, b2))]
    assert areas["Ulsan", False, 10] == bare == [44, 74, 60, 60]


def test_every_case_is_checked_and_only_false_claims_fail():
    # 7 sets of plants, nested in 19 ways. 8 sets of warehouses hold 20 units, nested in 21 ways,
    # or in 16 ways with an r left over, of which 10 add no warehouse.
    counts = [7 * (21 - 8), 7 * (16 - 10), (19 - 7) * 8, 19 * 16 - 7 * 10]
    assert [len(list(cases(EXAMPLE, lemma))) for lemma in LEMMAS] == counts
    lab = lemmas.EveryCase(EXAMPLE)
    for name in lab.claim.options:
        lab.claim.value = name
        assert (
            (", 0 of" in lab.view().caption) == ("not a proof" in lab.view().caption) == ("False" not in name)
        )


@pytest.mark.parametrize("name", BROKEN)
def test_each_search_finds_a_real_counterexample(name):
    claim, lab = BROKEN[name], lemmas.BreakIt()
    lab.claim.value = name
    for seed in range(25):
        case, _ = counterexample(claim, seed)
        instance, found = case.instance, claim.sides(case)
        assert all(sides.holds for sides in LEMMAS[claim.lemma].sides(case).values())
        assert not all(sides.holds for sides in found.values())
        for later in (False, True):
            a, b = case.sites(later)
            if case.extra:
                assert found[case.extra[0]][later] == saved(a, b, case.extra[0], instance)
            else:  # the prices are feasible and reach the least cost, so they are optimal
                u, v = {j: found[j][later] for j in b}, found[0][later]
                assert all(u[j] >= 0 and v - u[j] <= i.lanes[j.index] + j.lanes[0] for i in a for j in b)
                assert instance.total_demand * v - sum(j.capacity * u[j] for j in b) == cost(a, b, instance)
        assert re.search(r"(U at W\d|W\d's saving) rises", lab.view().caption)
        check_view(lab, f"search {seed}")
        lab.search_again()


def test_the_hatless_solver_is_lucky_once_and_then_wrong():
    assert list(lemmas.HatlessSearch(EXAMPLE, PaperOptions()).steps())[-1].result.cost == 195
    variant = misleading(EXAMPLE)
    assert variant.capacity.tolist() == [8, 15, 20, 5] and variant.inbound_cost[2].tolist() == [1, 6, 5, 5]
    steps = list(lemmas.HatlessSearch(variant, PaperOptions()).steps())
    result = steps[-1].result
    assert (result.cost, cheapest(all_costs(variant))) == (166, 152)
    assert (result.status, result.lower_bound) == ("stopped", 0)
    assert "unsound" in result.method and "unsound" in result.message
    assert not re.search("optim|prove", " ".join(map(str, [*steps, result])), re.IGNORECASE)
    with pytest.raises(ts.InputError):
        ts.solve(variant, method=result.method)


def test_the_tree_shows_where_the_plan_was_lost():
    lab = lemmas.LostPlan(EXAMPLE)
    assert saved([ULSAN, YEOSU], [DAEGU], WONJU, lab.instance) == 32
    assert re.match("Unsound solver: Close Wonju.* Yeosu opens, Wonju saves 32", lab.view().caption)
    assert "was lost in node 4" in " ".join(texts(lab))
    lab.step.value -= 1
    assert "is in node 4" in " ".join(texts(lab))
    lab.hat.value = True
    assert lab.view().caption.startswith("Wonju stays undecided")
    lab.step.value = lab.step.max
    assert lab.view().caption.startswith("No plan costs less than 152")


def test_answers():
    cap = saved([ULSAN], [WONJU, DAEJEON], JEONJU)
    most = saved([INCHEON, ULSAN], [WONJU, DAEJEON], DAEGU)
    answers = [lemmas.exercise(number, EXAMPLE).answer for number in range(1, 5)]
    assert answers == [f"At most {cap:g}", 2, 1 + (5 - 1), most]


def test_another_case_starts_the_proof_again():
    lab = lemmas.CheaperSupply(EXAMPLE)
    lab.step.value = 4
    lab.cut.value = 5
    assert lab.step.value == 4
    lab.r.value = DAEGU
    assert lab.view().caption.startswith("Step 1 of 4.")


def test_a_search_is_counted_while_the_claim_is_repaired():
    lab = lemmas.BreakIt()
    lab.repair.value = True
    lab.search_again()
    assert re.match(r"Search 2 drew \d+ random", lab.view().caption)
