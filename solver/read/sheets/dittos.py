"""Marks that stand for the cell above."""

from collections.abc import Sequence

MARKS = ('"', "''", "〃", "”", "“", "„", "″", ",,", '-"-', "同上")
WORDS = ("ditto", "dito", "-do-", "- do -", "--do--", "same as above")
DITTOS = frozenset(
    form + space
    for each in (*MARKS, *WORDS)
    for form in (each, each.upper(), each.title(), each.capitalize())
    for space in ("", " ")
)


def without_dittos(cells: Sequence[str], above: Sequence[str]) -> list[str]:
    """With nothing above it, a mark is an empty cell."""
    return [
        cell if cell not in DITTOS else above[place] if place < len(above) else ""
        for place, cell in enumerate(cells)
    ]
