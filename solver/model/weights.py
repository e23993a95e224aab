"""How much each part of the cost counts."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Weights:
    """As in a rule, None makes a part hard. A weight of 0 turns it off."""

    spreads: tuple[tuple[str, int], ...] = (("proximity", 1),)
    clashes: int | None = None
    seats: int | None = None
    wishes: int = 1
    periods: int = 1
    staff: int | None = 100
    room_penalty: int = 1
    mixed_durations: int = 25
    splits: int | None = 500
    buildings: int = 100
    spread_gap: int = 5  # no weight: the periods within which `period_spread` charges
    open_rooms: int = 0
    room_overruns: int = 1000
    level_days: int = 0
