"""One lemma, with both of its sides for the sets that the student clicks."""

from collections.abc import Collection

from twostage.algorithm.lemmas import Prices, Sides, Sites, j_plus
from twostage.algorithm.transport import why_infeasible
from twostage.instance import Instance, Site
from twostage.text import listing, number
from twostage.views.network import Network, clicked_site, site_key
from twostage.views.scene import Area, Box, Hotspot, Scene, Shape, Text, paragraph
from twostage.views.widgets import Lab, View, menu, switch

from .claims import LEMMAS, Case, with_j_plus, without_hat

OPENING = {  # lemma: open today, opens later
    1: (["Yeosu", "Wonju", "Daejeon"], ["Daegu"]),
    2: (["Yeosu", "Wonju", "Daejeon"], ["Jeonju"]),
    3: (["Yeosu", "Wonju", "Daegu", "Jeonju"], ["Ulsan"]),
    4: (["Incheon", "Wonju", "Daejeon"], ["Ulsan", "Yeosu", "Jeonju"]),
}
MOMENTS = ("today", "blue"), ("later", "purple")
LOOKS = {"today": "open", "later": "candidate", "closed": "closed", "r": "undecided"}


def verdict(sides: Sides) -> str:
    """Both sides, with the sign that is true."""
    left, right = map(number, sides)
    return f"✓ {left} ≥ {right}" if sides.holds else f"fails: {left} < {right}"


def paired_bars(area: Area, case: Case, found: Prices, excused: Collection[Site] = ()) -> list[Shape]:
    """For each quantity, today's bar above the later one. No promise is made for the `excused`."""
    scale = (area.width - 290) / (max(map(max, found.values())) or 1)
    shapes: list[Shape] = []
    for row, (key, sides) in enumerate(found.items()):
        x, y = area.x + 112, area.y + 21 + 42 * row
        shapes.append(Text(area.x, y, case.label(key), 16, anchor="start"))
        for value, (word, colour), at in zip(sides, MOMENTS, (y - 9, y + 8), strict=True):
            shapes.append(Box(Area(x, at - 7, value * scale + 1, 14), colour, radius=0))
            shapes.append(Text(x + value * scale + 6, at, f"{number(value)} {word}", 14, colour, "start"))
        words = "in J⁺" if key in excused else verdict(sides)
        colour = "orange" if key in excused else "green" if sides.holds else "red"
        shapes.append(Text(area.x + area.width, y, words, 16, colour, "end", bold=True))
    return shapes


class Lemma(Lab):
    """A click takes a site from closed to open today, then to opens later if this lemma lets it."""

    def __init__(self, instance: Instance, lemma: int) -> None:
        self.instance, self.lemma = instance, lemma
        self.when = dict.fromkeys(instance.sites, "closed")
        for names, when in zip(OPENING[lemma], ("today", "later"), strict=True):
            self.when.update(dict.fromkeys(map(instance.site, names), when))
        self.network = Network(instance, Area(0, 0, 420, 350))
        self.r = menu("Warehouse r", [(j.name, j) for j in instance.warehouses], value=instance.site("Daegu"))
        self.hat, self.has_r = switch("Wear the hat"), lemma in (2, 4)
        moments = [
            (f"{'later' if later else 'today'}{', with r' * with_r}", (later, with_r))
            for later in (False, True)
            for with_r in (False, True)[: 1 + self.has_r]
        ]
        self.flows = menu("Show the flows of", moments, index=1)
        super().__init__(f"Lemma {lemma}", [self.flows, *[self.r] * self.has_r, *[self.hat] * (lemma == 4)])

    def role(self, site: Site) -> str:
        """A key of `LOOKS`."""
        return "r" if self.has_r and site is self.r.value else self.when[site]

    def click(self, key: str) -> None:
        site = clicked_site(self.instance, key)
        may_wait = self.lemma > 2 if site.kind == "plant" else self.lemma != 3
        after = {"closed": "today", "today": "later" if may_wait else "closed", "later": "closed"}
        self.when[site] = after[self.when[site]]

    def case(self) -> Case:
        """The sets as they stand."""

        def nested(sites: Sites) -> tuple[Sites, Sites]:
            today, later = (tuple(s for s in sites if self.role(s) == when) for when in ("today", "later"))
            return today, today + later

        instance, extra = self.instance, (self.r.value,) * self.has_r
        return Case(instance, *nested(instance.plants), *nested(instance.warehouses), extra)

    def view(self) -> View:
        case, scene = self.case(), Scene(350, f"The network, and both sides of Lemma {self.lemma}")
        why = why_infeasible(self.instance, case.a1, case.b1)
        later, with_r = self.flows.value
        flow = None if why else case.shipping(later, with_r, self.lemma == 4 and self.hat.value)
        words = {"today": "open today", "later": "opens later", "closed": "closed", "r": "this is r"}
        notes: dict[Site | int, str] = {site: words[self.role(site)] for site in self.instance.sites}
        for shape in self.network.draw(lambda s: LOOKS[self.role(s)], flow, notes=notes, clickable=True):
            is_r = isinstance(shape, Hotspot) and self.has_r and shape.key == site_key(self.r.value)
            scene.add(*[] if is_r else [shape])  # r is chosen in the menu, not by a click
        waiting = [site for site in self.when if self.role(site) == "later"]
        scene.add(*(Box(self.network.box(site), None, "purple", 3) for site in waiting))
        if why:
            scene.add(*paragraph(470, 160, "Nothing to compare.\nClick sites to open them today.", 400, 18))
            return View(scene, f"Today's sites cannot meet demand: {why}. So the lemma does not apply.")
        said = self._savings(scene, case) if self.has_r else self._prices(scene, case)
        return View(scene, f"We {case}. {said}")

    def _prices(self, scene: Scene, case: Case) -> str:
        promised = LEMMAS[self.lemma].sides(case)
        cheaper = j_plus(self.instance, case.a1, case.a2)
        found = with_j_plus(case) if self.lemma == 3 else promised
        scene.add(*paired_bars(Area(445, 8, 430, 0), case, found, cheaper))
        fall, rise = (sum(sign * (a - b) > 0 for a, b in promised.values()) for sign in (1, -1))
        said = f"Of the {len(promised)} prices that the lemma covers, {fall} fell and {rise} rose."
        if self.lemma == 3:
            risen = [case.label(j) for j, sides in found.items() if not sides.holds]
            said += f" In J⁺: {listing(cheaper)}." + f" {listing(risen)} rose; that is allowed." * bool(risen)
        return said

    def _savings(self, scene: Scene, case: Case) -> str:
        r, hat = self.r.value, self.lemma == 4 and self.hat.value
        sides = (LEMMAS[self.lemma].sides if hat or self.lemma == 2 else without_hat)(case)[r]
        a1, a2 = ("A₁", "A₂") if self.lemma == 4 else ("A", "A")
        rows = (
            (f"Today: V({a1}, B₁) − V({a1}, B₁ ∪ {'r̂' if hat else 'r'})", "blue"),
            (f"Later: V({a2}, B₂) − V({a2}, B₂ ∪ r)", "purple"),
        )
        for later, (formula, colour) in enumerate(rows):
            y, saved = 40 + 120 * later, sides[later]
            before, after = (number(case.shipping(bool(later), with_r, hat).cost) for with_r in (False, True))
            scene.add(
                Text(470, y, formula, 18, colour, "start", bold=True),
                Text(470, y + 28, f"= {before} − {after} = {number(saved)}", 18, anchor="start"),
                Box(Area(470, y + 46, 1 + 390 * saved / (max(sides) or 1), 28), colour, radius=0),
            )
        scene.add(Text(470, 305, verdict(sides), 26, "green" if sides.holds else "red", "start", bold=True))
        moral = "Today's saving is a cap on the later one."
        if self.lemma == 4 and not hat:
            moral = f"Unsound: with no hat it is not a cap{', though it holds here' * sides.holds}."
        return f"{r} saves {number(sides[0])} today{' with the hat' * hat}, {number(sides[1])} later. {moral}"
