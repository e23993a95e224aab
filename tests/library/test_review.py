"""Previews of moves, chains of them, and the differences between timetables."""

from dataclasses import replace
from unittest.mock import patch

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from solver import Timetable, list_clashes, report, score
from solver.editing import agendas
from solver.editing.chains import find_chains
from solver.editing.changes import compare
from solver.editing.context import EditContext
from solver.editing.evaluator import effects_of_moving
from solver.editing.moves import Move, moved, sitting_with
from solver.model.rooms import Room
from solver.model.rules import Rule
from solver.seating.seater import with_rooms
from tests.support.examples import examples
from tests.support.problems import problem_of, problems, problems_with_policies, problems_with_rooms

ANY_PROBLEM = problems() | problems_with_policies() | problems_with_rooms()


def draw_case(problem, data):
    period = st.integers(0, len(problem.periods) - 1)
    timetable = with_rooms(problem, Timetable(tuple(data.draw(period) for _ in problem.exams)))
    return timetable, data.draw(st.integers(0, len(problem.exams) - 1))


def figures(result):
    return [{name: n for name, n in parts.items() if n} for parts in (result.hard, result.soft)]


@examples(300)
@given(ANY_PROBLEM, st.data())
def test_the_preview_equals_the_score_and_the_report_after_the_move(problem, data):
    context, (timetable, exam) = EditContext(problem), draw_case(problem, data)
    mates = {problem.exams[each].name for each in sitting_with(problem, exam)}
    for period, effect in enumerate(
        effects_of_moving(context, context.evaluation(timetable), exam)
    ):
        after = moved(problem, timetable, Move(exam, period))
        assert effect.after.timetable == after
        assert figures(effect.after.score) == figures(score(problem, after))
        assert effect.after.hardships == {f.key: f.count for f in report(problem, after).hardships}
        clashes = (each for each in list_clashes(problem, after) if mates & set(each.exams))
        told = {problem.students[n].name for who in effect.trouble.clashes.values() for n in who}
        assert told == {name for clash in clashes for name in clash.students}


@given(ANY_PROBLEM, st.sampled_from([1, 25, 200]), st.data())
def test_a_preview_is_the_same_however_its_work_is_divided(problem, most_cells, data):
    timetable, exam = draw_case(problem, data)

    def preview():
        context = EditContext(problem)
        return repr(effects_of_moving(context, context.evaluation(timetable), exam))

    whole = preview()
    with patch.object(agendas, "MOST_CELLS", most_cells):
        assert preview() == whole


def test_a_preview_takes_long_lists_and_many_students_a_part_at_a_time(monkeypatch):
    lists = [range(100), *([0, *range(n, n + 12)] for n in range(1, 80))]
    context, sizes = EditContext(problem_of(*lists, periods=100)), []
    overlaps = agendas.SittingArrays.overlaps

    def noted(sittings):
        sizes.append((result := overlaps(sittings)).size)
        return result

    monkeypatch.setattr(agendas.SittingArrays, "overlaps", noted)
    effects = effects_of_moving(context, context.evaluation(Timetable(tuple(range(100)))), 0)
    assert effects[2].trouble.clashes == {2: [0, 1, 2]}
    assert max(sizes) <= 2**17


@given(ANY_PROBLEM, st.data())
def test_a_chain_does_what_it_says_and_breaks_nothing_more(problem, data):
    context, (timetable, exam) = EditContext(problem), draw_case(problem, data)
    for chain in find_chains(context, context.evaluation(timetable), exam):
        after = timetable
        for move in chain.moves:
            after = moved(problem, after, move)
        assert figures(chain.after.score) == figures(score(problem, after))
        assert score(problem, after).violations <= score(problem, timetable).violations


def test_where_no_single_move_is_clean_a_chain_makes_way_but_spares_pins():
    context = EditContext(problem_of([0, 1, 2], periods=3))
    now = context.evaluation(Timetable((0, 1, 2)))
    assert [effect.trouble.is_hard for effect in effects_of_moving(context, now, 0)] == [
        False,
        True,
        True,
    ]
    assert [chain.moves for chain in find_chains(context, now, 0, pins=[1])] == [
        (Move(0, 2), Move(2, 0))
    ]
    assert find_chains(context, now, 0, period=1)[0].moves == (Move(0, 1), Move(1, 0))


def test_a_preview_names_the_rules_that_would_break():
    rules = Rule("order", exams=(0, 1)), Rule("not", (0,), (0,), weight=5)
    context = EditContext(problem_of([0], [1], periods=3, rules=rules))
    effects = effects_of_moving(context, context.evaluation(Timetable((1, 2))), 0)
    assert [effect.trouble.broken for effect in effects] == [
        {"rule 2 (not 1: E0)": False},
        {},
        {"rule 1 (order: E0, E1)": True},
    ]


def test_a_move_leaves_others_their_rooms_unless_it_needs_one():
    rooms, lists = (Room("Small", 1), Room("Large", 2)), ([0], [0], [1], [2])
    problem = problem_of(*lists, periods=2, rooms=rooms, rules=(Rule("alone"),))
    timetable = Timetable((0, 1, 0), (((1, 2),), ((1, 1),), ((0, 1),)))
    assert moved(problem, timetable, Move(2, 1)).rooms == timetable.rooms
    assert moved(problem, timetable, Move(0, 1)).rooms[:2] == (((1, 2),), ((0, 1),))
    assert moved(problem, timetable, Move(1, 1, rooms=(0,))).rooms[1] == ((0, 1),)


def test_burdens_rank_clashes_before_cost():
    context = EditContext(problem_of([0, 1], [0, 1], [1, 2], [2, 3], periods=9))
    exams, students = context.tallies.burdens(np.array((0, 1, 8, 8)), most=3)
    assert exams == [(2, 1, 0), (3, 1, 0), (0, 0, 32)]
    assert students == [(3, 1, 0), (0, 0, 16), (1, 0, 16)]


def test_changes_tell_each_student_only_what_is_new_to_them():
    old = problem_of([0, 1], [0], [1, 2], [1], periods=3, rooms=(Room("A", 9), Room("B", 9)))
    new = problem_of([0, 1], [0], [1, 2], [1], periods=3, rooms=old.rooms)
    new = replace(new, exams=(*old.exams[:2], replace(old.exams[2], name="E9")))
    before = Timetable((0, 1, 2), (((0, 2),), ((0, 3),), ((0, 1),)))
    after = Timetable((2, 1, 0), (((0, 2),), ((0, 2), (1, 1)), ((0, 1),)))
    changes = compare(old, before, new, after)
    assert [(each.exam, each.kind) for each in changes.exams] == [
        *(("E0", "moved"), ("E1", "changed"), ("E9", "new"), ("E2", "withdrawn"))
    ]
    assert [(each.student, each.exam, each.rooms) for each in changes.notices] == [
        *(("S0", "E0", "A"), ("S1", "E0", "A"), ("S2", "E9", "A"), ("S2", "E2", "")),
        ("S3", "E1", "B"),
    ]
