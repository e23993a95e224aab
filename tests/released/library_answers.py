"""What the library says of a problem and its timetables."""

import solver
from tests.released.recorded import plain


def library_answers(release, problem):
    timetable = solver.read_timetable(problem, release / "timetable.csv")
    # Two exams to a period, whoever takes them, so that there is something to report.
    careless = solver.Timetable(tuple(n // 2 for n in range(len(problem.exams))), timetable.rooms)
    origin = solver.read_origin(problem, release / "timetable.csv", pins=["ART1"], move_cost=5)
    answers = {
        "inspect_problem": solver.inspect_problem(problem),
        "read_timetable": timetable,
        "read_origin": origin,
        "score": solver.score(problem, timetable),
        "score of a bad timetable": solver.score(problem, careless),
        "report": solver.report(problem, careless),
        "list_clashes": solver.list_clashes(problem, careless),
        "list_changes": solver.list_changes(problem, origin, _last_moved(timetable)),
    }
    return plain(answers)


def _last_moved(timetable):
    *others, last = timetable.periods
    return solver.Timetable((*others, int(not last)), timetable.rooms)
