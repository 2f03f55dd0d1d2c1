"""Text that is safe to print. It imports nothing, so the command can use it before any library has loaded."""


def printable(text: str) -> str:
    """The text without the control characters that a terminal would obey."""
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)
