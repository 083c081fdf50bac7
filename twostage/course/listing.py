"""Showing the package's own code in a lesson."""

import inspect
import textwrap
from collections.abc import Callable

from IPython.display import Markdown


def source(*functions: Callable[..., object]) -> Markdown:
    """The real source of these functions."""
    code = "\n\n".join(textwrap.dedent(inspect.getsource(function)) for function in functions)
    return Markdown(f"```python\n{code}```")
