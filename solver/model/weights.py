"""How much each part of the cost counts."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Weights:
    """As in a rule, None makes clashes, seats or staff hard. A weight of 0 turns a part off."""

    spreads: tuple[tuple[str, int], ...] = (("proximity", 1),)
    clashes: int | None = None
    seats: int | None = None
    wishes: int = 1
    periods: int = 1
    staff: int | None = 100
