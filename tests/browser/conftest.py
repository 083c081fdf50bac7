import os

import pytest
from lab_driver import chromium, find_chromium, jupyter_lab


@pytest.fixture(scope="session")
def browser():
    if not find_chromium():
        why = "Chromium was not found: install it, or set TWOSTAGE_CHROMIUM to its path"
        (pytest.fail if os.environ.get("TWOSTAGE_REQUIRE_BROWSER") else pytest.skip)(why)
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="session")
def server(browser):
    with jupyter_lab() as server:
        yield server
