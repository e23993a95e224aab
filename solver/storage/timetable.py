"""A timetable as JSON, for the database. It holds positions, so it needs its problem."""

from collections.abc import Mapping
from typing import Any

from solver.model.origin import Origin, Told
from solver.model.timetable import Timetable


def timetable_as_json(timetable: Timetable) -> dict[str, Any]:
    return {"periods": timetable.periods, "rooms": timetable.rooms}


def timetable_from_json(body: Mapping[str, Any]) -> Timetable:
    rooms = tuple(tuple((room, n) for room, n in shares) for shares in body.get("rooms", ()))
    return Timetable(tuple(body["periods"]), rooms)


def origin_from_json(body: Mapping[str, Any]) -> Origin:
    old, pins, withdrawn = timetable_from_json(body), tuple(body["pins"]), tuple(body["withdrawn"])
    told = tuple(Told(*each) for each in body["told"])
    return Origin(old.periods, old.rooms, pins, body["move_cost"], withdrawn, told)
