"""What-if questions about the Korean case."""

import math

from twostage.instance import Instance, Site
from twostage.result import Plan, Result
from twostage.solving import solve
from twostage.text import count, listing, number
from twostage.views.map import Map, legend
from twostage.views.network import clicked_site, plan_state, site_key
from twostage.views.scene import Area, Box, Hotspot, Scene, Text, table
from twostage.views.widgets import Button, Lab, Picture, View, slider

from .case import outline

HEIGHT, LEFT = 390, 420  # the tables start at LEFT
LAND = Area(0, 0, LEFT - 20, HEIGHT)
WORDS = {True: "open", False: "closed"}


def what_if(case: Instance, freight: float, growth: float, force: dict[Site, bool]) -> Result:
    """Change the data, decide some sites in advance, and run the paper's method again."""
    return solve(case.scaled(freight=freight, demand=1 + growth), force=force)


def candidates(case: Instance) -> Picture:
    """The map, and the data of its sites."""
    rows = [["Site", "Kind", "Fixed cost", "Capacity"]]
    for site in case.sites:
        room = "unlimited" if site.kind == "plant" else number(site.capacity)
        rows.append([site.name, site.kind, number(site.fixed_cost), room])
    scene = Scene(HEIGHT, "The candidate sites on the map").add(*Map(case, LAND, outline()).draw())
    scene.add(*table(LEFT, 20, rows, [120, 110, 110, 110]), *legend(LEFT + 14, 310, 4, plan=False))
    scene.add(
        Text(LEFT + 6, 370, "Places: GeoNames (CC BY 4.0). Outline: Natural Earth.", 14, "muted", "start")
    )
    largest = int(case.demand.argmax())
    return Picture(
        scene,
        f"The {len(case.demand)} cities need {number(case.total_demand)} thousand pallets a year, and "
        f"{case.customer_names[largest]} alone needs {number(case.demand[largest])}. A larger dot is a "
        f"larger demand. With {len(case.sites)} candidate sites there are {2 ** len(case.sites)} choices.",
    )


class WhatIf(Lab):
    """The best plan after a change, beside the best plan before it."""

    def __init__(self, case: Instance) -> None:
        self.case, self.base, self.map = case, solve(case), Map(case, LAND, outline())
        self.forced: dict[Site, bool] = {}
        self.freight = slider("Freight rate", 1.0, 0.2, 3.0, 0.1, ".0%")
        self.growth = slider("Demand growth", 0.0, -0.5, 1.5, 0.05, "+.0%")
        super().__init__("What if?", [self.freight, self.growth, Button("Reset", self.reset)])

    def reset(self) -> None:
        """Back to the base case."""
        self.freight.value, self.growth.value, self.forced = 1.0, 0.0, {}

    def click(self, key: str) -> None:
        """Force a site against the base plan, then with it, and then set it free."""
        site = clicked_site(self.case, key.removeprefix("row-"))
        was_open = site in self.base.open_sites
        if site not in self.forced:
            self.forced[site] = not was_open
        elif self.forced.pop(site) != was_open:
            self.forced[site] = was_open

    def view(self) -> View:
        now = what_if(self.case, round(self.freight.value, 2), round(self.growth.value, 2), self.forced)
        plan = now if now.cost < math.inf else None
        before, after = set(self.base.open_sites), {self.case.site(site) for site in now.open_sites}

        def state(site: Site) -> str:
            return plan_state(plan)(now.instance.site(site)) if plan else "candidate"

        scene = Scene(HEIGHT, "The best plan on the map, and how it differs from the base plan")
        scene.add(*self.map.draw(state, plan, ringed=self.forced, clickable=True))
        rows = [["Site (click to force)", "Base", "Now", "Forced"]]
        shade: dict[int, str] = {}
        for row, site in enumerate(self.case.sites, 1):
            words = WORDS[site in before], WORDS[site in after] if plan else "–"
            forced = f"◎ {WORDS[self.forced[site]]}" if site in self.forced else ""
            rows.append([f"{site} {site.kind}", *words, forced])
            shade |= {row: "orange-soft"} if plan and words[0] != words[1] else {}
        scene.add(*table(LEFT, 0, rows, [190, 85, 85, 95], size=15, shade=shade))
        for row, site in enumerate(self.case.sites, 1):
            scene.add(Hotspot(Area(LEFT, 24 * row, 455, 24), f"Force {site}", f"row-{site_key(site)}"))
        costs = [["Cost", "Base", "Now", "Change"]]
        for part, old, new in zip(("Fixed", "Freight", "Total"), _parts(self.base), _parts(now), strict=True):
            costs.append([part, number(old, 0), *([number(new, 0), _signed(new - old)] if plan else "––")])
        scene.add(*table(LEFT, 243, costs, [190, 85, 85, 95], size=15, shade={3: "panel"}))
        scene.add(*legend(LEFT + 18, 356, 4))
        return View(scene, self._verdict(now, before, after) if plan else now.message)

    def _verdict(self, now: Result, before: set[Site], after: set[Site]) -> str:
        base = self.base
        found = f"The best plan costs {number(now.cost, 0)}, proved in {count(now.nodes, 'node')}."
        if now.instance == self.case and not self.forced:
            return f"{found} It opens {listing(base.open_sites)}. This is the base plan."
        change = f"{found} That is {_signed(now.cost - base.cost)} against the base plan."
        if before == after:
            return f"{change} The same sites are open."
        moves = [
            f"{word} {listing(site for site in self.case.sites if site in sites)}"
            for word, sites in (("opens", after - before), ("closes", before - after))
            if sites
        ]
        kept = solve(now.instance, force={site: site in before for site in self.case.sites}).cost
        if kept == math.inf:
            keeping = "could not meet this demand"
        else:
            keeping = f"would cost {number(abs(kept - now.cost), 0)} {'more' if kept >= now.cost else 'less'}"
        return f"{change} It {'; it '.join(moves)}. Keeping the base plan's sites {keeping}."


def reversal_costs(case: Instance) -> dict[Site, float]:
    """For each site, how much the best cost rises if it is forced the other way. Least first."""
    base = solve(case)
    rises = {
        site: solve(case, force={site: site not in base.open_sites}).cost - base.cost for site in case.sites
    }
    return dict(sorted(rises.items(), key=lambda pair: pair[1]))


def regrets(case: Instance) -> Picture:
    """The reversal costs as bars."""
    base, rises = solve(case), reversal_costs(case)
    least, *_, most = rises
    scene = Scene(30 * len(rises) + 6, "What it costs to overrule the solver on each site")
    for row, (site, rise) in enumerate(rises.items()):
        y, width, is_open = 18 + 30 * row, 520 * rise / rises[most], site in base.open_sites
        scene.add(
            Text(260, y, f"Force {site} {WORDS[not is_open]}", anchor="end"),
            Box(Area(270, y - 10, width, 20), "blue" if is_open else "paper", "blue", radius=0),
            Text(278 + width, y, _signed(rise), anchor="start"),
        )
    return Picture(
        scene,
        f"The best plan costs {number(base.cost)}. Overruling it on {least} adds only "
        f"{number(rises[least])}, or {rises[least] / base.cost:.1%}. Overruling it on {most} adds "
        f"{number(rises[most])}, or {rises[most] / base.cost:.1%}. Solid bars are open in the base plan.",
    )


def _parts(plan: Plan) -> tuple[float, float, float]:
    plants, warehouses, inbound, outbound = plan.breakdown.values()
    return plants + warehouses, inbound + outbound, plan.cost


def _signed(change: float) -> str:
    return "+" * (round(change) > 0) + number(round(change))
