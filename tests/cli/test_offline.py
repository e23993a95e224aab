import json
import os
import pty
import signal
import subprocess
import sys

import pytest

from benchmarks.local_server import EXAMPLAN
from solver import read_problem, read_timetable
from tests.support.problems import ENROLMENTS, EXAMPLE
from tests.support.servers import examplan


@pytest.mark.parametrize("name", ["out.xlsx", "out.sol"])
def test_check_agrees_with_solve(tmp_path, name):
    solved = examplan("solve", EXAMPLE, "--iterations", 20_000, "-o", tmp_path / name, "--json")
    checked = examplan("check", EXAMPLE, "--timetable", tmp_path / name, "--json")
    assert (solved.returncode, checked.returncode) == (0, 0)
    result = json.loads(checked.stdout)
    assert result.items() <= json.loads(solved.stdout).items()
    assert result.keys() == {
        "feasible",
        "cost",
        "cost_per_student",
        "hard",
        "soft",
        "who_clashes",
        "hardships",
        "broken_rules",
        "notes",
    }
    assert "100% cost" in solved.stderr


def test_an_impossible_problem_exits_1_and_still_gets_a_timetable(write, tmp_path):
    (file,) = write(term_csv=ENROLMENTS)
    (tmp_path / "term-timetable.csv").write_text("precious")
    solved = examplan("solve", file, "--periods", 1, cwd=tmp_path)
    assert solved.returncode == 1
    assert "Use at least 2 periods" in solved.stderr
    assert "BROKEN" in solved.stdout
    assert "Two exams at once: ART, BIO (period 1), for ann, cat." in solved.stdout
    assert (tmp_path / "term-timetable.csv").read_text() == "precious"
    assert "BIO,1" in (tmp_path / "term-timetable-2.csv").read_text()
    assert examplan("inspect", file, "--periods", 1).returncode == 1


def test_min_periods_needs_no_period_count_and_reports_its_bound(write, tmp_path):
    ring = "".join(f"s{n},E{n}\ns{n},E{(n + 1) % 5}\n" for n in range(5))
    options = ("--min-periods", "--jobs", 2, "--iterations", 2000, "--json")
    solved = examplan("solve", *write(a_csv="student,exam\n" + ring), *options, cwd=tmp_path)
    result = json.loads(solved.stdout)
    assert (result["periods"], result["clique_bound"], result["feasible"]) == (3, 2, True)
    assert result["cost"] == 3 * 8 + 2 * 16


def test_inspect_needs_no_periods(write):
    result = examplan("inspect", *write(a_csv=ENROLMENTS + "ann,ART\n"), "--json")
    assert result.returncode == 0
    expected = {"exams": 3, "students": 3, "enrolments": 6, "obstacles": []}
    assert expected.items() <= json.loads(result.stdout).items()
    assert json.loads(result.stdout)["warnings"] == ["a.csv: 1 repeated enrolment counted once."]


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["absent.csv"], "absent.csv: cannot be read"),
        (["a.csv"], "--periods N"),
        (["a.csv", "--periods", 3, "--time", "8h", "-o", "no/such.csv"], "there is no folder"),
        (["a.csv", "--periods", 3, "--time", "8h", "-o", "t.doc"], "End the name in .csv"),
        (["a.csv", "--periods", 3, "--time", "8h", "-o", "t.ics"], "a calendar needs dates"),
        (["a.csv", "--periods", 3, "-o", "a.csv"], "one of the problem's files"),
        ([".", "--periods", 3, "-o", "a.csv"], "one of the problem's files"),
    ],
)
def test_bad_input_exits_2_before_any_search(write, tmp_path, arguments, complaint):
    write(a_csv=ENROLMENTS)
    result = examplan("solve", *arguments, "--json", cwd=tmp_path)
    assert result.returncode == 2
    assert complaint in result.stderr
    assert json.loads(result.stdout) == {"error": result.stderr.strip()}


def test_an_earlier_timetable_in_the_problems_folder_may_be_replaced(write, tmp_path):
    _, old = write(a_csv=ENROLMENTS, t_csv="exam,period,date,start,end,room,students\nART,9,,,,,\n")
    assert examplan("solve", tmp_path, "--periods", 20, "-o", old).returncode == 0
    assert len(old.read_text().splitlines()) == 4


def test_a_terminal_gets_a_progress_bar_and_ctrl_c_writes_the_best_so_far(tmp_path):
    screen, terminal = pty.openpty()
    command = [*EXAMPLAN, "solve", EXAMPLE, "--time", "2m", "-o", tmp_path / "t.csv", "--json"]
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "120"}
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=terminal, env=environment
    ) as solving:
        os.close(terminal)
        shown = b""
        while b" 0 hard violations" not in shown:
            shown += os.read(screen, 4096)
        solving.send_signal(signal.SIGINT)
        result = json.loads(solving.communicate()[0])
    os.close(screen)
    assert "━" in shown.decode(errors="ignore")
    assert (solving.returncode, result["feasible"]) == (0, True)
    assert result["seconds"] < 120
    assert len(read_timetable(read_problem(EXAMPLE), tmp_path / "t.csv").periods) == 120


def test_the_first_compilation_says_what_it_is_doing(tmp_path):
    command = [*EXAMPLAN, "solve", EXAMPLE, "--iterations", "1"]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    with subprocess.Popen(
        command, stderr=subprocess.PIPE, env=environment, cwd=tmp_path
    ) as solving:
        first_line = solving.stderr.readline()
        solving.kill()
    assert first_line.startswith(b"Compiling the search kernels")


def test_generate_labels_its_files_and_overwrites_nothing(tmp_path):
    command = ("generate", "--exams", 30, "--students", 200, "-o", tmp_path / "made")
    assert examplan(*command).returncode == 0
    assert len(read_problem(tmp_path / "made").exams) == 30
    assert "Generated data" in (tmp_path / "made" / "README.md").read_text()
    assert "is in use" in examplan(*command).stderr


def test_convert_writes_a_workbook_with_the_options_and_overwrites_nothing(write, tmp_path):
    (file,) = write(term_txt="ART ann\nBIO ann\n")
    options = ("--column", "student=2", "--column", "exam=1", "--periods", 7)
    assert examplan("convert", file, *options, cwd=tmp_path).returncode == 0
    shown = examplan("inspect", "term.xlsx", cwd=tmp_path).stdout
    assert 'holds enrolments: student from "student"; exam from "exam".' in shown
    assert "7 (at least 2 needed)" in shown
    assert "is in use" in examplan("convert", "--template", "-o", tmp_path / "term.xlsx").stderr


def test_help_loads_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "examplan", "--help"]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.rpartition("|")[2].strip() for line in imports.splitlines()}
    assert "click" in loaded
    assert loaded.isdisjoint({"numpy", "numba", "flask", "sqlalchemy", "celery", "requests"})


def test_a_timetable_is_mended_from_the_command_line(write, tmp_path):
    enrolments = "student,exam\nann,A\nann,B\nbob,B\ncat,C\ncat,NEW"
    write(now_csv=enrolments, old_csv="exam,period\nA,1\nB,1\nC,2\nOLD,3")
    mend = ("solve", "now.csv", "--periods", 3, "--from", "old.csv", "--pin", "A")
    answer = json.loads(examplan(*mend, "--notices", "tell.csv", "--json", cwd=tmp_path).stdout)
    assert (answer["feasible"], answer["moved"]) == (True, ["B"])
    assert answer["students_to_tell"] == ["ann", "bob", "cat"]
    assert "bob,B,moved,period 1,,period 3," in (tmp_path / "tell.csv").read_text()
    refused = examplan(*mend[:4], "--pin", "A", cwd=tmp_path)
    assert (refused.returncode, "need --from" in refused.stderr) == (2, True)


def test_check_offers_the_middle_exam_of_three_and_says_when_next_crosses_a_night(write):
    *files, timetable = write(
        enrolments_csv="student,exam\nS1,A\nS1,B\nS1,C\nS2,D\n",
        periods_csv="date,start,end\n2027-05-14,08:00,10:00\n2027-05-14,11:00,13:00\n"
        "2027-05-14,14:00,16:00\n2027-05-17,08:00,10:00\n",
        rules_csv="rule,exams\nnext,B;D\n",
        timetable_txt="exam,period\nC,1\nA,2\nB,3\nD,4\n",
    )
    said = examplan("check", *files, "--timetable", timetable, "--who").stdout
    assert "for S1. Offer A, the middle exam, at another sitting." in said
    assert "is kept across a night: B, D (Fri 14 May 14:00, Mon 17 May 08:00)." in said
