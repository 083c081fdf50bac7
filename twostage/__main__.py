"""`python -m twostage` is the `twostage` command."""

import sys

from .cli import main

sys.exit(main())
