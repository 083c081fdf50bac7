"""The network in three columns: plants, warehouses, customers."""

from collections.abc import Callable, Collection, Mapping

from ..checks import Array
from ..instance import Instance, Site
from ..result import Plan
from ..step import Flow
from ..text import number
from .scene import Area, Box, Hotspot, Line, Point, Shape, Text, around, clipped, overlap, text_width

LOOKS = {  # state: mark, fill, outline, text
    "open": ("✓", "blue-soft", "blue", "ink"),
    "closed": ("✕", "paper", "faint", "muted"),
    "undecided": ("?", "paper", "muted", "ink"),
    "candidate": ("", "panel", "muted", "ink"),
}


class Network:
    """Where each place of an instance goes within `area`, and the shapes that draw it.

    With more places in a column, boxes lose first their second line and then their names.
    """

    def __init__(self, instance: Instance, area: Area) -> None:
        self.instance, self.area = instance, area
        width = min(124.0, area.width * 0.24)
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
    ) -> list[Shape]:
        """The whole picture.

        `state` gives a key of `LOOKS` for each site; `Node.state` does. With no `flow`, every lane is
        drawn faintly. `notes` replace the second line of a site or, by index, of a customer. A click
        on a site sends `site_key(site)`.
        """
        lanes = self.flows(flow.inbound, flow.outbound) if flow else self.lanes()
        loads = flow.outbound.sum(axis=1) if flow else None
        return lanes + self.ring(focus) + self.sites(state, loads, notes, clickable) + self.customers(notes)

    def lanes(self) -> list[Shape]:
        """Every lane that exists, unless there are too many to tell apart."""
        costs = self.instance.inbound_cost, self.instance.outbound_cost
        return [
            Line(self.ends(stage, a, b), "faint", 1)
            for stage, cost in enumerate(costs)
            if cost.size <= 400
            for a, b in zip(*(cost < float("inf")).nonzero(), strict=True)
        ]

    def ends(self, stage: int, a: int, b: int) -> tuple[Point, Point]:
        """The ends of a lane. Stage 0 is inbound and stage 1 outbound."""
        left, right = self.boxes[stage][a], self.boxes[stage + 1][b]
        return (left.x + left.width, left.y + left.height / 2), (right.x, right.y + right.height / 2)

    def flows(self, inbound: Array, outbound: Array) -> list[Shape]:
        """Lanes in use, thicker with more flow, and with their amounts where those fit."""
        lines: list[Shape] = []
        labels: list[Shape] = []
        taken: list[Area] = []
        for stage, amounts in enumerate((inbound, outbound)):
            for a, b in zip(*amounts.nonzero(), strict=True):
                (x0, y0), (x1, y1) = ends = self.ends(stage, a, b)
                lines.append(Line(ends, "blue", round(1 + 6 * amounts[a, b] / self.instance.total_demand, 1)))
                if self.boxes[stage + 1][0].height < 24:
                    continue
                text = number(amounts[a, b], 2 if amounts[a, b] < 10 else 1)
                for share in (0.7, 0.3, 0.5, 0.82, 0.18):
                    x, y = x0 + share * (x1 - x0), y0 + share * (y1 - y0)
                    spot = around(x, y, text_width(text, 15) + 4, 17)
                    if x0 <= spot.x <= x1 - spot.width and not any(overlap(spot, other) for other in taken):
                        taken.append(spot)
                        labels += [Box(spot, "paper"), Text(x, y, text, 15, "blue", bold=True)]
                        break
        return lines + labels

    def sites(
        self,
        state: Callable[[Site], str],
        loads: Array | None = None,
        notes: Mapping[Site | int, str] | None = None,
        clickable: bool = False,
    ) -> list[Shape]:
        """Plants, with their fixed costs, and warehouses, with their loads and capacities."""
        shapes: list[Shape] = []
        for site in self.instance.sites:
            area, now = self.box(site), state(site)
            mark, fill, outline, ink = LOOKS[now]
            facts = f"f = {number(site.fixed_cost)}"
            if site.kind == "warehouse":
                room = number(self.instance.capacity[site.index])
                facts = f"g = {number(site.fixed_cost)}, W = {room}"
                if loads is not None and (loads[site.index] or now == "open"):
                    facts = f"{number(loads[site.index])} of {room}"
                elif text_width(facts, 14) > area.width - 4:
                    facts = facts.replace(" = ", "=")
                    facts = (
                        facts if text_width(facts, 14) <= area.width - 4 else f"g = {number(site.fixed_cost)}"
                    )
            shapes.append(Box(area, fill, outline, 2.5 if now == "open" else 1.5, now == "undecided"))
            shapes += _caption(area, f"{mark} {site}".strip(), (notes or {}).get(site, facts), ink)
            label = f"{site.kind.capitalize()} {site}: {now}, fixed cost {number(site.fixed_cost)}"
            label += f", capacity {room}" if site.kind == "warehouse" else ""
            shapes.append(Hotspot(area, label, site_key(site) if clickable else None))
        return shapes

    def ring(self, site: Site | None) -> list[Shape]:
        """A ring that draws the eye to a site."""
        if site is None:
            return []
        x, y, width, height = self.box(site)
        return [Box(Area(x - 3.5, y - 3.5, width + 7, height + 7), None, "orange", 3, radius=7)]

    def customers(self, notes: Mapping[Site | int, str] | None = None) -> list[Shape]:
        """Customers, with their demands, and the three column headings."""
        headings = zip(self.centres, ("Plants", "Warehouses", "Customers"), strict=True)
        shapes: list[Shape] = [Text(x, self.area.y + 11, heading, 14, "muted") for x, heading in headings]
        for k, (area, name) in enumerate(zip(self.boxes[2], self.instance.customer_names, strict=True)):
            facts = f"D = {number(self.instance.demand[k])}"
            shapes.append(Box(area, "panel", "muted", min(1, area.height / 8), radius=area.height / 2))
            shapes += _caption(area, name, (notes or {}).get(k, facts), "ink")
            shapes.append(Hotspot(area, f"Customer {name}: {facts}"))
        return shapes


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


def _caption(area: Area, name: str, facts: str, ink: str) -> list[Shape]:
    x, y, room = area.x + area.width / 2, area.y + area.height / 2, area.width - 6
    size = min(16.0 if area.width > 100 else 14.5, area.height - 2)
    if area.height >= 34:
        return [
            Text(x, y - 8, clipped(name, room, size), size, ink, bold=True),
            Text(x, y + 10, clipped(facts, room + 4, 14), 14, ink),
        ]
    return [Text(x, y, clipped(name, room, size), size, ink)] if size >= 8 else []
