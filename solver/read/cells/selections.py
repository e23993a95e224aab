"""A rule's list as it is written: names, patterns such as `COMP*`, and those after `except`."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from solver.read.cells.when import split_list

EVERY = ("all", "*", "everyone")
WILDCARD = "*"
EXCEPT = re.compile(r"(?:^| )except:?(?: |$)", re.IGNORECASE)
SIZE = re.compile(r"(>=?|≥) ?([\d,]+)(?: students)?")


class Selection(NamedTuple):
    included: list[str]
    excluded: list[str]
    sizes: list[str]  # each limits the whole list, wherever it stands

    @property
    def names(self) -> list[str]:
        return [*self.included, *self.excluded]

    @property
    def cell(self) -> str:
        left_out = f" except {';'.join(self.excluded)}" if self.excluded else ""
        return ";".join(filter(None, (";".join(self.included) + left_out, *self.sizes)))

    def without(self, gone: Sequence[str]) -> "Selection | None":
        """None if that leaves nothing included, since an empty list would mean all."""
        included, excluded = ([n for n in its if n not in gone] for its in self[:2])
        return Selection(included, excluded, self.sizes) if included or not self.included else None


def selection_of(
    cell: str, is_name: Callable[[str], bool] = lambda _: False, *, has_sizes: bool = True
) -> Selection:
    """An item that is a name means that name, however it is spelt."""
    sizes = [item for item in split_list(cell) if has_sizes and SIZE.fullmatch(item)]
    items = [item for item in split_list(cell) if item not in sizes]
    for place, item in enumerate(items):
        if EXCEPT.search(item) and not is_name(item):
            last, first = map(split_list, EXCEPT.split(item, maxsplit=1))
            if excluded := first + items[place + 1 :]:
                return Selection(items[:place] + last or [EVERY[0]], excluded, sizes)
    return Selection(items, [], sizes)


def is_everything(items: Sequence[str]) -> bool:
    return len(items) == 1 and items[0].lower() in EVERY


def fits_pattern(name: str, pattern: str) -> bool:
    """Both are in one letter case. Each `*` stands for any characters, or for none."""
    first, *middle, last = pattern.split(WILDCARD)
    if not name.startswith(first):
        return False
    rest = name[len(first) :]
    for part in filter(None, middle):
        _, found, rest = rest.partition(part)
        if not found:
            return False
    return rest.endswith(last)
