"""How many moves `auto` weighs in a second, on a plain problem, one with limits, and in rooms."""

from dataclasses import replace

from benchmarks.markdown import print_header, print_row
from benchmarks.public_data import DATA, MISSING
from solver import Problem, Search, Settings, read_problem
from solver.search.auto.focus import MOVES_EACH, Focus, suits_focused_moves
from solver.search.encoding.encoded import encode

SECONDS = 10


def moves_a_second(problem: Problem) -> tuple[int, int]:
    """The exams that sweeps offer a move to, and the focused moves, in the second half."""
    search, encoded = Search(problem, Settings(seconds=SECONDS)), encode(problem)
    before = search.advance(SECONDS / 2)
    while not (after := search.advance()).done:
        pass
    iterations = int((after.iterations - before.iterations) / (after.seconds - before.seconds))
    exams, periods = encoded.graph.allowed.shape
    if not suits_focused_moves(encoded):
        return iterations * 2 * exams // periods, 0
    sweeps = Focus(encoded).sweeps_in(iterations)
    return sweeps * 2 * exams // periods, int(iterations * sum(MOVES_EACH))


def main() -> None:
    if not DATA.is_dir():
        raise SystemExit(MISSING)
    cork = read_problem(DATA / "cork", preset="office")
    problems = {
        "car-s-91": read_problem(DATA / "toronto/car-s-91.stu", periods=35),
        "Cork with the preset, without rooms": replace(cork, rooms=()),
        "Cork with the preset": cork,
        "ITC2007 set 1": read_problem(DATA / "itc2007/exam_comp_set1.exam"),
    }
    print_header("Moves a second", "Problem", "In sweeps", "Focused")
    for name, problem in problems.items():
        print_row(name, *moves_a_second(problem))


if __name__ == "__main__":
    main()
