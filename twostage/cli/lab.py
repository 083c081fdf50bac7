"""`twostage lab`: the student's own copy of the course, open in JupyterLab."""

import os
import sysconfig
from pathlib import Path

from ..checks import InputError
from ..files.disk import explained, write_file

PACKAGE = Path(__file__).resolve().parent.parent
FIRST_LESSON = "00-start-here.ipynb"


def course_files() -> Path:
    """Where the notebooks are: inside an installed package, or beside it in a checkout."""
    for folder in PACKAGE / "notebooks", PACKAGE.parent / "notebooks":
        if (folder / FIRST_LESSON).is_file():
            return folder
    raise InputError(f"The notebooks are missing from {PACKAGE}. Install twostage again.")


def copy_course(folder: Path) -> list[Path]:
    """Copy the files that `folder` lacks, and list them. Whatever is there already stays as it is."""
    source, copied = course_files(), []
    with explained("put the course in", folder):
        for path in sorted(source.rglob("*")):
            name = path.relative_to(source)
            stray = any(part.startswith((".", "__pycache__", "twostage_course")) for part in name.parts)
            if path.is_file() and not stray and not os.path.lexists(folder / name):
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                write_file(folder / name, path.read_bytes())
                copied.append(name)
    return copied


def run_lab(folder: Path, options: list[str]) -> None:
    """Run JupyterLab in this process, and so in this environment, until it is shut down.

    The package's `jupyter` folder goes ahead of the user's own for this launch alone. Its kernel is this
    interpreter. Its defaults turn off the news pop-up and windowed rendering, which makes tall widgets jump.
    """
    ours = str(PACKAGE / "cli" / "jupyter")
    for variable, first in {
        "JUPYTER_PATH": ours,
        "JUPYTER_CONFIG_PATH": ours,
        "PATH": sysconfig.get_path("scripts"),  # so that `!twostage` works in a cell
    }.items():
        os.environ[variable] = os.pathsep.join(filter(None, [first, os.environ.get(variable)]))

    from jupyterlab.labapp import LabApp

    start = f"--LabApp.default_url=/lab/tree/{FIRST_LESSON}"
    LabApp.launch_instance([str(folder.resolve()), "--allow-root", start, *options])
