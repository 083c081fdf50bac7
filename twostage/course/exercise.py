"""A question that checks its answer and explains it."""

import math
import re
from collections.abc import Mapping
from html import escape
from typing import Any

import ipywidgets

from ..text import number
from ..views.scene import WIDTH, Scene, paragraph
from ..views.widgets import Button, Lab, View, menu


class Exercise(Lab):
    """A numeric question, or with `choices` a predict-then-reveal one. All its texts are plain.

    `wrong` maps likely wrong answers to what is wrong with them. `solution` is shown to a right answer,
    and can be unfolded at any time.
    """

    def __init__(
        self,
        label: str,
        question: str,
        answer: float | str,
        *,
        hint: str,
        solution: str,
        choices: list[str] | None = None,
        wrong: Mapping[Any, str] | None = None,
    ) -> None:
        self.question, self.answer, self.solution, self.choices = question, answer, solution, choices
        self.wrong, self.feedback = wrong or {}, ""
        if choices:
            self.entry = menu("Your prediction", [("Choose…", ""), *((choice, choice) for choice in choices)])
        else:
            self.entry = ipywidgets.Text(description="Your answer", continuous_update=False)
        super().__init__(f"Exercise {label}", [self.entry, Button("Check", self.check)])
        self._texts = (
            f"<p><b>{self.title}.</b> {_html(question)}</p>",
            f"<details><summary>Hint</summary><p>{_html(hint)}</p></details>"
            f"<details><summary>Worked solution</summary><p>{_html(solution)}</p></details>",
        )
        asked, helps = (ipywidgets.HTML(text).add_class("ts-prose") for text in self._texts)
        self.children = [asked, *self.children, helps]
        self.add_class("ts-exercise")

    def changed(self, control: ipywidgets.Widget) -> None:
        self.check()

    def check(self) -> None:
        """Judge what is entered."""
        self.feedback = self.judge(self.entry.value.strip())

    def judge(self, text: str) -> str:
        """The feedback for an answer."""
        if not text:
            return "Choose an answer first." if self.choices else "Type a number first."
        given = text if self.choices else _read_number(text)
        if given is None:
            return f"“{text}” is not a number. Type one such as 42 or 3.5."
        if _same(given, self.answer):
            return f"✓ Right. {self.solution}"
        for mistake, why in self.wrong.items():
            if _same(given, mistake):
                return f"✕ Not yet. {why}"
        if isinstance(given, str) or isinstance(self.answer, str):
            return "✕ Not yet. Open the hint and try again."
        side = "high" if given > self.answer else "low"
        return f"✕ Not yet: {number(given)} is too {side}. Open the hint and try again."

    def view(self) -> View:
        return View(Scene(0), self.feedback)

    def picture(self) -> Scene:
        choices = "".join(f"\n○ {choice}" for choice in self.choices or [])
        lines = paragraph(6, 14, f"{self.title}. {self.question}{choices}", WIDTH - 12)
        return Scene(lines[-1].y + 14, self.title).add(*lines)

    def __repr__(self) -> str:
        return f"{self.title}. {self.question}"

    def _repr_mimebundle_(self, **kwargs: Any) -> dict[str, Any]:
        choices = "".join(f"<li>{_html(choice)}</li>" for choice in self.choices or [])
        still = f"<ul>{choices}</ul>".join(self._texts) if choices else "".join(self._texts)
        return super()._repr_mimebundle_(**kwargs) | {"text/html": still}


def _read_number(text: str) -> float | None:
    text = text.replace("−", "-").replace(" ", "").removesuffix("%")
    thousands = re.fullmatch(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", text)
    top, slash, bottom = text.replace(",", "" if thousands else ".").partition("/")
    try:
        value = float(top) / float(bottom if slash else 1)
    except (ValueError, ZeroDivisionError):
        return None
    return value if math.isfinite(value) else None


def _same(given: float | str, wanted: float | str) -> bool:
    if isinstance(given, str) or isinstance(wanted, str):
        return given == wanted
    return abs(given - wanted) <= (
        1e-6 if abs(wanted - round(wanted)) < 1e-6 else 0.051
    )  # one decimal will do


def _html(text: str) -> str:
    return escape(text).replace("\n", "<br>")
