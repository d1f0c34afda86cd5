"""Lines for people, on standard error."""

import sys


def one_line(text: str) -> str:
    """Text without line breaks, and without control characters that a terminal would obey."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in " ".join(text.split()))


def say(text: str) -> None:
    print(one_line(text), file=sys.stderr)
