"""Turning the breakout search's packings of rooms into a seating."""

from collections import defaultdict

import numpy as np

from solver.search.auto.breakout.state import BreakoutState
from solver.search.auto.breakout.supplies import SHARES, Supplies
from solver.search.encoding.rooms import UNCHOSEN, RoomTables, Seating


def packed_seating(room_tables: RoomTables, supplies: Supplies, now: BreakoutState) -> Seating:
    """Where supplies overlap, that with most rooms decides, as it saw most groups."""
    sizes = supplies.room_sets.sum(axis=1)
    rooms_of: dict[int, list[int]] = {}
    packed = np.argwhere(now.usage["is_packed"]).tolist()
    for period, supply in sorted(packed, key=lambda each: sizes[each[1]]):
        here = defaultdict(list)
        for room, group in enumerate(now.occupant[period, supply].tolist()):
            here[group].append(room)
        here.pop(SHARES, None)
        rooms_of |= here
    counts, shares = [UNCHOSEN] * len(room_tables.needs), []
    for group, rooms in sorted(rooms_of.items()):
        its = _poured(room_tables, group, rooms)
        counts[group] = len(its)
        shares += its
    return *counts, *(choice for choice, _ in shares), *(students for _, students in shares)


def _poured(room_tables: RoomTables, group: int, rooms: list[int]) -> list[tuple[int, int]]:
    """The choices and their students, in as few of the rooms as will do."""
    need, choices = room_tables.needs[group], room_tables.choices
    its = (
        n for n in range(need["first_choice"], need["end_choice"]) if choices[n]["room"] in rooms
    )
    shares, left = list[tuple[int, int]](), int(need["students"])
    for choice in sorted(its, key=lambda each: -choices[each]["seats"]):
        if left or not shares:
            shares.append((choice, min(left, int(choices[choice]["seats"]))))
            left -= shares[-1][1]
    return shares
