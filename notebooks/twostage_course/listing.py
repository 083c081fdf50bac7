"""Showing the package's own code in a lesson."""

import inspect
import textwrap
from collections.abc import Callable


def source(*functions: Callable[..., object]) -> object:
    """The real source of these functions, as Markdown."""
    from IPython.display import Markdown

    code = "\n\n".join(textwrap.dedent(inspect.getsource(function)) for function in functions)
    wide = "font-size:12.5px"  # so that a full line fits a 1280-pixel window
    return Markdown(f'<div style="{wide}">\n\n```python\n{code}```\n\n</div>')
