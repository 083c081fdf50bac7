"""How far the student has come, and a way to start again."""

import re

from twostage.text import count
from twostage.views.scene import Area, Box, Scene, Text
from twostage.views.widgets import Button, Lab, View

from .following import show
from .kept import FILE, Kept

LESSONS = {  # what an exercise's label starts with: the lesson's title, and its number of exercises
    "1": ("The model", 5),
    "2": ("Branch and bound", 5),
    "3": ("Flows and prices", 6),
    "4": ("The lemmas", 5),
    "5": ("Reductions and bounds", 6),
    "6": ("The paper's tree", 6),
    "7": ("Write your own solver", 6),
    "8": ("Your own network", 6),
    "9": ("Then and now", 6),
    "A": ("Appendix: out-of-kilter", 4),
}
ROW = 27


class Progress(Lab):
    """A box for each exercise of the course, ticked once it has been answered right on any numbers."""

    def __init__(self) -> None:
        self.kept, self._news = Kept("Progress"), ""
        self.again = Button("Start again…", lambda: self._ask(True))
        self.yes, self.no = Button("Yes, start again", self._start_again), Button("No", self._ask)
        self._ask()
        super().__init__("Your progress", [Button("Update", self._update), self.again, self.no, self.yes])
        self.children = [*self.children, self.kept.notice]

    def marks(self) -> dict[str, bool]:
        """For each exercise that has been tried, by its label, whether it has been solved."""
        marks: dict[str, bool] = {}
        for key, saved in self.kept.everything().items():
            if (found := re.match(r"Exercise (\w\.\d+)\b", key)) and isinstance(saved, dict):
                marks[found[1]] = marks.get(found[1], False) or saved.get("solved") is True
        return marks

    def view(self) -> View:
        marks, scene, left = self.marks(), Scene(ROW * len(LESSONS) + 6, "Exercises solved, by lesson"), []
        for row, (lesson, (title, many)) in enumerate(LESSONS.items()):
            y, labels = 3 + row * ROW, [f"{lesson}.{n + 1}" for n in range(many)]
            scene.add(Text(6, y + 12, f"{lesson}. {title}" if lesson.isdigit() else title, anchor="start"))
            for column, label in enumerate(labels):
                mark, fill, ink = {
                    True: ("✓ ", "green-soft", "green"),
                    False: ("… ", "orange-soft", "orange"),
                    None: ("", "panel", "muted"),
                }[marks.get(label)]
                x = 250 + 70 * column
                scene.add(Box(Area(x, y, 64, 23), fill), Text(x + 32, y + 12, mark + label, 15, ink))
            left += [label for label in labels if not marks.get(label)]
        total = sum(many for _, many in LESSONS.values())
        said = f"You have solved {total - len(left)} of {count(total, 'exercise')} (✓ solved, … begun). "
        said += f"Next is exercise {left[0]}." if left else "That is the whole course."
        return View(scene, f"{said} {self._news}".strip())

    def _update(self) -> None:
        self._ask()
        self._news = "This is up to date."

    def _ask(self, sure: bool = False) -> None:
        self._news = "Start again? Your answers, games, scores and instances will all be set aside." * sure
        for button in self.again, self.yes, self.no:
            show(button, sure != (button is self.again))

    def _start_again(self) -> None:
        name = self.kept.start_again()
        self._ask()
        self._news = (
            f"Your earlier work is in {name}; rename it to {FILE} to have it back. "
            "Choose Run All in any lesson that is open."
            if name
            else "Nothing was set aside."
        )
