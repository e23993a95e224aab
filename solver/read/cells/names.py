"""Finding exams and students by the names that files give them."""

from collections.abc import Iterable
from difflib import get_close_matches
from functools import cached_property

from solver.errors import InputError, quoted
from solver.model.names import unpadded


class Names:
    """Numbers names in order of first appearance. Letter case does not tell names apart."""

    def __init__(self, noun: str, names: Iterable[str] = ()) -> None:
        self.noun = noun
        self.spellings: list[str] = []
        self.other_spellings: dict[str, str] = {}
        self._positions: dict[str, int] = {}
        self._hints_left = 20  # a search for near misses is slow on a long list
        for name in names:
            self.add(name)

    def __contains__(self, name: str) -> bool:
        return name.casefold() in self._positions

    def __len__(self) -> int:
        return len(self.spellings)

    def add(self, name: str) -> int:
        position = self._positions.setdefault(name.casefold(), len(self.spellings))
        if position == len(self.spellings):
            self.spellings.append(name)
        elif name != self.spellings[position]:
            self.other_spellings[name] = self.spellings[position]
        return position

    def find(self, name: str, among: str) -> int:
        if name in self:
            return self._positions[name.casefold()]
        raise InputError(
            f"{self.noun} {quoted(name)} is not in {among}. {self._hint(name)}"
            "Correct the name, or add it there."
        )

    def find_unpadded(self, name: str, among: str) -> int:
        """`7` finds `0007`, and `MAT101` finds `MAT 101`, if nothing else could be meant."""
        return self.find(name, among) if (position := self.match(name)) is None else position

    def match(self, name: str) -> int | None:
        if name in self:
            return self._positions[name.casefold()]
        matches = self._unpadded.get(unpadded(name), [])
        return matches[0] if len(matches) == 1 else None

    def add_loosely(self, name: str) -> int:
        """As `add`, but `MAT101` is `MAT 101` if that is there already."""
        position = None if name.isdigit() else self.match(name)
        return self.add(name) if position is None else position

    @cached_property
    def _unpadded(self) -> dict[str, list[int]]:
        positions: dict[str, list[int]] = {}
        for position, name in enumerate(self.spellings):
            positions.setdefault(unpadded(name), []).append(position)
        return positions

    def _hint(self, name: str) -> str:
        self._hints_left -= 1
        if self._hints_left < 0 or len(self) > 10_000:
            return ""
        close = get_close_matches(name[:100], self.spellings, n=1, cutoff=0.8)
        return f"Did you mean {quoted(close[0])}? " if close else ""
