"""Users' text, made safe for a terminal or a picture."""


def printable(text: object, most: int | None = None) -> str:
    """The text with its control characters spelt out, cut to about `most` characters."""
    whole = text.decode(errors="replace") if isinstance(text, bytes) else str(text)
    if most is not None and len(whole) > most:
        whole = whole[: most - 3] + "..."
    if whole.isprintable():
        return whole
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in whole)
