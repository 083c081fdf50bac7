"""A widget with Back and Next."""

from collections.abc import Sequence

import ipywidgets

from twostage.instance import Instance
from twostage.views.scene import Scene
from twostage.views.widgets import Picture, View, slider, stepper

from ..following import Follower


class Stepper(Follower):
    """It opens at step 0. Its still picture cannot be stepped, so that shows step `still`."""

    still = -1  # the last

    def __init__(self, title: str, instance: Instance, beside: Sequence[ipywidgets.Widget] = ()) -> None:
        self.step = slider("Step", 0, 0, 1)
        super().__init__(title, instance, [*stepper(self.step), *beside])

    def draw_step(self, step: int) -> View:
        """What to show at this step."""
        raise NotImplementedError

    def draw(self) -> View:
        return self.draw_step(self.step.value)

    def picture(self) -> Scene:
        if self.obstacle or self.step.value:
            return super().picture()
        return Picture(*self.draw_step(self.still % (self.step.max + 1))).picture()
