"""Cells that list several exams, students or cohorts."""

import re
from collections.abc import Collection, Sequence

from solver.read.cells.patterns import has_digit, is_code
from solver.read.cells.values import identifier

CODE = re.compile(r"[A-Za-z]{0,5}[ _-]?\d[\w./-]*")
NO_EXAM = {"", "-", "–", "n/a", "#n/a", "none", "tba", "tbc"}
BETWEEN_CODES = re.compile(r"(?<=\d)(?: and | ?[/&+] ?)(?=[A-Z]{2,5} ?\d\d)")
# What a script puts around a list and its items.
WRAPPING = re.compile(r"""^\s*[\[{]|[\]}]\s*$|(?<!\w)['"]|['"](?!\w)""")
SEPARATOR = re.compile(r"[;|,\n]")
JOINER = re.compile(r"[\s/&+,_-]*")
SHORTEST_JOINED_CODE, LONGEST_JOINED_NAME = 4, 200


def split_exams(cell: str, *, is_list: bool) -> list[str]:
    """Outside a column of lists, a comma or a line break separates only codes, not a title."""
    if is_list:
        cell = BETWEEN_CODES.sub(";", WRAPPING.sub("", cell))
    names = []
    for raw in SEPARATOR.split(cell) if is_list else re.split(r"[;|]", cell):
        item = identifier(raw)
        by_commas, by_spaces = list(map(identifier, re.split("[,\n]", raw.strip()))), item.split()
        are_alike = len({each[0].isdigit() for each in by_spaces}) == 1
        if all(map(CODE.fullmatch, by_commas)):
            names += by_commas
        elif is_list and are_alike and all(map(CODE.fullmatch, by_spaces)):
            names += by_spaces
        else:
            names.append(item)
    return [name for name in names if name.lower() not in NO_EXAM]


def split_names(cell: str, *, by_spaces: bool = False) -> list[str]:
    items = SEPARATOR.split(WRAPPING.sub("", cell))
    if by_spaces:
        items = [word for item in items for word in item.split()]
    return [name for name in map(identifier, items) if name.lower() not in NO_EXAM]


def are_spaced_lists(cells: Sequence[str]) -> bool:
    """A code and its section, as in `MAT101 A01`, are no list: neither takes the other's place."""
    split = [cell.split() for cell in cells]
    if any(map(SEPARATOR.search, cells)) or not all(has_digit(w) for its in split for w in its):
        return False
    firsts, others = {its[0] for its in split if its}, {w for its in split for w in its[1:]}
    return not firsts.isdisjoint(others) or any(len(its) > 3 for its in split)


def are_lists_of_ids(cells: Sequence[str]) -> bool:
    lists = [split_names(cell) for cell in cells if SEPARATOR.search(cell)]
    is_of_ids = all(has_digit(name) and " " not in name for its in lists for name in its)
    return (is_of_ids and any(its[1:] for its in lists)) or are_spaced_lists(cells)


def codes_joined_in(name: str, codes: Collection[str]) -> list[str]:
    """The several `codes` of which it is made, or none. They are in lower case."""
    text = name.casefold()
    if not 2 * SHORTEST_JOINED_CODE <= len(text) <= LONGEST_JOINED_NAME:
        return []
    made: dict[int, list[str]] = {0: []}  # by where the next code would begin
    for start in (start for start in range(len(text)) if start in made):
        for end in range(start + SHORTEST_JOINED_CODE, len(text) + 1):
            if (code := text[start:end]) != text and code in codes and is_code(code):
                joiner = JOINER.match(text, end)
                made.setdefault(joiner.end() if joiner else end, [*made[start], code])
    return made.get(len(text), [])
