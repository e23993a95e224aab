"""Text that a spreadsheet would run as a formula is written with an apostrophe before it."""

FORMULA_STARTS = ("=", "+", "-", "@")


def guarded(text: str) -> str:
    return f"'{text}" if _looks_like_formula(text) else text


def unguarded(cell: str) -> str:
    return cell[1:] if cell[:1] == "'" and _looks_like_formula(cell) else cell


def _looks_like_formula(text: str) -> bool:
    return text.lstrip("'").lstrip().startswith(FORMULA_STARTS)
