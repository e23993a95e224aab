"""Small random problems with all that bears on rooms."""

from dataclasses import replace
from datetime import datetime, timedelta

from hypothesis import strategies as st

from solver.model.calendar import dated_period
from solver.model.rules import Rule
from tests.support.problems import problems_with_rooms, subsets


@st.composite
def problems_with_room_rules(draw, **sizes):
    """With suites, papers of several codes, `same room`, `split`, `room none` and overruns."""
    problem = draw(problems_with_rooms(**sizes))
    exams, weight = len(problem.exams), st.none() | st.sampled_from([0, 1, 30])
    several, some = subsets(exams, min(2, exams), 4), subsets(exams, 0, 2)
    rule = st.one_of(
        st.builds(Rule, st.just("same paper"), exams=subsets(exams, min(2, exams), 3)),
        st.builds(Rule, st.just("same room"), exams=several, weight=weight),
        st.builds(Rule, st.just("split"), exams=some, weight=weight, count=st.integers(1, 2)),
        st.builds(Rule, st.just("room"), exams=some, weight=weight, needs_no_room=st.just(True)),
    )
    problem = replace(
        problem,
        rooms=draw(_in_suites(problem.rooms)),
        rules=(*problem.rules, *draw(st.lists(rule, min_size=1, max_size=4))),
    )
    return draw(st.just(problem) | _with_overruns(problem))


@st.composite
def _in_suites(draw, rooms):
    """Small rooms, so that exams are often split."""
    wings = [draw(st.integers(0, 3)) for _ in rooms]
    return tuple(
        replace(
            room,
            seats=draw(st.sampled_from([room.seats, 2, 4])),
            opens_into=tuple(n for n, wing in enumerate(wings) if wing == wings[own] and n != own),
        )
        for own, room in enumerate(rooms)
    )


@st.composite
def _with_overruns(draw, problem):
    """Four periods a day with no time between them, and some students with extra time."""
    monday, percent = datetime(2027, 5, 10, 8), st.sampled_from([0, 0, 0, 25, 150])
    return replace(
        problem,
        students=tuple(replace(each, extra_percent=draw(percent)) for each in problem.students),
        periods=tuple(
            dated_period(monday + timedelta(days=n // 4, hours=n % 4 * 2), 120, period.seats, 0)
            for n, period in enumerate(problem.periods)
        ),
        weights=replace(problem.weights, room_overruns=draw(st.sampled_from([1, 1000]))),
    )
