"""Each of these has a database to itself."""

import re
from itertools import product
from pathlib import Path

import pytest

from tests.pages.conftest import ann, app, bob, compiled_templates, config, database_url, made_apps  # noqa: F401
from tests.seasons.office import LATE, STUDENTS
from tests.support.databases import database  # noqa: F401

pytestmark = pytest.mark.searches


def test_deleting_a_season_leaves_no_student_in_the_database_files(season, database):  # noqa: F811
    season.search()
    season.revise(season.first_snapshot, LATE, rows="add")
    season.change("rules", add=[{"rule": "not", "students": "Zebedee", "value": "1"}])
    scenario = season.branch()
    scenario.enrol("Whatiffer", "HIST3000")
    scenario.search()
    season.mend()
    publication = season.publish()["id"]
    season.call("DELETE", status=409)
    season.api("DELETE", f"publications/{publication}")
    season.call("DELETE")
    path = Path(database.engine.url.database)
    stored = b"".join(file.read_bytes() for file in path.parent.glob(f"{path.name}*")).lower()
    for name in (*STUDENTS, "Latecomer", "Whatiffer"):
        assert name.lower().encode() not in stored
    # Packed records would hide a name from that search.
    with database.engine.connect() as connection:
        for table in ("season_data", "history", "instances", "runs", "versions"):
            assert not connection.exec_driver_sql(f"SELECT * FROM {table}").all()


def addresses(rule, choices):
    """Each way of filling in a route. Every kind of record has one with the ID 1."""
    parts = re.split(r"<(?:[^>]*:)?(\w+)>", rule.rule)
    options = [choices.get(part, ["1"]) if n % 2 else [part] for n, part in enumerate(parts)]
    return map("".join, product(*options))


def test_a_contact_gets_no_student_from_any_route(season, app, bob):  # noqa: F811
    season.search()
    season.publish()
    season.change("rules", add=[{"rule": "not", "students": "Zebedee", "value": "Fri"}])
    season.branch().search()
    season.call("PUT", "members/bob", role="contact", departments=["ECON"])
    contact = season.seen_by(bob)
    assert [row["exam"] for row in contact.call("GET", "own-exams")] == ["ECON1005"]
    contact.call("POST", "requests", rule="not", exams="ECON1005", value="Mon")
    contact.call("POST", "requests", 400, rule="not", exams="HIST3000", value="Mon")
    choices = {
        "kind": ["runs", "timetables", "seasons"],
        "table": ["enrolments", "students", "rules"],
        "season_id": ["1", "2"],
        "ending": ["csv"],
    }
    query = "?name=Zebedee&of=runs/1&of=seasons/1"
    allowed = []
    for rule in app.url_map.iter_rules():
        for address in addresses(rule, choices):
            if address.startswith("/api/v1/"):
                path = address.removeprefix("/api/v1/")
                answers = [bob.api("GET", path), bob.api("GET", path + query)]
                if "POST" in rule.methods:
                    answers += [bob.api("POST", path, json=body) for body in ({}, {"q": "e"})]
            else:
                answers = [bob.browser.get(address)] if address != "/healthz" else []
            for answer in answers:
                assert not any(name.encode() in answer.data for name in STUDENTS), address
                if answer.status_code < 300:
                    allowed.append(address)
    # A packed download would hide a name from that search.
    assert [a for a in allowed if re.search(r"/\d+/.*\.(xlsx|pdf|zip|csv)$", a)] == []
    assert "/api/v1/seasons/1/own-exams" in allowed
