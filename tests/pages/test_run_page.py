"""The page of a run that has ended."""

import re

import pytest

from solver import Timetable
from solver.editing.context import EditContext
from solver.editing.overview import overview
from solver.model.calendar import weekly_periods
from tests.pages.conftest import finish
from tests.support.problems import OFFICE_DATES, problem_of

pytestmark = pytest.mark.searches


def words_of(page, section):
    html = re.search(f'<section id="{section}".*?>(.*?)</section>', page, re.DOTALL)[1]
    return " ".join(re.sub("<.*?>", " ", html).split())


def test_it_leads_with_the_timetable_and_its_students(ann, database):
    dates = OFFICE_DATES | {"last_day": "2027-05-11", "times": "9:00-11:00, 14:00-16:00"}
    instance = ann.upload("student,exam\nann,A\nann,B\nbob,B\nbob,C\ncat,D", **dates).json["id"]
    run = ann.api("POST", "runs", json={"instance": instance}).json["id"]
    assert 'id="outcome"' not in ann.browser.get(f"/runs/{run}").text
    finish(database, run, Timetable((0, 1, 3, 1)))
    page = ann.browser.get(f"/runs/{run}").text
    days = "09:00 14:00 Mon 10 May 1 (1) 2 (3) Tue 11 May 0 (0) 1 (1)"
    assert days in words_of(page, "timetable")
    assert "at once Nobody Exams back to back 1 student" in words_of(page, "hardships")
    places = [page.index(f'id="{name}"') for name in ("timetable", "hardships", "cost", "engine")]
    assert places == sorted(places)
    assert page.index("iteration") > places[-1]


@pytest.mark.parametrize(
    ("periods", "widths"),
    [
        (8, {"Periods 1–6": 6, "Periods 7–8": 2}),
        (weekly_periods(4, (1, 0, 3, 0, 0, 0, 0)), {"Monday, week 1": 1, "Wednesday, week 1": 3}),
    ],
)
def test_periods_without_dates_have_an_overview_too(periods, widths):
    found = overview(EditContext(problem_of([0, 1], periods=periods)), Timetable((0, 3)))
    assert {day: len(cells) for day, cells in found.rows.items()} == widths
    assert len(found.columns) == max(widths.values())
