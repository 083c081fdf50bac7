"""The map: where places land, and that nothing hides anything else."""

from itertools import combinations

import numpy as np
import pytest

import twostage as ts
from twostage.views.display import scene_of
from twostage.views.map import Map, mark
from twostage.views.scene import Area, Hotspot, Line, Text, around, overlap, text_width
from twostage_course.own_data.case import korea, outline

AREA = Area(0, 0, 500, 400)
SMALL = ts.generate(2, 3, 4)


def placed(xy, geographic=False):
    xy = np.resize(np.array(xy, dtype=float), (9, 2))
    return SMALL.replace(plant_xy=xy[:2], warehouse_xy=xy[2:5], customer_xy=xy[5:], geographic=geographic)


def words(scene):
    return [shape.text for shape in scene.shapes if isinstance(shape, Text)]


@pytest.mark.parametrize(
    ("instance", "all_named"),
    [
        (korea(), True),
        (SMALL, True),
        (placed([(3, 3)]), True),
        (placed([(x, 0) for x in range(9)]), True),
        (placed([(0, 1e-9), (0, 0), (1e15, -1e15)]), True),
        (placed([(0, 90), (180, -90), (-360, 0)], geographic=True), True),
        (SMALL.replace(customer_names=["서울특별시" * 20, "a\nb", "W" * 500, "<b>"]), True),
        *((ts.generate(5, 10, 40, seed=seed), False) for seed in range(5)),
        (ts.generate(10, 100, 1000), False),
    ],
)
def test_names_lie_inside_and_on_no_other_name_or_site(instance, all_named):
    drawn = Map(instance, AREA)
    texts = [shape for shape in drawn.draw() if isinstance(shape, Text)]
    spots = [around(text.x, text.y, text_width(text.text, text.size), text.size) for text in texts]
    sites = [around(*drawn.points[site], 10, 10) for site in instance.sites]
    assert len(texts) == sum(instance.shape) if all_named else len(texts) > 30
    assert all(0 <= x <= 500 - width and 0 <= y <= 400 - height for x, y, width, height in spots)
    assert not any(overlap(a, b) for a, b in combinations(spots, 2))
    assert not any(overlap(a, b) for a in spots for b in sites)
    assert not all_named or not any(overlap(a, b) for a, b in combinations(sites, 2))
    assert sum(isinstance(shape, Hotspot) for shape in drawn.draw()) == sum(instance.shape)


def test_north_is_up_and_a_degree_of_longitude_is_half_as_long_at_sixty_degrees():
    instance = placed([(10, 60), (12, 60), (10, 61), (10, 59), *((x, 59.5) for x in range(10, 15))], True)
    points = Map(instance, AREA).points
    here, east, north = (np.array(points[site]) for site in (*instance.plants, instance.warehouses[0]))
    step = (east - here)[0]
    assert step > 50 and [*east - here, *north - here] == pytest.approx([step, 0, 0, -step])


def test_neighbours_across_the_date_line_stay_neighbours():
    instance = placed([(179, 0), (-179, 0), *((x, 5) for x in range(170, 177))], True)
    (west, _), (east, _) = (Map(instance, AREA).points[plant] for plant in instance.plants)
    assert east - west == pytest.approx(400 * 2 / 11)


def test_the_outline_holds_the_inland_cities():
    from matplotlib.path import Path

    case = korea()
    drawn = Map(case, AREA, outline())
    assert all(Path(drawn.land[0]).contains_point(drawn.points[site]) for site in case.warehouses)


def test_kinds_and_states_differ_without_colour():
    def grey(shapes):
        return repr([(shape[0], shape.fill in ("paper", "panel")) for shape in shapes])

    looks = [
        mark(kind, state, 0, 0)
        for kind in ("plant", "warehouse")
        for state in ("open", "closed", "candidate")
    ]
    assert len({grey(shapes) for shapes in [*looks, mark("customer", "", 0, 0)]}) == 7


def test_each_shipment_is_a_line_between_its_ends():
    plan, drawn = ts.solve(SMALL), Map(SMALL, AREA)
    lines = [shape for shape in drawn.draw(flow=plan) if isinstance(shape, Line)]
    at = drawn.points
    inbound = {(at[SMALL.plants[i]], at[SMALL.warehouses[j]]) for i, j in np.argwhere(plan.inbound)}
    outbound = {(at[SMALL.warehouses[j]], at[k]) for j, k in np.argwhere(plan.outbound)}
    assert {line.points for line in lines if line.dashed} == inbound
    assert {line.points for line in lines if line.colour == "blue"} == outbound


def test_the_picture_is_a_map_when_there_are_coordinates():
    assert "customer" in words(scene_of(SMALL))
    assert "Customers" in words(scene_of(SMALL.replace(customer_xy=None)))
    one_stage = SMALL.replace(plant_cost=[0], inbound_cost=[[0] * 3], plant_names=["Supply"], plant_xy=None)
    shown = words(scene_of(ts.solve(one_stage)))
    assert "W0" in shown and not {"Supply", "plant", "inbound"} & set(shown)
    plan = ts.solve(SMALL.replace(plant_xy=None), force={"P0": False})
    assert "The plants have no coordinates. Open: P1." in " ".join(words(scene_of(plan)))
