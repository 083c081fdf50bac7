"""What to tell somebody who is waiting for a search."""

SLOW_SECONDS = 3.0


def advice(method: str, seconds: float) -> str:
    """The faster method's name, once the paper's has run for a while; otherwise ""."""
    if method != "paper" or seconds < SLOW_SECONDS:
        return ""
    return 'Method "lagrangian" is much faster at this size.'
