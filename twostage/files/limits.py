"""How large a file may be, and which versions of our own formats we read."""

from ..checks import InputError

INSTANCE_FORMAT = "twostage instance"
PLAN_FORMAT = "twostage plan"
VERSION = 2  # the newest. Version 1 is still written for whatever it can hold

FILE_BYTES = 50_000_000
UNPACKED_BYTES = 150_000_000
CELLS = 2_000_000
PLACES = 10_000
LANES = 1_000_000
ROUTES = 1_000_000  # columns of an exported model


def check_size(where: str, size: int, limit: int, unit: str) -> None:
    if size > limit:
        raise InputError(f"{where} is too large: it has {size:,} {unit}, and the limit is {limit:,}.")


def check_shape(where: str, plants: int, warehouses: int, customers: int) -> None:
    for size, kind in (plants, "plants"), (warehouses, "warehouses"), (customers, "customers"):
        check_size(where, size, PLACES, kind)
    check_size(where, warehouses * (plants + customers), LANES, "possible lanes")


def check_format(where: str, name: object, version: object) -> None:
    """Refuse a saved file that is not an instance in a version that we know."""
    if name == PLAN_FORMAT:
        raise InputError(f"{where} is a saved plan. Give the file with the instance's data.")
    if name != INSTANCE_FORMAT:
        raise InputError(f"{where}: the format is {name!r:.40}, not {INSTANCE_FORMAT!r}.")
    text = str(version).strip().removesuffix(".0")
    if not (text.isdecimal() and len(text) < 10 and int(text) >= 1):
        raise InputError(f"{where}: the version must be a whole number such as 1, not {version!r:.40}.")
    if int(text) > VERSION:
        raise InputError(
            f"{where} was saved in version {text} of the format, and this twostage reads up to "
            f"version {VERSION}. Install a newer twostage."
        )
