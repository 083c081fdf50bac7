"""A question that checks its answer and explains it."""

import math
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

import ipywidgets

from twostage.instance import Instance
from twostage.text import number
from twostage.views.display import instance_html, plain
from twostage.views.scene import WIDTH, Scene, paragraph
from twostage.views.widgets import Button, Lab, View, menu

from .following import DRAWABLE, NoCase, Shape, check_suits, refill, show
from .kept import Kept, fingerprint
from .variations import variation

TRIES = 40  # variations to look through for one that has the case which a question needs


class Question(NamedTuple):
    """A numeric question, or with `choices` a predict-then-reveal one. All its texts are plain.

    `wrong` maps likely wrong answers to what is wrong with them.
    """

    text: str
    answer: float | str
    hint: str
    solution: str
    choices: list[str] | None = None
    wrong: Mapping[Any, str] | None = None


class Exercise(Lab):
    """Asks one `Question`. Its solution is shown to a right answer, and can be unfolded at any time."""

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
        self.feedback = ""
        if choices:
            self.entry = menu("Your prediction", [])
        else:
            self.entry = ipywidgets.Text(description="Your answer", continuous_update=False)
        super().__init__(f"Exercise {label}", [self.entry, *self.buttons()])
        self._asked, self._helps = (ipywidgets.HTML().add_class("ts-prose") for _ in range(2))
        self.children = [self._asked, *self.children, self._helps]
        self.add_class("ts-exercise")
        self._act(lambda: self.ask(Question(question, answer, hint, solution, choices, wrong)))

    def buttons(self) -> list[Button]:
        """What stands beside the answer."""
        return [Button("Check", self.check)]

    def ask(self, question: Question, preface: str = "", numbers: Instance | None = None) -> None:
        """Put a question, with the tables of `numbers` if it is not about the lesson's instance."""
        self.question, self.answer, hint, self.solution, self.choices, wrong = question
        self.question = f"{preface} {self.question}".strip()
        self.wrong = {mistake: why for mistake, why in (wrong or {}).items() if self._is_mistake(mistake)}
        self._asked.value = f"<p><b>{self.title}.</b> {_html(self.question)}</p>"
        self._asked.value += instance_html(numbers) if numbers else ""
        self._helps.value = (
            f"<details><summary>Hint</summary><p>{_html(hint)}</p></details>"
            f"<details><summary>Worked solution</summary><p>{_html(self.solution)}</p></details>"
        )
        if self.choices:
            refill(self.entry, [("Choose…", ""), *((choice, choice) for choice in self.choices)])
        self.entry.value, self.feedback = "", ""

    def changed(self, control: ipywidgets.Widget) -> None:
        self.check()

    def check(self) -> None:
        """Judge what is entered."""
        self.feedback = self.judge(self.entry.value.strip())

    def judge(self, text: str) -> str:
        """The feedback for an answer."""
        if not text:
            return "Choose an answer first." if self.choices else "Type a number first."
        given = text if self.choices else read_number(text)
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
        still = self._asked.value + f"<ul>{choices}</ul>" * bool(choices) + self._helps.value
        return super()._repr_mimebundle_(**kwargs) | {"text/html": still}

    def _is_mistake(self, given: float | str) -> bool:
        """On some numbers a wrong method gives the right answer, or none."""
        return (isinstance(given, str) or math.isfinite(given)) and not _same(given, self.answer)


class Posed(Exercise):
    """An exercise that `pose` makes from an instance. It offers another one, and keeps the student's answer.

    `pose` raises `NoCase` if the instance lacks what it asks about. The question is then put on a
    variation of the instance that has it, or failing that on the one that `NoCase` offers.
    """

    def __init__(
        self,
        label: str,
        pose: Callable[[Instance], Question],
        instance: Instance,
        largest: Shape = DRAWABLE,
        vary: Callable[[Instance, int], Instance] = variation,
    ) -> None:
        self._pose, self._lessons, self._largest, self._vary = pose, instance, largest, vary
        self.round, self.solved = 0, False
        question, preface = self._find(0)
        self.back = Button("Back to the first", lambda: self.go_to(0))
        super().__init__(label, "", question.answer, hint="", solution="", choices=question.choices)
        self.kept = Kept(f"{self.title}, {fingerprint(instance)}")
        self.children = [*self.children, self.kept.notice]
        self._act(lambda: self._put(0, question, preface))
        self._act(lambda: self.kept.restore(self._resume))

    def buttons(self) -> list[Button]:
        return [*super().buttons(), Button("Another one", lambda: self.go_to(self.round + 1)), self.back]

    def go_to(self, round: int) -> None:
        """Ask with the lesson's numbers in round 0, and with new ones in each later round."""
        self._put(round, *self._find(round))
        self.kept.restore(self._recall)
        self._keep()

    def check(self) -> None:
        super().check()
        self.solved |= self.feedback.startswith("✓")
        self._keep()

    def _find(self, round: int) -> tuple[Question, str]:
        """Sets `instance` to the one that the question is about."""
        try:
            return self._posed_from(self._lessons, range(1, TRIES) if round else [0], round), ""
        except NoCase as obstacle:
            preface = f"{obstacle} So this question has numbers of its own, below." * (not round)
            with suppress(NoCase):  # what has not been tried yet
                return self._posed_from(self._lessons, [0] if round else range(1, TRIES), round), preface
            tries = [*range(1, TRIES), 0] if round else range(TRIES)
            try:
                return self._posed_from(obstacle.offer, tries, round), preface
            except NoCase as second:
                return self._posed_from(second.offer, tries, round), preface

    def _posed_from(self, base: Instance, tries: range | list[int], round: int) -> Question:
        """Try 0 is `base` itself."""
        check_suits(base, self._largest)
        for attempt in tries:
            self.instance = self._vary(base, TRIES * round + attempt) if attempt else base
            try:
                check_suits(self.instance, self._largest)
                return self._pose(self.instance)
            except NoCase as error:
                obstacle = error
        raise obstacle

    def _put(self, round: int, question: Question, preface: str) -> None:
        self.round = round
        self.ask(question, preface, None if self.instance is self._lessons else self.instance)
        show(self.back, round > 0)

    def _identity(self) -> str:
        """The same numbers with the same right answer are the same question, however it is worded."""
        return fingerprint(self.instance, self.answer if self.choices else f"{self.answer:.6g}")

    def _keep(self) -> None:
        answers: dict[str, str] = {}

        def merge(saved: dict[str, Any]) -> None:
            self.solved |= saved.get("solved") is True
            answers.update(saved["answers"])

        self.kept.restore(merge)
        answers = {
            key: text for key, text in (answers | {self._identity(): self.entry.value}).items() if text
        }
        saved = {"round": self.round, "solved": self.solved, "answers": answers}
        self.kept.save(saved if answers or self.round or self.solved else None)

    def _resume(self, saved: dict[str, Any]) -> None:
        if round := max(int(saved["round"]), 0):
            self._put(round, *self._find(round))
        self._recall(saved)

    def _recall(self, saved: dict[str, Any]) -> None:
        text = str(saved["answers"].get(self._identity(), ""))
        if text and (not self.choices or text in self.choices):
            self.entry.value, self.feedback = text, self.judge(text.strip())


def read_number(text: str) -> float | None:
    """A number as a student types it: 1,200 or 3,5 or 7/2. None if it is not one."""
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
    if abs(wanted - round(wanted)) < 1e-9 * abs(wanted):
        return abs(given - wanted) <= 1e-6
    return abs(given - wanted) <= min(0.051, max(0.051 * abs(wanted), 1e-9))  # one decimal, or two figures


def _html(text: str) -> str:
    return plain(text).replace("\n", "<br>")
