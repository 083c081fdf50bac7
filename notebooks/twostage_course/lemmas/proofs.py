"""The appendix's two proofs, drawn."""

from dataclasses import replace

from twostage.algorithm.lemmas import prices, solved
from twostage.algorithm.transport import Transport, cheapest_supply
from twostage.instance import Instance, Site
from twostage.text import number
from twostage.views.chart import Chart
from twostage.views.network import Network, state_of
from twostage.views.scene import Area, Box, Line, Point, Scene, Text, paragraph, table
from twostage.views.widgets import Lab, View, menu, slider, stepper, switch

from .claims import price_name


class CheaperSupply(Lab):
    """Lemma 3: one warehouse's supply gets cheaper by Δ. It was full, or it was not."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.plant, roomy, full = map(instance.site, ("Yeosu", "Daejeon", "Daegu"))
        self.warehouses = roomy, full
        both = [(f"i: r = {full} is full", full), (f"ii: r = {roomy} has room", roomy)]
        self.r = menu("Case", both, index=1)
        self.cut, self.step = slider("Cut Δ", 3, 1, 5), slider("Step", 1, 1, 4)
        super().__init__("The proof of Lemma 3", [self.r, self.cut], stepper(self.step))

    def changed(self, control: object) -> None:
        if control is self.r:
            self.step.value = 1

    def view(self) -> View:
        instance, r, cut, step = self.instance, self.r.value, self.cut.value, self.step.value
        today = solved(instance, (self.plant,), self.warehouses)
        supply, load = today.supply[r.index], today.outbound[r.index].sum()
        later = today.with_warehouse(r, supply - cut)
        rows = [["Price", "Today", "Guess", "Later"]]
        found = prices(today, later, self.warehouses)
        for key, (now, then) in found.items():
            rows.append([price_name(instance, key), *map(number, (now, now + cut * (key is r), then))])
        scene, column = Scene(350, "The flows, and the prices today, as guessed and later"), step // 2
        shown, room = later if step == 4 else today, load if step == 3 else r.capacity
        notes: dict[Site | int, str] = {r: f"{number(shown.outbound[r.index].sum())} of {number(room)}"}
        state = state_of((self.plant, *self.warehouses))
        scene.add(*Network(instance, Area(0, 0, 420, 350)).draw(state, shown, focus=r, notes=notes))
        scene.add(Box(Area(604 + 90 * column, 2, 86, 182), "orange-soft"))
        scene.add(*table(455, 3, rows, [140, 90, 90, 90]))
        scene.add(Text(461, 212, f"A unit leaving {r}: supply cost + U", 16, anchor="start", bold=True))
        u, later_u = found[r]
        parts = {"Today": (supply, u), "Guess": (supply - cut, u + cut), "Later": (supply - cut, later_u)}
        for row, (name, (paid, rent)) in enumerate(parts.items()):
            y, scale = 246 + 38 * row, 250 / (supply + u)
            scene.add(
                Text(461, y, name, 16, anchor="start", bold=row == column),
                Box(Area(520, y - 14, paid * scale, 28), "blue-soft", "blue", radius=0),
                Box(Area(520 + paid * scale, y - 14, rent * scale, 28), "orange", radius=0),
                Text(872, y, f"{number(paid)} + {number(rent)} = {number(paid + rent)}", 16, anchor="end"),
            )
        guess, carried = number(u + cut), f"{r} carries {number(load)} of {number(r.capacity)}"
        check, finish = "so it is, and the guess is optimal.", "The least prices are at most the guess."
        if load < r.capacity:
            check = f"so the guess fails. Pretend that it holds only {number(load)}. Now it is full, "
            check += "and the guess is optimal for that smaller problem."
            finish = f"Give {r} its capacity back. By Lemma 1, that raises no price above the guess."
        said = [
            f"Start from today's best flow and its prices. {carried}, and has U = {number(u)}. "
            f"A new plant is about to cut its supply cost from {number(supply)} to {number(supply - cut)}.",
            f"Guess: keep the flow and every other price, and raise U at {r} by Δ = {cut}, to {guess}. "
            "Supply cost + U is the same as before, so no lane looks better or worse than it did.",
            f"A warehouse with U > 0 must be full. {carried}, {check}",
            f"{finish} The guess equals today's prices everywhere but at {r}, so no other price has risen.",
        ]
        return View(scene, f"Step {step} of 4. {said[step - 1]}")


def price_curve(flow: Transport, r: Site, supply: float) -> list[float]:
    """The least U_r with room for 0, 1, 2, … units at r. For whole numbers, what the next unit saves."""
    sizes = (replace(r, capacity=room) for room in range(int(r.capacity)))
    return [float(flow.with_warehouse(size, supply).least_duals()[0][r.index]) for size in sizes]


def staircase(heights: list[float]) -> list[Point]:
    """The outline of columns one unit wide."""
    return [(x + side, height) for x, height in enumerate(heights) for side in (0, 1)]


class SavingAsArea(Lab):
    """Lemma 4: a saving is the area under U_r, and each link of the proof lowers that curve."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.r = instance, instance.site("Daegu")
        self.step, self.hat = slider("Step", 1, 1, 4), switch("Wear the hat")
        self.plant = menu("Plant that opens later", ["Incheon", "Ulsan"])
        self.room = slider(f"Capacity of {self.r}", int(self.r.capacity), 0, int(self.r.capacity))
        super().__init__("The proof of Lemma 4", [self.plant, self.room, self.hat], stepper(self.step))

    def view(self) -> View:
        instance, r, room, step = self.instance, self.r, self.room.value, self.step.value - 1
        first, plant, *b2 = map(instance.site, ("Yeosu", self.plant.value, "Wonju", "Daejeon", "Jeonju"))
        a1, a2, b1, hat = (first,), (first, plant), b2[:2], self.hat.value
        curves, savings = [], []
        for a, b, wears in ((a1, b1, hat), (a2, b1, hat), (a2, b2, hat), (a2, b2, False)):
            flow = solved(instance, a, tuple(b))
            supply = cheapest_supply(instance, instance.plants if wears else a)[r.index]
            curves.append(price_curve(flow, r, supply))
            savings.append(flow.value - flow.with_warehouse(replace(r, capacity=room), supply).value)
        scene = Scene(350, "The price of a warehouse's room against its capacity")
        labels = f"Capacity of {r}", f"Uᵣ: what one more unit of room at {r} saves"
        chart = Chart(scene, Area(0, 0, 540, 350), (0, r.capacity), (0, max(map(max, curves)) + 1), *labels)
        chart.line([(0, 0), *staircase(curves[step][:room]), (room, 0)], None, fill="blue-soft")
        for curve in curves[:step]:
            chart.line(staircase(curve), "muted", 2, dashed=True)
        chart.line(staircase(curves[step]))
        scene.add(Line((chart.at(room, 0), (chart.at(room, 0)[0], chart.plot.y)), "orange", 2))
        names = ["Step", "1. Today", f"2. {plant} opens", f"3. {b2[-1]} opens", "4. Without the hat"]
        rows = list(zip(names, ["Area", *map(number, savings)], strict=True))
        scene.add(*table(570, 24, rows, [230, 70], size=18, shade={step + 1: "orange-soft"}))
        key = "The solid line is this step's curve. Dashed lines are the earlier ones."
        link = f"With the hat {r} is not in J⁺, so by Lemma 3 its curve cannot rise."
        if not hat:
            key += "\n\nUnsound: without the hat, step 2 has no lemma behind it."
            link = f"With no hat, {r} may be in J⁺, and then its curve may rise."
        scene.add(*paragraph(576, 205, key, 290))
        now, area = number(savings[step]), number(sum(curves[step][:room]))
        said = [
            f"{first}, {b1[0]} and {b1[1]} are open. Each new unit of room at {r} saves Uᵣ.",
            f"{plant} opens. {link}",
            f"{b2[-1]} opens. By Lemmas 1 and 2, one more warehouse cannot raise the curve or the saving.",
            f"{r} buys from the open plants only, which is never cheaper. This is the real later saving.",
        ]
        both = f"The shaded area is {area}, and solving with and without {r} gives a saving of {now}."
        return View(scene, f"Step {step + 1} of 4. {said[step]} {both}")
