"""What `solve` says when hard rules stay broken."""

import json
import subprocess
import sys

from click.testing import CliRunner

from examplan.commands.offline import solve
from tests.support.impossible import THREE_IN_TWO_DAYS


def test_it_says_why_a_problem_is_impossible_unless_it_is_given_no_time(write, tmp_path):
    files = [*map(str, write(**THREE_IN_TWO_DAYS)), "-o", str(tmp_path / "out.csv")]

    def solved(*options):
        return CliRunner().invoke(solve, [*files, "--iterations", "200", *options])

    text = solved()
    assert text.exit_code == 1
    assert "It is proved that no timetable can keep every hard rule." in text.stdout
    assert "- S2 takes B and C.\n" in text.stdout
    proved = json.loads(solved("--json").stdout)
    assert (proved["impossible"], proved["proof"]["exams"]) == (True, ["A", "B", "C"])
    assert "It is not known" in solved("--proof-time", "0").stdout


def test_a_timetable_that_keeps_the_rules_does_not_load_the_exact_solver():
    program = (
        "import sys, solver; from tests.support.problems import problem_of;"
        "verdict = solver.decide(problem_of([0, 1], periods=2), solver.Timetable((0, 1)));"
        "print(verdict.impossible, 'ortools' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "False False\n"
