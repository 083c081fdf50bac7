"""The picture of a whole instance or plan."""

import math

from ..checks import InputError
from ..instance import Instance
from ..result import Plan
from ..text import listing, number
from .map import Map, has_map, legend
from .network import Network, plan_state
from .scene import WIDTH, Area, Scene, clipped, paragraph


def scene_of(thing: object) -> Scene:
    """The picture of an instance, a plan or a widget."""
    if hasattr(thing, "picture"):
        return thing.picture()
    if not isinstance(thing, Instance | Plan):
        raise InputError(f"Only an instance, a result or a widget has a picture, not {thing!r:.60}.")
    instance = thing.instance if isinstance(thing, Plan) else thing
    return network_scene(instance, thing if isinstance(thing, Plan) and thing.cost < math.inf else None)


def network_scene(instance: Instance, plan: Plan | None, height: float | None = None) -> Scene:
    """A map if there are coordinates, or else three columns."""
    mapped = has_map(instance)
    height = height or (480 if mapped else min(24 + 58 * max(instance.shape), 520))
    scene = Scene(height, f"The plan that costs {number(plan.cost, 3)}" if plan else "The candidate sites")
    view: Map | Network
    if mapped:
        view = Map(instance, Area(0, 0, WIDTH - 150, height), first=plan.open_sites if plan else ())
        scene.add(*legend(WIDTH - 130, 20, 1, plan=bool(plan), plants=instance.plant_xy is not None))
        if instance.plant_xy is None and (instance.plant_cost.any() or len(instance.plants) > 1):
            opened = [instance.plant_names[i] for i in plan.open_plants] if plan else []
            names = listing((clipped(" ".join(name.split()), 120, 14) for name in opened), 4)
            note = "The plants have no coordinates." + f" Open: {names}." * bool(plan)
            scene.add(*paragraph(WIDTH - 142, 140, note, 136, 14))
    else:
        view = Network(instance, Area(40, 0, WIDTH - 80, height))
    return scene.add(*(view.draw(plan_state(plan), plan) if plan else view.draw()))
