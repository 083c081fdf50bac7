"""What a network's picture, tables, report and graph say: unit costs, shares, and the wider model."""

import math
import re

import pytest

import twostage as ts
from twostage.views.costs import CostTable, costs_of
from twostage.views.network import Network
from twostage.views.overview import scene_of
from twostage.views.scene import Area, Box, Line, Scene, Text, around, overlap
from twostage.views.widgets import Picture

EXAMPLE = ts.examples.course()
AREA = Area(0, 0, 420, 350)
RULES = {
    "plant_capacity": [8, 12, math.inf],
    "direct_cost": [[7, None, None, None], [None, None, 3, None], [None] * 4],
    "max_warehouses": 2,
}
WIDER = EXAMPLE.replace(**RULES)


def texts(shapes):
    return [shape.text for shape in shapes if isinstance(shape, Text)]


def rows(shapes):
    found = {}
    for shape in shapes:
        if isinstance(shape, Text) and shape.text:
            found.setdefault(shape.y, []).append(shape.text)
    return [" ".join(row) for row in found.values()]


def test_the_cost_table_has_a_row_for_each_warehouse_and_each_plant_with_direct_lanes():
    assert rows(CostTable(WIDER).shapes)[1:] == [
        "Incheon Ulsan Yeosu Unit cost Seoul Andong Busan Gwangju",
        "4 7 9 Wonju 4 4 8 9",
        "3 6 6 Daejeon 4 4 6 5",
        "6 1 5 Daegu 8 2 3 5",
        "6 6 5 Jeonju 6 5 7 3",
        "Direct: Incheon 7 – – –",
        "Direct: Ulsan – – 3 –",
    ]


@pytest.mark.parametrize("instance", [WIDER, ts.generate(4, 6, 25)], ids=["columns", "map"])
def test_the_shaded_costs_are_those_of_the_lanes_in_use(instance):
    plan = ts.solve(instance, "auto")
    table = CostTable(instance).scene(costs_of(scene_of(plan).shapes).used)
    boxes = [shape.area for shape in table.shapes if isinstance(shape, Box)]
    labels = [shape for shape in table.shapes if isinstance(shape, Text)]
    shaded = [
        float(text.text)
        for text in labels
        if any(overlap(around(text.x, text.y, 1, 1), box) for box in boxes)
    ]
    assert sorted(shaded) == sorted(
        lane["cost"] for *_, lane in plan.to_networkx().edges(data=True) if lane["flow"]
    )
    assert all(0 < text.x < table.width for text in labels)


def test_a_widget_offers_the_costs_and_its_still_shows_them_once():
    widget = Picture(Scene(350).add(*Network(EXAMPLE, AREA).draw()))
    assert "Unit cost" in widget.canvas.view["costs"]
    assert texts(widget.picture().shapes).count("Unit cost") == 1 and not costs_of(widget.picture().shapes)
    assert Picture(Scene(350).add(*Network(EXAMPLE, AREA, costs=False).draw())).canvas.view["costs"] == ""
    assert (
        "10,500 unit costs are too many" in Picture(scene_of(ts.generate(10, 50, 200))).canvas.view["costs"]
    )


def test_a_partly_open_site_says_how_far_even_in_a_small_box():
    shares = dict(zip(EXAMPLE.sites, [0.6, 0.999, 1, 0], strict=False))
    drawn = texts(Network(EXAMPLE, AREA).draw(lambda site: "undecided", shares=shares))
    assert drawn[1:8:2] == ["0.6 open", "0.999 open", "fully open", "not used"]
    assert "0.6 Incheon" in texts(Network(EXAMPLE, AREA._replace(height=120)).draw(shares=shares))


def test_the_columns_show_every_wider_part():
    plan = ts.solve(WIDER.replace(single_source=True), "highs")
    assert plan.direct.tolist() == [[0] * 4, [0, 0, 5, 0], [0] * 4]
    shapes = scene_of(plan).shapes
    made = plan.inbound[1].sum() + 5
    assert {"Warehouses: at most 2", "One source each", f"{made:g} of 12"} <= set(texts(shapes))
    (lane,) = [shape for shape in shapes if isinstance(shape, Line) and shape.dashed]
    boxes = [shape.area for shape in shapes if isinstance(shape, Box) and shape.colour]
    (x0, y), (x1, _) = lane.points[1:3]
    assert not any(overlap(Area(x0, y, x1 - x0, 0.1), box) for box in boxes)  # it passes no warehouse


def test_the_map_shows_every_wider_part():
    places = ts.generate(3, 4, 4)
    instance = WIDER.replace(
        **{name: getattr(places, name) for name in ("plant_xy", "warehouse_xy", "customer_xy")}
    )
    plan = ts.solve(instance, "highs")
    shapes = scene_of(plan).shapes
    said = " ".join(texts(shapes))
    assert "At most 2 warehouses may open. Plant capacities: Incheon 8 and Ulsan 12." in said
    direct = [shape for shape in shapes if isinstance(shape, Line) and shape.colour == "orange"]
    assert len(direct) == 1 + (plan.direct > 0).sum() > 1  # one is in the legend


def test_tables_report_and_graph_carry_every_wider_part():
    instance = WIDER.replace(single_source=True, warehouse_force=[None, True, None, None])
    plan = ts.solve(instance, "highs")
    data, answer = (" ".join(re.sub("<.*?>", " ", each._repr_html_()).split()) for each in (instance, plan))
    rules = "At most 2 warehouses may open. Each customer has a single source. Daejeon must be open."
    assert all(rules in text for text in (data, answer, str(plan)))
    assert "Incheon 15 8 Ulsan 15 12 Yeosu 10 unlimited" in data and "Incheon 7 no lane" in data
    assert "Direct flow" in answer and "Ulsan · · 5 ·" in answer and "Makes Capacity" in answer
    assert re.search(r"Direct from plant.*\nUlsan +Busan +5 +3 +15", str(plan))
    graph = plan.to_networkx()
    fixed = sum(data["fixed_cost"] for _, data in graph.nodes(data=True) if data.get("open"))
    assert fixed + sum(data["flow"] * data["cost"] for *_, data in graph.edges(data=True)) == plan.cost
    assert graph.graph == {"name": instance.name, "max_warehouses": 2, "single_source": True}
    assert graph.nodes["plant", "Ulsan"]["capacity"] == 12 and graph.nodes["warehouse", "Daejeon"]["forced"]
