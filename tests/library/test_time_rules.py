"""The rules about time: days and gaps, rest, hours, hardships, staff, extra time and the clocks."""

import time
from dataclasses import replace
from datetime import datetime
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver import InputError, Timetable, inspect_problem, read_problem, report, score, solve
from solver.editing.chains import find_chains
from solver.editing.context import EditContext
from solver.editing.evaluator import effects_of_moving
from solver.editing.grid import exam_rows
from solver.model.calendar import Clock
from solver.model.rules import Rule
from solver.model.sittings import Sittings, by_agenda
from solver.rules.hardships import AVOIDABLE
from solver.rules.limits import LimitRule
from solver.rules.registry import rules_of_shape
from solver.scoring.limit_checker import LimitChecker
from solver.scoring.score import Scorer
from solver.search.auto.annealer import Annealer
from solver.search.encoding.encoded import encode
from solver.season.rule_sentences import rule_sentence
from tests.library.test_auto import tallied
from tests.support.problems import problems_with_policies

ENROLMENTS = "student,exam\nann,A\nann,B\nann,C\nbob,C\nbob,D\n"
# Ann has half as long again, so her two hours are three.
EXTRA_TIME = "student,extra time\nann,50%\n"
STAFF = "exam,staff\nA,Kim\nB,Lee\nD,Kim\n"


def periods_csv(days, hours=("09:00", "13:00", "16:00")):
    return "date,start,duration\n" + "".join(f"{d},{at},120\n" for d in days for at in hours)


# Thursday, Friday and Monday.
THREE_DAYS = periods_csv(("2027-05-13", "2027-05-14", "2027-05-17"))
HALF_AN_HOUR_APART = periods_csv(["2027-05-10"], ("09:00", "11:30"))


@pytest.fixture
def read(write):
    def read_with(rules="", options=None, **files):
        table = "rule,exams,value,weight,staff\n" + rules
        tables = {"enrolments_csv": ENROLMENTS, "periods_csv": THREE_DAYS, "rules_csv": table}
        given_tables = {name: text for name, text in (tables | files).items() if text}
        return read_problem(*write(**given_tables), **options or {})

    return read_with


def broken(problem, periods):
    return {each.key: each for each in report(problem, Timetable(periods)).broken_rules}


@pytest.mark.parametrize(
    ("rule", "periods", "breaches"),
    [
        ("same day,A;B;D,", (0, 2, 4, 3), 2),
        ("gap,A;D,2 days", (2, 4, 8, 3), 1),
        ("gap,A;D,3 days", (5, 0, 8, 6), 0),
        ("gap,A;D,4 days", (5, 0, 8, 6), 1),
        ("gap,A;D,3 periods", (3, 4, 8, 0), 0),
        ("gap,A;D,3 periods", (3, 4, 8, 1), 1),
        # Ann writes from 09:00 to 12:00, and again from 13:00. Bob's first exam ends at 11:00.
        ("rest,,1h", (0, 1, 6, 7), 0),
        ("rest,,61 min", (0, 1, 6, 7), 1),
        ("rest,,2h", (0, 1, 6, 7), 1),
        ("rest,,2:01", (0, 1, 6, 7), 2),
        ("rest,A;B,1 day", (0, 4, 6, 7), 0),
        ("rest,A;B,1 day", (0, 3, 6, 7), 1),
        ("at most,,5.5 hours per day", (0, 2, 6, 7), 1),
        ("at most,,6h a day", (0, 2, 6, 7), 0),
        ("at most,,200 min/day", (0, 1, 2, 2), 2),
        ("avoid,,back to back", (0, 1, 2, 3), 2),
        ("avoid,,two in a day", (0, 1, 2, 3), 3),
        ("avoid,,3 in 24h", (1, 2, 3, 8), 1),
        ("avoid,,Evening-then-morning", (1, 2, 3, 8), 1),
        ("avoid,,evening then morning", (1, 5, 6, 8), 0),
    ],
)
def test_a_rule_counts_its_breaches_hard_or_as_a_wish(read, rule, periods, breaches):
    hard, wish = (read(f"{rule},{weight}", students_csv=EXTRA_TIME) for weight in ("", "7"))
    parts = score(hard, Timetable(periods)).hard
    assert parts.get("links", 0) + parts.get("limits", 0) == breaches
    assert score(wish, Timetable(periods)).soft["wishes"] == 7 * breaches


@pytest.mark.parametrize(
    ("rule", "has_week", "fault"),
    [
        ("gap,A;B,5h", True, 'Write it as "2 days" or "3 periods"'),
        ("gap,A,2 days", True, "needs two exams or more"),
        ("gap,A;B,0 days", True, "Give a whole number from 1"),
        ("gap,A;B,2 days", False, "the periods have no days"),
        ("same day,A;B", False, "the periods have no days"),
        ("rest,,3", True, "Give it with its unit"),
        ("rest,,0h", True, "above 0"),
        ("rest,,3h", True, "the periods have no hours"),
        ("at most,,24 hours per day", True, "under 24 hours"),
        ("at most,,5 hours per week", True, '"5.5 hours per day"'),
        ("at most,,5 hours per day", True, "the length of A, B, C, D is not known"),
        ("at most,,5 hours per day", False, "the periods have no days"),
        ("avoid,,mornings", True, 'Give one of "back to back"'),
        ("avoid,,three in 24 hours", True, "the periods have no dates"),
        ("avoid,,two in a day", False, "Give dates or the week"),
    ],
)
def test_a_bad_value_is_refused_with_its_cure(read, rule, has_week, fault):
    options = {"periods": 6} | ({"week": "2,2,2,2,2,0,0"} if has_week else {})
    with pytest.raises(InputError, match=f"line 2: .*{fault}"):
        read(rule, options, periods_csv="")


@pytest.mark.parametrize(
    ("rule", "value", "sentence"),
    [
        ("gap", "2 days", "A and B must sit at least 2 days apart"),
        ("rest", "1h30", "a student must have at least 1.5 hours between two exams, among A and B"),
        ("at most", "5.5 hours in 1 days", "must sit at most 5.5 hours of exams in a day"),
        ("avoid", "two in a day", "no student may have two exams in a day"),
    ],
)
def test_a_rule_reads_as_a_sentence(rule, value, sentence):
    cells = {"rule": rule, "exams": "A;B", "students": "", "staff": "", "value": value}
    assert sentence in rule_sentence(cells)


@given(problems_with_policies(), st.data())
def test_avoid_finds_the_students_whom_the_report_counts(problem, data):
    problem = replace(problem, rules=tuple(Rule("avoid", hardship=key) for key in AVOIDABLE))
    periods = tuple(data.draw(st.integers(0, len(problem.periods) - 1)) for _ in problem.exams)
    counts = {each.key: each.count for each in report(problem, Timetable(periods)).hardships}
    rules = broken(problem, periods)
    for number, key in enumerate(AVOIDABLE, start=1):
        cases = rules[f"rule_{number}"].cases if f"rule_{number}" in rules else ()
        assert len({name for case in cases for name in case.people}) == counts[key]


@given(problems_with_policies(), st.data())
def test_the_report_counts_what_the_score_charges_for(problem, data):
    rules = tuple(replace(rule, weight=1) for rule in problem.rules)
    problem = replace(problem, rules=rules, weights=replace(problem.weights, wishes=1))
    periods = tuple(data.draw(st.integers(0, len(problem.periods) - 1)) for _ in problem.exams)
    counts = (each.count for key, each in broken(problem, periods).items() if "rule_" in key)
    assert sum(counts) == score(problem, Timetable(periods)).soft["wishes"]


@given(problems_with_policies(), st.data())
def test_the_scorer_passes_over_nobody_who_breaks_a_limit(problem, data):
    periods = tuple(data.draw(st.integers(0, len(problem.periods) - 1)) for _ in problem.exams)
    sittings, people = Sittings(problem, periods), by_agenda(problem, counts_extra_time=True)
    limits = [kind.limit(rule) for _, rule, kind in rules_of_shape(problem, LimitRule)]
    for limit in (*limits, *(each.limit for each in AVOIDABLE.values())):
        assert list(LimitChecker(problem, people).breaches(limit, sittings)) == [
            (breach, students)
            for agenda, students in people.items()
            for breach in limit.breaches(problem, sittings.of(*agenda))
        ]


def test_the_report_counts_the_periods_of_delay_of_an_early_wish(read):
    assert broken(read("early,A;B,,5"), (1, 4, 2, 5))["rule_1"].count == 5


def test_staff_choose_the_exams_among_which_students_are_limited(read):
    problem = read("avoid,,two in a day,,Kim;Lee", exams_csv=STAFF)
    (case,) = broken(problem, (0, 1, 2, 2))["rule_1"].cases
    assert (case.exams, case.people) == (("A", "B"), ("ann",))


def test_a_gap_spreads_the_exams_of_one_member_of_staff(read):
    (case,) = broken(read("gap,,2 days,,Kim", exams_csv=STAFF), (0, 1, 2, 3))["rule_1"].cases
    assert case.exams == ("A", "D")


def running_on(read, periods=HALF_AN_HOUR_APART, rules="", **options):
    enrolments = "student,exam\nann,A\nann,B\nbob,A\nbob,B\n"
    files = {"enrolments_csv": enrolments, "periods_csv": periods, "students_csv": EXTRA_TIME}
    return read(rules, options, **files)


def test_extra_time_that_runs_into_the_next_exam_is_a_hard_violation(read):
    problem = running_on(read)
    assert score(problem, Timetable((1, 0))).hard == {"clashes": 0, "extra_time": 1}
    finding = broken(problem, (1, 0))["extra_time"]
    assert finding.is_hard
    assert [(case.exams, case.people) for case in finding.cases] == [(("B", "A"), ("ann",))]
    (obstacle,) = inspect_problem(problem).obstacles
    assert "extra time is not to run into the next exam" in obstacle
    assert "but ann must sit more" in obstacle


def test_extra_time_that_runs_on_costs_what_a_clash_costs(read):
    problem = running_on(read, weights="clashes=40")
    result = score(problem, Timetable((0, 1)))
    assert (result.feasible, result.soft["extra_time"]) == (True, 40)
    assert inspect_problem(problem).obstacles == []


def test_a_preview_names_extra_time_and_a_chain_clears_it(read):
    problem = running_on(read, periods_csv(["2027-05-10"], ("09:00", "11:30", "16:00")))
    context = EditContext(problem)
    now = context.evaluation(Timetable((2, 1)))
    rows = exam_rows(context, context.evaluation(Timetable((0, 1))))
    assert [row["breaks_hard_rules"] for row in rows] == [True, True]
    trouble = effects_of_moving(context, now, 0)[0].trouble
    assert (trouble.broken, trouble.blockers) == ({"Extra time runs into the next exam": True}, {1})
    assert find_chains(context, now, 0, period=0)[0].after.timetable.periods == (0, 2)


@pytest.mark.parametrize(
    ("rules", "obstacle"),
    [
        ("gap,A;B;D,2 days", "these periods hold only 2 of its 3 exams"),
        ("rest,,2 days", "hold only 2 exams for one student, but ann must sit more"),
        ("at most,,2.5 hours per day", "A alone takes ann more than 2.5 hours"),
        ("avoid,,back to back\nonly,A,1\nonly,B,2", "rule 1 (avoid back to back)"),
    ],
)
def test_an_obstacle_is_named(read, rules, obstacle):
    problem = read(rules, students_csv=EXTRA_TIME, exams_csv=STAFF)
    assert obstacle in inspect_problem(problem).obstacles[0]


def test_more_hours_than_all_the_days_hold_are_an_obstacle(read):
    problem = read("at most,,5 hours per day", periods_csv=periods_csv(["2027-05-10"]))
    (obstacle,) = inspect_problem(problem).obstacles
    assert "ann must write for longer than 1 day can hold" in obstacle


def test_a_spanning_exam_does_not_escape_a_limit(read):
    one_day = {"enrolments_csv": "student,exam\nann,A\nann,B\n"}
    one_day["periods_csv"] = periods_csv(["2027-05-10"])
    problem = read("spans,A,2\nat most,,1 in 2 periods", **one_day)
    assert not any(score(problem, Timetable(two)).feasible for two in product(range(3), repeat=2))
    assert "hold only 1 exam for one student" in inspect_problem(problem).obstacles[0]


@pytest.mark.parametrize(
    ("limit", "periods", "breaches"),
    [
        ("1 per day", (0, 3, 6, 3), 0),
        ("1 in 2 periods", (0, 3, 6, 3), 0),
        ("1 in 3 periods", (0, 3, 6, 3), 1),
        # A's first period ends 22 hours after B starts, and its second 26.
        ("2 in 24h", (3, 1, 2, 8), 1),
    ],
)
def test_a_spanning_exam_is_one_exam_in_each_of_its_periods(read, limit, periods, breaches):
    problem = read(f"spans,A,2\nat most,,{limit}")
    assert score(problem, Timetable(periods)).hard["limits"] == breaches


def test_the_report_says_when_next_crosses_a_night(read):
    problem = read("next,A;B")
    (note,) = report(problem, Timetable((5, 6, 0, 2))).notes
    assert note.title == "Rule 1 (next: A, B) is kept across a night"
    assert [(case.exams, case.periods) for case in note.cases] == [(("A", "B"), (6, 7))]
    assert report(problem, Timetable((4, 5, 0, 2))).notes == ()


def test_the_middle_exam_of_three_is_offered_for_another_sitting(read):
    found = {each.key: each for each in report(read(), Timetable((1, 2, 0, 8))).hardships}
    (case,) = found["three_in_24_hours"].cases
    assert (case.exams, case.to_move) == (("C", "A", "B"), "A")


# London's clocks go forward in the night to Sunday. Saturday 13:00 to Sunday 14:00 is 24 hours.
SPRING = periods_csv(["2027-03-27"], ("13:00", "19:00")) + "2027-03-28,09:00,120\n"
SPRING += "2027-03-28,12:00,120\n"


@pytest.mark.parametrize(("zone", "has_changed"), [("Europe/London", True), ("Asia/Tokyo", False)])
def test_hours_are_real_when_the_clocks_change(read, zone, has_changed):
    rules = "at most,,2 in 24h,1\nrest,C;D,12h,1"
    problem = read(rules, {"time_zone": zone}, periods_csv=SPRING)
    assert ("rule_1" in broken(problem, (0, 3, 1, 2))) == has_changed
    assert ("rule_2" in broken(problem, (0, 3, 1, 2))) == has_changed
    hardships = {
        each.key: each.count for each in report(problem, Timetable((0, 3, 1, 2))).hardships
    }
    assert hardships["three_in_24_hours"] == has_changed
    # Bob rests from 21:00 to 09:00, and Ann has 4, 15 and 21 hours by the clock.
    spread = score(problem, Timetable((0, 3, 1, 2))).soft["calendar"]
    assert spread == (8 if has_changed else 4) + 8 + 4 + 2


def test_an_exam_ends_by_the_changed_clock(read):
    night = periods_csv(["2027-03-28"], ["00:30"])
    problem = read("", {"time_zone": "Europe/London"}, periods_csv=night)
    assert Sittings(problem, (0,) * 4).of_exam[0].end == datetime(2027, 3, 28, 3, 30)


def test_without_a_time_zone_the_clock_is_the_hosts(monkeypatch):
    with monkeypatch.context() as patched:
        patched.setenv("TZ", "Europe/London")
        time.tzset()
        minutes = Clock("").minutes_between(datetime(2027, 10, 30, 9), datetime(2027, 10, 31, 9))
    time.tzset()
    assert minutes == 25 * 60
    assert Clock("").minutes_between(datetime(1, 1, 1), datetime(1, 1, 2)) == 24 * 60


@pytest.mark.searches
@pytest.mark.parametrize(
    "rules",
    [
        "same day,A;D\ndifferent days,B;D",
        "next,A;B\nsame day,A;B",
        "gap,A;D,4 days\ngap,B;C,3 periods",
        "at most,,5.5 hours per day\nearly,,,99",
        "not,,2027-05-13,,Kim\ngap,,3 days,,Kim",
        "avoid,,evening then morning\nonly,A,3\nonly,B,4;5\nonly,C,4;9",
        "rest,,20h\nearly,,,99",
    ],
)
def test_the_search_keeps_the_rules(read, rules):
    problem = read(rules, {"spread": "none"}, students_csv=EXTRA_TIME, exams_csv=STAFF)
    timetable = solve(problem, iterations=3000)
    assert score(problem, timetable).feasible
    assert report(problem, timetable).notes == ()


@pytest.mark.searches
def test_the_search_leaves_room_for_extra_time(read):
    three = periods_csv(["2027-05-10"], ("09:00", "11:30", "16:00"))
    assert sorted(solve(running_on(read, three, "early,,,99"), iterations=2000).periods) == [0, 2]


@pytest.mark.searches
@pytest.mark.parametrize("clashes", ["", "clashes=9"])
def test_a_wish_on_everyone_is_priced_exactly_and_mostly_without_links(read, clashes):
    hardships = ("back to back", "two in a day", "evening then morning")
    rules = "".join(f"avoid,,{each},{2**n}\n" for n, each in enumerate(hardships))
    assert encode(read(rules)).links is None
    files = {"students_csv": EXTRA_TIME, "exams_csv": "exam,duration\nA,60\nD,90\n"}
    problem = read(rules + "rest,,2.5h,100", {"weights": clashes}, **files)
    annealer, nodes = Annealer(encode(problem), 0), np.arange(4, dtype=np.uint32)
    scorer = Scorer(problem)
    for periods in product(range(4), repeat=4):
        annealer.arrange(nodes, np.array(periods, np.uint32))
        result = scorer.score(Timetable(periods))
        assert tallied(annealer) == (result.violations, result.cost)
