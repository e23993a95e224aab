"""Each kind of rule: a small case with a known answer, and the kernels against the scorer."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver import (
    InputError,
    Search,
    SeasonSearch,
    Settings,
    Timetable,
    inspect_problem,
    read_problem,
    score,
    solve,
)
from solver.examples.generator import Recipe
from solver.examples.office import office_tables
from solver.export.csv_text import csv_files
from solver.scoring.score import Scorer
from solver.search.auto.annealer import Annealer
from solver.search.auto.engine import AutoEngine
from solver.search.encoding.encoded import encode
from solver.search.encoding.links import UNBREAKABLE
from solver.search.encoding.nodes import Nodes
from tests.library.test_auto import tallied
from tests.library.test_reading import zipped
from tests.library.test_search import finish, whole_state
from tests.support.examples import examples
from tests.support.problems import KINDS_WITHOUT_ROOMS, OFFICE_DATES, problems_with_policies

pytestmark = pytest.mark.searches

ENROLMENTS = "student,exam\nann,A\nann,B\nann,C\nbob,C\nbob,D\ncat,C\n"
# Monday and Tuesday, each with 9 to 11, 13 to 15 and 16 to 18.
TWO_DAYS = OFFICE_DATES | {"last_day": "2027-05-11"}


@pytest.fixture
def read(write):
    def read_with(rules, options=None, **files):
        table = "rule,exams,students,value,weight\n" + rules
        paths = write(enrolments_csv=ENROLMENTS, rules_csv=table, **files)
        return read_problem(*paths, **TWO_DAYS | (options or {}))

    return read_with


@pytest.mark.parametrize(
    ("rule", "periods", "broken"),
    [
        ("only,A;B,,Tue", (0, 1, 3, 5), 2),
        ("not,,bob,Tue", (0, 1, 3, 5), 2),
        ("early,>1,,Mon", (0, 1, 3, 5), 1),
        ("together,A;D;B", (0, 1, 3, 0), 2),
        ("apart,A;D", (0, 1, 3, 0), 1),
        ("order,C;A;B", (0, 1, 3, 5), 1),
        ("next,A;B;C", (0, 1, 3, 5), 1),
        ("different days,A;B;D", (0, 1, 3, 5), 1),
        ("different days,A;D", (2, 1, 5, 3), 0),
        ("spans,D,,2", (0, 1, 5, 2), 1),
        ("at most,,,1 per day", (0, 1, 2, 5), 2),
        ("at most,,bob,1 per day", (0, 1, 2, 5), 0),
        ("at most,A;B,,1 in 2 days", (0, 5, 2, 3), 1),
        ("at most,,,2 in 3 periods", (0, 1, 2, 5), 1),
        ("at most,,,2 in 3 periods", (0, 1, 3, 5), 0),
        # From 13:00 on Monday to 11:00 on Tuesday; then from 09:00 to 11:00, which is 26 hours.
        ("at most,,,2 in 24h", (1, 2, 3, 5), 1),
        ("at most,,,2 in 24h", (0, 2, 3, 5), 0),
        ("at most,,,2 in 26 hours", (0, 2, 3, 5), 1),
    ],
)
def test_a_rule_counts_its_breaches_as_violations_or_at_its_weight(read, rule, periods, broken):
    rule += "," * (4 - rule.count(","))
    hard, wish = (score(read(rule + weight), Timetable(periods)) for weight in ("", "7"))
    assert (hard.violations, wish.violations, wish.soft["wishes"]) == (broken, 0, 7 * broken)


@pytest.mark.parametrize(
    ("rules", "periods"),
    [
        ("order,A;B;C;D\nonly,,,1..4", (0, 1, 2, 3)),
        ("next,D;A;C;B\nonly,A,,3", (2, 4, 3, 1)),
        ("together,A;D\ntogether,D;B\nonly,B,,2", (1, 1, 5, 1)),
        ("apart,A;B;C;D\nonly,A,,1\nonly,B,,6\nonly,C,,3\nonly,D,,1..3", (0, 5, 2, 1)),
        ("different days,A;D\nonly,A,,1\nonly,B,,6\nonly,C,,3\nonly,D,,2;4", (0, 5, 2, 3)),
        ("spans,C,,3\nnot,C,,1\norder,A;B;D", (0, 1, 3, 2)),
        ("early,,,\nearly,C,,,99\nearly,A,,,20", (1, 2, 0, 2)),
        ("at most,,,1 in 2 periods\norder,B;A;C\nnot,,,6\nonly,D,,1;6", (2, 0, 4, 0)),
        ("together,A;D,,,999\nnext,B;A,,,999\nonly,B,,1\nnot,C,,5", (1, 0, 5, 1)),
    ],
)
def test_the_search_finds_the_one_best_timetable(read, rules, periods):
    assert solve(read(rules), iterations=3000).periods == periods


def test_different_days_needs_days_and_enough_of_them(read):
    (obstacle,) = inspect_problem(read("different days,A;B;D")).obstacles
    assert "3 exams each need a day of their own, and the periods cover 2 days" in obstacle
    with pytest.raises(InputError, match="line 2: the periods have no days"):
        read("different days,A;B", dict.fromkeys(TWO_DAYS) | {"periods": 6})


def test_early_with_no_time_costs_its_weight_for_each_period_of_delay(read):
    assert score(read("early,A;B,,,5"), Timetable((0, 4, 2, 5))).soft["wishes"] == 20


def test_a_student_on_two_codes_that_sit_together_sits_once_and_counts_once(read):
    problem = read("together,A;B", {"seats": 1, "spread": "proximity"})
    result = score(problem, Timetable((0, 0, 1, 5)))
    assert result.hard == {"clashes": 0, "seats": 2, "links": 0}
    assert result.cost == 16 + 2
    assert "ann, for one, takes A, B" in problem.warnings[-1]


def test_an_exam_that_spans_periods_clashes_and_takes_seats_in_each(read):
    problem = read("spans,C,,2", {"seats": 3}, exams_csv="exam,duration\nC,4h")
    hard = score(problem, Timetable((1, 3, 0, 5))).hard
    assert hard == {"clashes": 1, "seats": 1, "rules": 0, "duration": 0}
    assert score(problem, Timetable((0, 1, 5, 3))).hard["duration"] == 1


@pytest.mark.parametrize(
    ("weights", "part", "amount"), [("", "soft", 100), ("staff=hard", "hard", 1)]
)
def test_staff_wish_for_no_two_exams_at_once_unless_that_is_made_hard(read, weights, part, amount):
    problem = read("", {"weights": weights}, exams_csv="exam,staff\nA,Post 1;TBA\nD,post 1;TBA")
    assert getattr(score(problem, Timetable((0, 5, 3, 0))), part)["staff"] == amount
    first, _, _, last = solve(problem, iterations=2000).periods
    assert first != last


@pytest.mark.parametrize("engine", ["tabu", "tandem"])
def test_the_papers_engines_honour_a_rule_or_refuse_it_by_name(read, engine):
    problem = read("together,A;D\nearly,C,,1\napart,A;B,,,0")
    assert score(problem, solve(problem, engine=engine, iterations=500)).feasible
    with pytest.raises(InputError, match=rf"{engine} cannot honour rule 1 \(order: A, B\)"):
        solve(read("order,A;B"), engine=engine)
    with pytest.raises(InputError, match="staff=0"):
        solve(read("", exams_csv="exam,staff\nA,x\nD,x"), engine=engine)


def test_the_shortest_season_has_room_for_orders_and_spans(read):
    problem = read("order,A;D;B\nspans,C,,2")
    search = finish(SeasonSearch(problem, Settings(iterations=20_000)))
    assert (len(search.problem.periods), score(search.problem, search.best).feasible) == (5, True)


def reference_rank(problem, timetable):
    """Without the rules that the search keeps by forbidding periods."""
    result = score(problem, timetable)
    kept = result.hard.get("rules", 0) + result.hard.get("duration", 0)
    return result.violations - kept, result.cost


@pytest.mark.parametrize("kind", [*KINDS_WITHOUT_ROOMS, None])
@examples(30)
@given(st.data())
def test_the_tally_equals_the_reference_after_any_kernels(kind, data):
    problem = data.draw(problems_with_policies(kind))
    nodes, annealer = Nodes(problem), Annealer(encode(problem), 0)
    annealer.admit(np.arange(len(nodes), dtype=np.uint32), 1.0)
    periods = annealer.now.period[nodes.head] + nodes.offset
    annealer.arrange(np.arange(len(nodes), dtype=np.uint32), periods)
    steps = st.tuples(st.integers(0, 2), st.sampled_from([0.1, 30.0, 1e6]))
    for kernel, temperature in data.draw(st.lists(steps, min_size=1, max_size=5)):
        if kernel == 0:
            annealer.repair(20, annealer.fresh_violation_weights(), seats_too=True)
        else:
            (annealer.sweep, annealer.lessen_violations)[kernel - 1](20, temperature)
        if annealer.tally["link_breaches"] < UNBREAKABLE:
            timetable = nodes.timetable(annealer.now.period)
            assert tallied(annealer) == reference_rank(problem, timetable)


@given(problems_with_policies(), st.integers(0, 99))
def test_the_engine_knows_its_best_and_a_checkpoint_changes_nothing(problem, seed):
    engine, limits = AutoEngine(encode(problem), seed), Settings(iterations=300)
    engine.run(300, limits, 0.0)
    assert engine.best_rank == reference_rank(problem, Nodes(problem).timetable(engine.best))
    broken = Search(problem, limits)
    broken.advance(60, iterations=seed)
    restored = Search.restore(problem, broken.save())
    assert whole_state(finish(restored)) == whole_state(finish(Search(problem, limits)))


@given(problems_with_policies(most_exams=4, most_periods=4))
def test_where_a_timetable_keeps_every_hard_rule_one_is_found(problem):
    scorer, choices = Scorer(problem), [range(len(problem.periods))] * len(problem.exams)
    is_possible = any(scorer.score(Timetable(each)).feasible for each in product(*choices))
    assert scorer.score(solve(problem, iterations=3000)).feasible == is_possible


def test_a_hard_limit_on_a_whole_office_is_kept(write):
    files = csv_files(office_tables(Recipe()))
    problem = read_problem(*write(a_zip=zipped(**files)), **OFFICE_DATES)
    strict = replace(problem, rules=(replace(problem.rules[0], weight=None), *problem.rules[1:]))
    assert score(strict, solve(strict, iterations=60_000)).feasible


def test_cork_gets_a_timetable_that_breaks_no_hard_rule(data):
    problem = read_problem(data / "cork")
    assert score(problem, solve(problem, iterations=200_000)).feasible
