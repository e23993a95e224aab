"""Repairs and proofs by the exact solver."""

from dataclasses import replace
from itertools import combinations

import pytest

from solver import InputError, Origin, Settings, Timetable, decide, read_problem, score
from solver.exact import model, prover
from solver.exact.budget import usual_seconds
from solver.model.rules import Rule
from tests.support.impossible import THREE_IN_TWO_DAYS, TWO_DAYS, mycielski
from tests.support.problems import problem_of

A_AND_B = "student,exam\nS1,A\nS1,B\n"


def decided(problem, periods=None, **options):
    timetable = Timetable(periods or (0,) * len(problem.exams))
    return decide(problem, timetable, repeatable=True, **options)


def test_a_proof_names_only_what_is_needed(write):
    verdict = decided(read_problem(*write(**THREE_IN_TWO_DAYS)))
    proof = verdict.proof
    assert (verdict.impossible, verdict.timetable) == (True, Timetable((0, 0, 0, 0)))
    assert (proof.rules, proof.exams, proof.students) == ((2,), ("A", "B", "C"), ("S1", "S2", "S3"))
    assert proof.is_smallest
    assert proof.reasons == (
        "A, B and C must be held, and the season has 4 periods on 2 days.",
        "Rule 2 (at most 1 per day) must be kept.",
        "S1 takes A and B. So does S5.",
        "S2 takes B and C.",
        "S3 takes A and C.",
    )
    assert {"Drop rule 2, or give it a weight.", "Add periods."} <= {*proof.ways_out}


def test_more_periods_are_offered_only_where_they_help(write):
    rules = "rule,exams,value\nnext,A;B,\nat most,,1 in 2 periods\n"
    files = write(enrolments_csv=A_AND_B, periods_csv=TWO_DAYS, rules_csv=rules)
    proof = decided(read_problem(*files)).proof
    assert proof.rules == (1, 2)
    assert "Add periods." not in proof.ways_out


def test_a_spanning_exam_does_not_escape_a_limit(write):
    rules = "rule,exams,value\nspans,A,2\nat most,,1 in 2 periods\n"
    periods = "date,start,duration\n" + "".join(f"2027-05-10,{h}:00,120\n" for h in (9, 12, 15))
    files = write(enrolments_csv=A_AND_B, periods_csv=periods, rules_csv=rules)
    verdict = decided(read_problem(*files))
    assert verdict.impossible
    assert "at most 1 in 2 periods" in " ".join(verdict.proof.reasons)


def test_a_proof_names_the_rooms_that_are_too_small(write):
    rows = "".join(f"{exam}{n},{exam}\n" for exam in "ABC" for n in range(3))
    files = write(
        enrolments_csv="student,exam\n" + rows,
        rooms_csv="room,seats\nLab,5\nHall,50\n",
        rules_csv="rule,exams,value\nroom,A;B;C,Lab\n",
    )
    proof = decided(read_problem(*files, periods=2)).proof
    assert (proof.rules, proof.rooms, proof.students) == ((1,), ("Lab",), ())
    assert "Room Lab has 5 seats." in proof.reasons


def test_a_conflict_is_found_among_many_exams():
    ring = [(exam, (exam + 1) % 5) for exam in range(5)]
    problem = problem_of(*ring, *((exam, exam + 1) for exam in range(4, 80)), periods=2)
    proof = decided(problem, tuple(exam % 2 for exam in range(81))).proof
    assert proof.exams == ("E0", "E1", "E2", "E3", "E4")
    assert len(proof.students) == 5


def test_a_repair_moves_as_little_as_it_can():
    problem = problem_of(*((exam, exam + 1) for exam in range(60)), periods=3)
    periods = tuple(exam % 2 if exam < 30 else 1 - exam % 2 for exam in range(61))
    verdict = decided(problem, periods)
    assert (verdict.impossible, verdict.proof) == (False, None)
    assert score(problem, verdict.timetable).feasible
    assert sum(a != b for a, b in zip(periods, verdict.timetable.periods, strict=True)) == 1


def test_a_repair_widens_as_far_as_it_must():
    problem = problem_of(*((exam, exam + 1) for exam in range(60)), periods=2)
    periods = tuple(exam % 2 if exam < 30 else 1 - exam % 2 for exam in range(61))
    assert score(problem, decided(problem, periods).timetable).feasible


def test_a_mend_keeps_its_pins_and_stays_near_its_origin():
    problem = problem_of([0, 1], [2], [3], periods=4)
    verdict = decided(problem, origin=Origin((1, 1, 2, 3), pins=(1,)))
    assert verdict.timetable.periods[1:] == (1, 2, 3)
    assert verdict.impossible is False


def test_pins_are_named_only_if_the_problem_is_possible_without_them(write):
    origin = Origin((0, 0, 1, 1), pins=(0, 1, 3))
    proof = decided(problem_of([0, 1], [2, 3], periods=4), origin=origin).proof
    assert (proof.pins, proof.ways_out[0]) == (("E0", "E1"), "Unpin E0 or E1.")
    assert decided(read_problem(*write(**THREE_IN_TWO_DAYS)), origin=origin).proof.pins == ()


@pytest.mark.parametrize(("periods", "impossible"), [(2, True), (3, False)])
def test_a_rule_that_the_model_lacks_cannot_mislead(monkeypatch, periods, impossible):
    monkeypatch.setattr(prover, "constrain_periods", lambda _: None)
    rules = tuple(Rule("apart", exams=two) for two in combinations(range(3), 2))
    problem = problem_of([0], [1], [2], periods=periods, rules=rules)
    verdict = decided(problem)
    assert verdict.impossible is impossible
    assert score(problem, verdict.timetable).feasible is not impossible


def test_an_obstacle_is_a_proof_that_takes_no_time():
    verdict = decided(problem_of([0, 1, 2], periods=2), seconds=0)
    assert verdict.impossible
    assert "3 exams all share students" in verdict.proof.reasons[0]


@pytest.mark.parametrize(
    "options", [{"seconds": 0}, {"seconds": 0.2}, {"seconds": 600, "should_stop": lambda: True}]
)
def test_without_time_it_is_not_known(options):
    verdict = decided(problem_of(*mycielski(6), periods=6), **options)
    assert verdict.as_json() == {"impossible": None, "proof": None}


def test_a_model_that_would_be_too_large_is_not_built(monkeypatch):
    problem = problem_of(*mycielski(3), periods=3)
    assert decided(problem).impossible
    monkeypatch.setattr(model, "MOST_TERMS", 20)
    monkeypatch.setattr(model, "TERMS_BETWEEN_CHECKS", 1)
    assert decided(problem).impossible is None


def test_a_proof_that_is_cut_short_does_not_claim_to_be_smallest():
    proof = decided(problem_of(*mycielski(3), periods=3), seconds=0.05).proof
    assert (len(proof.exams), proof.is_smallest) == (11, False)


def test_the_time_follows_the_search_and_spares_the_papers_engines():
    searches = (Settings(seconds=1), Settings(), Settings(seconds=9000), Settings(iterations=9))
    assert list(map(usual_seconds, searches)) == [5, 15, 60, 5]
    assert usual_seconds(replace(Settings(), engine="tabu")) == 0


@pytest.mark.parametrize("seconds", [-1, float("nan"), "5s"])
def test_a_bad_time_is_refused(seconds):
    with pytest.raises(InputError, match="The time is"):
        decided(problem_of([0, 1], periods=2), seconds=seconds)


def proof_of_three_students(write, rule, students):
    files = write(
        enrolments_csv="student,exam\n" + "".join(f"S{n},{e}\n" for n in (1, 2, 3) for e in "AB"),
        periods_csv=TWO_DAYS,
        rules_csv=f"rule,exams,students,value\n{rule}\nsame day,A;B,,\n",
        students_csv=students,
    )
    return decided(read_problem(*files)).proof


@pytest.mark.parametrize(
    ("rule", "students", "words", "blamed"),
    [
        ("at most,,,4.5 hours per day", "extra time\nS1,25%\nS2,5%", "150 minutes for A", "1"),
        ("at most,,,4.5 hours per day", "extra time\nS1,25%\nS3,30 min", "extra time", "13"),
        ("rest,,Access,20h", "group\nS1,Access\nS2,Access", "1 as one of the group Access", "12"),
        ("rest,,S2,20h", "group\nS2,Access", "B, and comes under rule 1.", "2"),
        ("rest,,,20h", "extra time\nS1,25%\nS2,50%\nS3,10%", "takes A and B. So do", "123"),
    ],
)
def test_a_proof_blames_all_of_whom_it_holds_and_no_others(write, rule, students, words, blamed):
    line = proof_of_three_students(write, rule, f"student,{students}\n").reasons[-1]
    assert words in line
    assert "".join(n for n in "123" if f"S{n}" in line) == blamed


def test_a_proof_says_until_when_extra_time_runs(write):
    periods = "".join(f"2027-05-10,{hour}:00,90\n" for hour in (9, 11, 13))
    files = write(
        enrolments_csv=A_AND_B,
        periods_csv="date,start,duration\n" + periods,
        rules_csv="rule,exams,value\nspans,A,2\nonly,A,1\n",
        exams_csv="exam,duration\nA,180\nB,90\n",
        students_csv="student,extra time\nS1,25%\n",
    )
    line = decided(read_problem(*files)).proof.reasons[-1]
    assert line.endswith("until 13:15, which is after the start of period 3 (Mon 10 May 13:00).")


@pytest.mark.parametrize(
    ("rooms", "booked", "words", "way_out"),
    [
        ("Hall,6,6", "2027-05-11", "is booked in period 2 (Tue 11 May 09:00).", "Free Hall"),
        ("Hall,8,5", "2027-05-12", "has 5 spaced seats (of 8 in all).", "Use every seat"),
        ("Hall,5,5", "2027-05-12", "has 5 seats.", "Add rooms"),
    ],
)
def test_a_proof_says_why_a_room_has_too_few_seats(write, rooms, booked, words, way_out):
    files = write(
        enrolments_csv="student,exam\n" + "".join(f"{e}{n},{e}\n" for e in "ABC" for n in "123"),
        periods_csv="date,start,duration\n2027-05-10,09:00,120\n2027-05-11,09:00,120\n",
        rooms_csv=f"room,seats,spaced seats\n{rooms}\n" + "Lab,2,2\n" * (booked == "2027-05-11"),
        bookings_csv=f"room,date\nHall,{booked}\n",
    )
    proof = decided(read_problem(*files, seating="spaced")).proof
    assert words in " ".join(proof.reasons)
    assert proof.ways_out[0].startswith(way_out)
