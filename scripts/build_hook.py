"""Puts the lessons in the wheel, as twostage/notebooks. An editable install reads them where they are."""

from pathlib import Path

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class Lessons(BuildHookInterface):
    def initialize(self, version: str, build_data: dict) -> None:
        for path in Path(self.root, "notebooks").iterdir() if version == "standard" else ():
            if not path.name.startswith((".", "__pycache__", "twostage_course", "my-work")):
                build_data["force_include"][str(path)] = f"twostage/notebooks/{path.name}"
