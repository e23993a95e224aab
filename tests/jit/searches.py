"""Small searches that reach every kernel. Run as a program, it prints their timetables as JSON."""

import json
import sys
from dataclasses import replace

import numpy as np

from solver import Origin, solve
from solver.examples.generator import Recipe, generate_problem
from solver.model.rooms import Room
from solver.model.rules import Rule
from solver.search.auto.annealer import Annealer
from solver.search.auto.breakout.search import BREAKING_OUT, GROUPING, ORDERING
from solver.search.encoding.encoded import encode
from tests.support.tight import one_a_day

DENSE = generate_problem(Recipe(exams=24, students=90, periods=12))
SPARSE = generate_problem(Recipe(exams=130, students=25, periods=6, preassigned=0))
CROWDED = replace(DENSE, periods=DENSE.periods[:4], rules=())
WITH_RULES = replace(
    DENSE,
    rules=(
        Rule("next", exams=(0, 9)),
        Rule("order", exams=(1, 10, 17)),
        Rule("different days", exams=(2, 11, 18)),
        Rule("together", exams=(3, 12), weight=40),
        Rule("spans", exams=(20,), count=2),
        Rule("at most", count=2, window=24, unit="hours", weight=9),
    ),
)
WITH_ROOMS = replace(
    WITH_RULES,
    rooms=(
        Room("Hall", 25, building="North"),
        Room("Annex", 12, building="North", closed=(1, 2)),
        Room("Lab", 14, building="South", penalty=3),
    ),
    rules=(*WITH_RULES.rules, Rule("alone", exams=(4,)), Rule("room", exams=(5,), rooms=(2,))),
)
SHORT_OF_ROOMS = replace(WITH_ROOMS, periods=DENSE.periods[:7])
WITH_ROOM_RULES = replace(
    WITH_ROOMS,
    rooms=(replace(WITH_ROOMS.rooms[0], opens_into=(1,)), *WITH_ROOMS.rooms[1:]),
    rules=(
        Rule("same room", exams=(0, 7, 8)),
        Rule("same paper", exams=(3, 12)),
        Rule("split", count=1, weight=30),
    ),
    students=(replace(DENSE.students[0], extra_percent=150), *DENSE.students[1:]),
    weights=replace(DENSE.weights, open_rooms=20),
)
ORIGIN = Origin(tuple(exam % 12 for exam in range(24)), pins=(6,))
CHAINED = one_a_day(seed=1, days=3, exams=18, students=12, chains=2)
TIGHT = replace(
    CHAINED,
    rooms=(Room("A", 4), Room("B", 3), Room("C", 2)),
    rules=(*CHAINED.rules, Rule("alone"), Rule("at most", count=2, window=5)),
    weights=replace(CHAINED.weights, level_days=2),
)


def breakout_in_every_stage():
    encoded = encode(TIGHT)
    breakout = Annealer(encoded, 0).breakout
    breakout.begin(np.zeros(len(encoded.nodes), np.int64))
    for stage in (GROUPING, ORDERING, BREAKING_OUT):
        breakout._begin_stage(stage)
        breakout.run(40)
    return encoded.nodes.timetable(breakout.conclude()[0])


def focused_moves(problem):
    """Searches leave them out of problems as small as these."""
    encoded = encode(problem)
    annealer = Annealer(encoded, 0)
    annealer.use_focused_moves(True)
    annealer.admit(annealer.core, 1.0)
    for temperature, seat_weight in ((100.0, 5.0), (3.0, annealer.scales.dominant)):
        annealer.seat_weight = seat_weight
        annealer.anneal(60, temperature)
    found = annealer.complete(annealer.now.period, annealer.state()["seating"])
    return encoded.timetable(found.periods, found.seating)


SEARCHES = {
    "focused": lambda: focused_moves(WITH_RULES),
    "focused in rooms": lambda: focused_moves(WITH_ROOMS),
    "tight": lambda: solve(TIGHT, iterations=100),
    "breakout": breakout_in_every_stage,
    "tabu": lambda: solve(DENSE, engine="tabu", iterations=60, parameters={"idle_iterations": 20}),
    "tandem": lambda: solve(
        CROWDED, engine="tandem", iterations=60, parameters={"idle_iterations": 9}
    ),
    "dense": lambda: solve(DENSE, iterations=200),
    "sparse": lambda: solve(SPARSE, iterations=100),
    "crowded": lambda: solve(CROWDED, iterations=100),
    "rules": lambda: solve(WITH_RULES, iterations=150),
    "rooms": lambda: solve(WITH_ROOMS, iterations=150),
    "short of rooms": lambda: solve(SHORT_OF_ROOMS, iterations=100),
    "room rules": lambda: solve(WITH_ROOM_RULES, iterations=100),
    "origin": lambda: solve(WITH_ROOMS, iterations=60, origin=ORIGIN),
}


def as_json(name):
    timetable = SEARCHES[name]()
    return json.dumps([timetable.periods, timetable.rooms])


if __name__ == "__main__":
    for each in sys.argv[1:]:
        print(as_json(each))
