"""When two spellings may mean one name."""


def unpadded(name: str) -> str:
    """The same for `7` and `0007`, and for `MAT101` and `mat 101`."""
    return name.lstrip("0") if name.isdigit() else name.casefold().replace(" ", "")
