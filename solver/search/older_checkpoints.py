"""Telling whether a checkpoint of an earlier release belongs to a problem.

Where a rule has been corrected since, the arrays and their fingerprint differ, and the costs in the
checkpoint are out of date. Its timetables still hold, and the search goes on from those.
"""

from collections.abc import Mapping
from typing import Any

from solver.model.problem import Problem
from solver.model.rules import SAME_PAPER
from solver.rules.extra_time import with_extra_time
from solver.search.encoding.encoded import EncodedProblem, encode_without_rooms
from solver.seating.overruns import longest_overrun

FIRST_WITH_ROOMS, FIRST_WITH_CORRECTED_RULES = 3, 4


def has_only_timetables_for(
    problem: Problem, encoded: EncodedProblem, body: Mapping[str, Any]
) -> bool:
    if body["version"] >= FIRST_WITH_CORRECTED_RULES:
        return False
    lacks_rooms = encoded.room_tables is not None and body["version"] < FIRST_WITH_ROOMS
    if lacks_rooms and body["problem"] == encode_without_rooms(problem).fingerprint():
        return True
    return _has_corrected_rules(problem) and all(
        _fits(encoded, job["engine"]) for job in body["jobs"]
    )


def _has_corrected_rules(problem: Problem) -> bool:
    starts = [period.start for period in problem.periods if period.start]
    by_the_clock = tuple((start - starts[0]).total_seconds() // 60 for start in starts)
    return bool(
        (starts and by_the_clock != problem.start_minutes)
        or max(problem.spans) > 1
        or with_extra_time(problem)
        or (problem.rooms and longest_overrun(problem))
        or any(rule.kind == SAME_PAPER for rule in problem.rules)
    )


def _fits(encoded: EncodedProblem, engine: Mapping[str, Any]) -> bool:
    periods = engine.get("period") or engine["best"]["periods"]  # of the paper's engines, or auto
    return len(periods) == len(encoded.nodes) and max(periods) < len(encoded.graph.seats)
