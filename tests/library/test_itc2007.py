"""The competition's files and costs."""

import csv

import pytest

from solver import InputError, inspect_problem, read_problem, read_timetable, score, write_timetable
from solver.export.problem_tables import problem_tables
from solver.export.workbook import workbook_bytes
from solver.storage.problem import dump_problem, load_problem

EXAM = """[Exams:4]
120, 1, 2, 3
60, 1, 4
120, 2
0
[Periods:4]
15:04:2005, 09:00:00, 120, 0
15:04:2005, 12:00:00, 120, 0
15:04:2005, 15:00:00, 120, 11
18:04:2005, 09:00:00, 60, 0
[Rooms:2]
3, 0
9, 13
[PeriodHardConstraints]
1, AFTER, 0
1, AFTER, 0
0, EXAM_COINCIDENCE, 2
3, EXAM_COINCIDENCE, 3
2, EXAM_COINCIDENCE, 3
[RoomHardConstraints]
0, ROOM_EXCLUSIVE
[InstitutionalWeightings]
TWOINAROW, 7
TWOINADAY, 5
PERIODSPREAD, 1
NONMIXEDDURATIONS,10
FRONTLOAD,2,3,17
"""
SLN = "0, 0\n1, 0\n2, 1\n2, 1\n"


def scored(write, exam=EXAM, sln=SLN):
    problem_file, timetable_file = write(a_exam=exam, a_sln=sln)
    problem = read_problem(problem_file)
    return score(problem, read_timetable(problem, timetable_file))


def test_the_seven_parts_are_counted_by_their_names(write):
    result = scored(write)
    assert result.feasible
    assert result.soft == {
        "two_in_a_row": 7,
        "two_in_a_day": 5,
        "period_spread": 1,
        "mixed_durations": 10,
        "front_load": 17,
        "room_penalty": 26,
        "period_penalty": 22,
    }


@pytest.mark.parametrize(
    ("sln", "part"),
    [
        ("1,0\n0,0\n2,1\n2,1", "links"),
        ("0,0\n1,0\n2,1\n1,1", "links"),
        ("0,0\n1,0\n3,1\n3,1", "duration"),
        ("0,1\n1,0\n0,0\n0,1", "room_rules"),
    ],
)
def test_each_hard_rule_is_kept(write, sln, part):
    assert scored(write, sln=sln).hard[part] == 1


def test_a_file_as_windows_saves_it_reads_the_same(write):
    saved = ("\ufeff" + EXAM.replace("\n", " ,\r\n\r\n").replace("] ,", "]")).encode("utf-16")
    assert scored(write, saved) == scored(write)


def test_a_chain_of_coincidences_does_not_hide_a_clash(write):
    (file,) = write(a_exam=EXAM.replace("3, EXAM_COINCIDENCE, 3", "3, EXAM_COINCIDENCE, 0"))
    assert "0 and 2 must sit together" in inspect_problem(read_problem(file)).obstacles[0]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("[Exams:4]", "[Exams:5]", r"line 1: \[Exams:5\] has 4 lines"),
        ("60, 1, 4", "60, 1, x", 'line 3: a student is "x"'),
        ("15:04:2005, 12", "15/04/2005, 12", "line 8: found .* Write the line like"),
        ("0, ROOM_EX", "4, ROOM_EX", 'line 21: the exam is "4"'),
        ("TWOINADAY", "TWOINAWEEK", 'line 24: "TWOINAWEEK" is unknown'),
        ("[Rooms:2]", "[Halls:2]", "line 11: found"),
        (EXAM[EXAM.index("[Inst") :], "", "Check that the file is whole"),
    ],
)
def test_a_bad_line_is_named(write, old, new, words):
    with pytest.raises(InputError, match=words):
        scored(write, EXAM.replace(old, new))


def test_a_bad_solution_is_named(write):
    with pytest.raises(InputError, match="has 3 lines for 4 exams"):
        scored(write, sln=SLN[5:])
    with pytest.raises(InputError, match='line 3: the room is "2"'):
        scored(write, sln=SLN.replace("2, 1", "2, 2"))


def test_a_problem_keeps_its_costs_when_stored_or_converted(write, tmp_path):
    problem_file, timetable_file = write(a_exam=EXAM, a_sln=SLN)
    problem = read_problem(problem_file)
    assert load_problem(dump_problem(problem)) == problem
    converted = read_problem(*write(a_xlsx=workbook_bytes(problem_tables(problem))))
    write_timetable(problem, read_timetable(problem, timetable_file), tmp_path / "t.csv")
    for file in (tmp_path / "t.csv", timetable_file):
        assert score(converted, read_timetable(converted, file)).cost == scored(write).cost


def test_a_solution_keeps_its_order_when_tables_have_another(data, write, tmp_path):
    problem = read_problem(data / "itc2007/exam_comp_set6.exam")
    tables, file = problem_tables(problem), data / "itc2007/solutions/exam_comp_set6.sln"
    tables["rooms"] = tables["rooms"][0], tables["rooms"][1][::-1]
    converted = read_problem(*write(a_xlsx=workbook_bytes(tables)))
    timetable = read_timetable(converted, file)
    assert score(converted, timetable).cost == score(problem, read_timetable(problem, file)).cost
    write_timetable(converted, timetable, tmp_path / "copy.sln")
    assert (tmp_path / "copy.sln").read_text().split() == file.read_text().split()


@pytest.mark.parametrize("number", range(8))
def test_published_timetables_cost_what_is_published(data, tmp_path, number):
    row = list(csv.DictReader((data / "itc2007/solutions/costs.csv").read_text().splitlines()))[
        number
    ]
    name = row.pop("instance")
    problem, file = (
        read_problem(data / f"itc2007/{name}.exam"),
        data / f"itc2007/solutions/{name}.sln",
    )
    result = score(problem, timetable := read_timetable(problem, file))
    assert result.feasible
    assert result.soft | {"cost": result.cost} == {part: int(cost) for part, cost in row.items()}
    write_timetable(problem, timetable, tmp_path / "copy.sln")
    assert (tmp_path / "copy.sln").read_text().split() == file.read_text().split()
