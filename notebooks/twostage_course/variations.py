"""An instance with the same places and new numbers, for another go at an exercise."""

import math
import random

import numpy as np

from twostage.checks import LARGEST, Array
from twostage.instance import Instance

FIELDS = "plant_cost", "warehouse_cost", "capacity", "demand", "inbound_cost", "outbound_cost"


def variation(instance: Instance, seed: int) -> Instance:
    """Each number moved by up to about 40%, and as round as its kind was. What is 0 or infinite stays so.

    Kept answers name their question by this seed, so it must give the same in every release.
    """
    draw = random.Random(seed).random

    def shaken(values: Array) -> Array:
        numbers = values[np.isfinite(values) & (values > 0)]
        if not numbers.size:
            return values
        digits = 1 - math.floor(math.log10(numbers.max()))  # two figures in the largest
        digits = min(digits, 0) if (numbers == numbers.round()).all() else digits
        unit = 10.0**-digits

        def shake(value: float) -> float:
            moved = round(value + (2 * draw() - 1) * max(0.4 * value, 1.5 * unit), digits)
            return min(max(moved, min(unit, value)), LARGEST)

        new = [shake(value) if 0 < value < math.inf else value for value in values.ravel().tolist()]
        return np.reshape(new, values.shape)

    numbers = {field: shaken(getattr(instance, field)) for field in FIELDS}
    return instance.replace(**numbers, name="The numbers for this question")
