"""Telling whether a name that a season does not have is one of its own, written differently."""

import re
from collections import defaultdict
from collections.abc import Iterable
from difflib import get_close_matches
from functools import cached_property

from solver.read.cells.names import Names

LOOKALIKES = str.maketrans("oil", "011")
MOST_WORDS = 4  # of a name that is looked for among others
MOST_COMPARED = 10_000  # a search for similar names is slow on a long list


class KnownNames:
    def __init__(self, names: Iterable[str]) -> None:
        self._exact = dict.fromkeys(names)

    def __contains__(self, name: str) -> bool:
        return name in self._exact

    def same_as(self, name: str) -> str | None:
        """The one name that differs at most in letter case, spaces or leading zeros."""
        if name in self._exact:
            return name
        position = self._names.match(name)
        return None if position is None else self._names.spellings[position]

    def names_within(self, text: str) -> tuple[list[str], list[str]]:
        """The known names among its words, and the words that are left."""
        words, names, others, start = text.replace(",", " ").split(), [], [], 0
        while start < len(words):
            for end in range(min(len(words), start + MOST_WORDS), start, -1):
                if name := self.same_as(" ".join(words[start:end])):
                    names.append(name)
                    start = end
                    break
            else:
                others.append(words[start])
                start += 1
        return list(dict.fromkeys(names)), others

    def lookalike_of(self, name: str) -> str | None:
        """One that differs only in punctuation, or in characters such as O and 0."""
        return next(iter(self._by_looks.get(_looks(name), ())), None)

    def similar_to(self, name: str) -> str | None:
        """One that a slip of the finger could have made it from."""
        if lookalike := self.lookalike_of(name):
            return lookalike
        if len(self._exact) > MOST_COMPARED:
            return None
        return next(iter(get_close_matches(name, self._exact, n=1, cutoff=0.85)), None)

    @cached_property
    def _names(self) -> Names:
        return Names("", self._exact)

    @cached_property
    def _by_looks(self) -> dict[str, list[str]]:
        found = defaultdict(list)
        for name in self._exact:
            found[_looks(name)].append(name)
        return found


def _looks(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.casefold()).translate(LOOKALIKES).lstrip("0") or name
