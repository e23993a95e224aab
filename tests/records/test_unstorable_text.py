"""NUL and halves of surrogate pairs, on both databases."""

import csv
import io
from dataclasses import replace

import pytest
import xlsxwriter

from dashboard.app import create_app
from solver import read_problem
from store.config import Config
from store.db.tables import User
from store.records.instances import add_instance
from tests.pages.conftest import Person, as_file
from tests.support.problems import ENROLMENTS, PERIODS

TIMETABLE = "exam,period\nART,1\nBIO,3\nCHE,5"


@pytest.fixture
def ann(tmp_path, database_url, database):
    config = Config(tmp_path, database_url, f"redis+socket://{tmp_path}/absent.sock")
    return Person(create_app(config, database), database, "ann")


def publish(person, instance=1, **more):
    person.api("POST", f"instances/{instance}/timetables", data={"file": as_file(TIMETABLE)})
    answer = person.api("POST", "seasons/1/publish", json={"anyway": True, **more})
    assert answer.status_code < 300, answer.text
    rows = csv.DictReader(io.StringIO(person.api("GET", "publications/1/links.csv").text))
    return {row["student"]: row["page"] for row in rows}


def test_a_workbook_with_nul_is_read_without_it(ann):
    with xlsxwriter.Workbook(data := io.BytesIO()) as book:
        sheet = book.add_worksheet("a\0")
        for number, line in enumerate(ENROLMENTS.splitlines()):
            sheet.write_row(
                number, 0, line.replace("bob", "b\0ob").replace("RT", "R\0T").split(",")
            )
    files = [(io.BytesIO(data.getvalue()), "a.xlsx"), as_file(PERIODS, "periods.csv")]
    assert ann.api("POST", "instances", data={"files": files}).status_code == 201
    assert list(publish(ann)) == ["ann", "bob", "cat"]


@pytest.mark.parametrize(("odd", "left"), [("\0", ""), ("\ud800", "\ufffd")])
def test_json_loses_only_what_cannot_be_stored(ann, odd, left):
    ann.upload(periods=5)
    kept = "\\u0000 \U0001f600"
    rule = {"rule": "only", "exams": "A\0RT", "value": "1", "note": odd + kept}
    change = {"base": 1, "table": "rules", "add": [rule]}
    assert ann.api("POST", "seasons/1/changes", json=change).status_code == 200
    (row,) = ann.api("GET", "seasons/1/tables/rules").json
    assert (row["exams"], row["note"]) == ("ART", left + kept)
    assert ann.api("PATCH", "seasons/1", json={"name": f"Ma{odd}y"}).json["name"] == f"Ma{left}y"


def test_forms_and_searches_lose_nul(ann):
    assert ann.upload(periods=5, name="Ma\0y").json["name"] == "May"
    ann.submit("/seasons/1/name", name="Ju\0ne")
    assert ann.api("GET", "seasons/1").json["name"] == "June"
    assert len(ann.api("GET", "seasons/1/tables/enrolments?q=b%00ob").json) == 2


def test_a_problem_that_was_stored_with_nul_is_published(ann, database, write):
    problem = read_problem(*write(a_csv=ENROLMENTS, periods_csv=PERIODS))
    first, second, third = problem.students
    students = (first, replace(second, name="b\0ob"), replace(third, name="bob"))
    with database.transaction() as session:
        add_instance(session, session.get(User, ann.id), replace(problem, students=students))
    links = publish(ann)
    assert ["CHE" in ann.browser.get(links[name]).text for name in ("b\0ob", "bob")] == [
        True,
        False,
    ]
    assert "CHE" in ann.browser.get(links["b\0ob"] + "/calendar.ics").text
    assert publish(ann) == links

    newer = ann.api("POST", "instances/1/revisions", data={"files": as_file(ENROLMENTS)})
    assert publish(ann, newer.json["id"])["bob"] == links["bob"]
    assert "lost an exam (bob in" in ann.api("GET", "seasons/1/history").text
