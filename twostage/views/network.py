"""The network in three columns: plants, warehouses, customers."""

from collections.abc import Callable, Collection, Iterator, Mapping
from itertools import pairwise, product
from math import inf

from ..checks import Array
from ..instance import Instance, Site
from ..methods.lp import share_text
from ..result import Plan
from ..step import Flow
from ..text import number
from .costs import lanes_in, stage_costs
from .scene import Area, Box, Costs, Hotspot, Line, Point, Shape, Text, around, fitted, overlap, text_width

DIRECT = 2  # the stage
TWO_LINES = 34  # the least height of a box that holds them

FACTS = {  # what goes before a site's fixed cost and its capacity: in symbols, and in words
    "plant": (("f = ", "max "), ("cost ", "max ")),
    "warehouse": (("g = ", "W = "), ("cost ", "holds ")),
}
LOOKS = {  # state: mark, fill, outline, text
    "open": ("✓", "blue-soft", "blue", "ink"),
    "closed": ("✕", "paper", "faint", "muted"),
    "undecided": ("?", "paper", "muted", "ink"),
    "candidate": ("", "panel", "muted", "ink"),
}


class Network:
    """Where each place of an instance goes within `area`, and the shapes that draw it.

    With more places in a column, boxes lose first their second line and then their names. A widget that
    shows it offers the unit costs too, unless `costs` is False. With `plain`, words replace f, g, W and D.
    """

    def __init__(self, instance: Instance, area: Area, *, costs: bool = True, plain: bool = False) -> None:
        self.instance, self.area, self._costs, self._plain = instance, area, costs, plain
        self._drawn: dict[tuple[object, ...], list[Shape]] = {}
        width = min(124.0, area.width * 0.25)
        self.centres = area.x + width / 2 + 5, area.x + area.width / 2, area.x + area.width - width / 2 - 2
        self.boxes: list[list[Area]] = []  # by column, then by index
        for x, size in zip(self.centres, instance.shape, strict=True):
            pitch = (area.height - 24) / size
            height = min(44.0, pitch * 0.86)
            self.boxes.append(
                [around(x, area.y + 24 + (n + 0.5) * pitch, width, height) for n in range(size)]
            )

    def box(self, site: Site) -> Area:
        """Where a site is."""
        return self.boxes[site.kind == "warehouse"][site.index]

    def draw(
        self,
        state: Callable[[Site], str] = lambda site: "candidate",
        flow: Plan | Flow | None = None,
        *,
        focus: Site | None = None,
        notes: Mapping[Site | int, str] | None = None,
        clickable: bool = False,
        shares: Mapping[Site, float] | None = None,
    ) -> list[Shape]:
        """The whole picture.

        `state` gives a key of `LOOKS` for each site; `Node.state` does. With no `flow`, every lane is
        drawn faintly. `notes` replace the second line of a site or, by index, of a customer. `shares`
        say how far a relaxation opens each undecided site. A click on a site sends `site_key(site)`.
        """
        lanes = self.traffic(flow) + self.ring(focus)
        return lanes + self.loaded_sites(state, flow, notes, clickable, shares) + self.customers(notes)

    def traffic(self, flow: Plan | Flow | None) -> list[Shape]:
        """The lanes that a flow uses, or with none, all of them."""
        return (
            self.flows(flow.inbound, flow.outbound, getattr(flow, "direct", None)) if flow else self.lanes()
        )

    def lanes(self) -> list[Shape]:
        """Every lane that exists, unless there are too many to tell apart."""
        exist = (cost < inf if cost.size <= 400 else None for cost in stage_costs(self.instance))
        return [Line(self._route(*lane), "faint", 1, lane[0] == DIRECT) for lane in lanes_in(*exist)]

    def ends(self, stage: int, a: int, b: int) -> tuple[Point, Point]:
        """The ends of a lane. Stage 0 is inbound, stage 1 outbound and stage 2 direct."""
        left, right = self.boxes[stage % 2][a], self.boxes[min(stage + 1, 2)][b]
        return (left.x + left.width, left.y + left.height / 2), (right.x, right.y + right.height / 2)

    def flows(self, inbound: Array, outbound: Array, direct: Array | None = None) -> list[Shape]:
        """Lanes in use, thicker with more flow, and with their amounts where those fit."""
        lines: list[Shape] = []
        labels: list[Shape] = []
        taken: list[Area] = []
        stages = [inbound, outbound] if direct is None else [inbound, outbound, direct]
        for stage, a, b in (used := lanes_in(*stages)):
            amount, route = stages[stage][a, b], self._route(stage, a, b)
            colour = "orange" if stage == DIRECT else "blue"
            thickness = round(1 + 6 * amount / self.instance.total_demand, 1)
            lines.append(Line(route, colour, thickness, stage == DIRECT))
            if self.boxes[min(stage + 1, 2)][0].height < 24:
                continue
            text = number(amount, 2 if amount < 10 else 1)
            legs = route[:2], route[-2:]
            for ((x0, y0), (x1, y1)), share in product(legs, (0.7, 0.3, 0.5, 0.82, 0.18)):
                x, y = x0 + share * (x1 - x0), y0 + share * (y1 - y0)
                spot = around(x, y, text_width(text, 15) + 4, 17)
                if x0 <= spot.x <= x1 - spot.width and not any(overlap(spot, other) for other in taken):
                    taken.append(spot)
                    labels += [Box(spot, "paper"), Text(x, y, text, 15, colour, bold=True)]
                    break
        return lines + labels + [Costs(self.instance, used)] * self._costs

    def loaded_sites(
        self,
        state: Callable[[Site], str],
        flow: Plan | Flow | None,
        notes: Mapping[Site | int, str] | None = None,
        clickable: bool = False,
        shares: Mapping[Site, float] | None = None,
    ) -> list[Shape]:
        """The sites, with what this flow puts through them."""
        if not flow:
            return self.sites(state, None, notes, clickable, shares)
        direct = getattr(flow, "direct", None)
        made = flow.inbound.sum(axis=1) + (0 if direct is None else direct.sum(axis=1))
        return self.sites(state, flow.outbound.sum(axis=1), notes, clickable, shares, made)

    def sites(
        self,
        state: Callable[[Site], str],
        loads: Array | None = None,
        notes: Mapping[Site | int, str] | None = None,
        clickable: bool = False,
        shares: Mapping[Site, float] | None = None,
        made: Array | None = None,
    ) -> list[Shape]:
        """Plants and warehouses, with their fixed costs and capacities, or else what they ship."""
        shapes: list[Shape] = []
        for site in self.instance.sites:
            now, shipped = state(site), loads if site.kind == "warehouse" else made
            share = (shares or {}).get(site) if now in ("undecided", "candidate") else None
            look = (
                site,
                now,
                None if shipped is None else shipped[site.index],
                share,
                (notes or {}).get(site),
                clickable,
            )
            if look not in self._drawn:  # a search shows the same few again and again
                self._drawn[look] = self._site(*look)
            shapes += self._drawn[look]
        return shapes

    def ring(self, site: Site | None) -> list[Shape]:
        """A ring that draws the eye to a site."""
        if site is None:
            return []
        x, y, width, height = self.box(site)
        return [Box(Area(x - 3.5, y - 3.5, width + 7, height + 7), None, "orange", 3, radius=7)]

    def customers(self, notes: Mapping[Site | int, str] | None = None) -> list[Shape]:
        """Customers, with their demands, and the three column headings."""
        shapes: list[Shape] = [*self._headings(), *[Costs(self.instance)] * self._costs]
        for k, (area, name) in enumerate(zip(self.boxes[2], self.instance.customer_names, strict=True)):
            facts = f"{'needs' if self._plain else 'D ='} {number(self.instance.demand[k])}"
            shapes.append(Box(area, "panel", "muted", min(1, area.height / 8), radius=area.height / 2))
            shapes += _caption(area, name, (notes or {}).get(k, facts), "ink", margin=12)
            shapes.append(Hotspot(area, f"Customer {name}: {facts}"))
        return shapes

    def _site(
        self,
        site: Site,
        now: str,
        shipped: float | None,
        share: float | None,
        note: str | None,
        clickable: bool,
    ) -> list[Shape]:
        area, room = self.box(site), stated_capacity(self.instance, site)
        mark, fill, outline, ink = LOOKS[now]
        facts = self._facts(site, room)
        label = f"{site.kind.capitalize()} {site}: {now}, fixed cost {number(site.fixed_cost)}"
        if room is not None:
            label += f", capacity {number(room)}"
            if shipped is not None and (shipped or now == "open"):
                facts = f"{number(shipped)} of {number(room)}"
        shapes: list[Shape] = [Box(area, fill, outline, 2.5 if now == "open" else 1.5, now == "undecided")]
        if share is not None:
            facts = how_open(share)
            label += f", {facts}"
            if share > 0:  # the box fills up from the left
                shapes.append(
                    Box(
                        Area(area.x + 1, area.y + 1, (area.width - 2) * min(share, 1), area.height - 2),
                        "blue-soft",
                        radius=3,
                    )
                )
            if 0 < share < 1 and area.height < TWO_LINES:
                mark = share_text(share)
        shapes += _caption(area, f"{mark} {site}".strip(), facts if note is None else note, ink)
        return [*shapes, Hotspot(area, label, site_key(site) if clickable else None)]

    def _headings(self) -> Iterator[Text]:
        """Each says what restricts its column."""
        instance, area = self.instance, self.area
        limits = ("Plants", instance.max_plants), ("Warehouses", instance.max_warehouses)
        headings = [kind if most is None else f"{kind}: at most {most}" for kind, most in limits]
        headings.append("One source each" if instance.single_source else "Customers")
        for x, heading, share in zip(self.centres, headings, (0.3, 0.38, 0.3), strict=True):
            text, size = fitted(heading, share * area.width, 14, 0.7)
            half = text_width(text, size) / 2
            yield Text(
                min(max(x, area.x + half), area.x + area.width - half), area.y + 11, text, size, "muted"
            )

    def _facts(self, site: Site, room: float | None) -> str:
        """A site's fixed cost, and its capacity if that fits too."""
        words = FACTS[site.kind][self._plain]
        cost = words[0] + number(site.fixed_cost)
        both = cost if room is None else f"{cost}, {words[1]}{number(room)}"
        choices = (both, 14), (both.replace(" = ", "="), 12)
        return next(
            (text for text, size in choices if text_width(text, size) <= self.box(site).width - 4), cost
        )

    def _route(self, stage: int, a: int, b: int) -> tuple[Point, ...]:
        """A direct lane passes between two warehouses, so that it is not taken for a lane of either."""
        start, end = self.ends(stage, a, b)
        if stage != DIRECT:
            return start, end
        column, straight = self.boxes[1], (start[1] + end[1]) / 2
        gaps = [(above.y + above.height + below.y) / 2 for above, below in pairwise(column)]
        y = min(gaps or [column[0].y - 8], key=lambda y: abs(y - straight))
        return start, (column[0].x, y), (column[0].x + column[0].width, y), end


def stated_capacity(instance: Instance, site: Site) -> float | None:
    """A warehouse's capacity, which may be ∞, or a plant's if it has one."""
    if site.kind == "warehouse":
        return float(instance.capacity[site.index])
    room = inf if instance.plant_capacity is None else float(instance.plant_capacity[site.index])
    return room if room < inf else None


def how_open(share: float) -> str:
    """Write "0.6 open"."""
    if not 1e-11 < share < 1 - 1e-11:
        return "fully open" if share > 0.5 else "not used"
    return f"{share_text(share)} open"


def site_key(site: Site) -> str:
    """What a click on a site sends."""
    return f"{site.kind}-{site.index}"


def clicked_site(instance: Instance, key: str) -> Site:
    """The site with this key."""
    return next(site for site in instance.sites if site_key(site) == key)


def state_of(sites: Collection[Site]) -> Callable[[Site], str]:
    """For `Network.draw`: these sites are open and the others closed."""
    return lambda site: "open" if site in sites else "closed"


def plan_state(plan: Plan) -> Callable[[Site], str]:
    """The `state` of a plan's sites."""
    return state_of(set(plan.open_sites))


def _caption(area: Area, name: str, facts: str, ink: str, margin: float = 6) -> list[Shape]:
    x, y, room = area.x + area.width / 2, area.y + area.height / 2, area.width - margin
    size = min(16.0 if area.width > 105 else 15, area.height - 2)
    if area.height >= TWO_LINES:
        return [
            Text(x, y - 8, *fitted(name, room, size), ink, bold=True),
            Text(x, y + 10, *fitted(facts, area.width - 4, 14), ink),
        ]
    return [Text(x, y, *fitted(name, room, size), ink)] if size >= 8 else []
