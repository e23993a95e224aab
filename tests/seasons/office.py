"""A small season, and one person's dealings with it through the API."""

import csv
import html
import io
from dataclasses import dataclass, replace

from solver.season.data import SCHEMAS
from store.db.database import Database
from tests.pages.conftest import Person, as_file, finish
from tests.support.problems import PERIODS
from worker.loaded_run import LoadedRun

STUDENTS = ("000000581", "Zebedee", "Quirinus")
ENROLMENTS = """student,exam
000000581,ACCT1002
000000581,BIOL2001
Zebedee,BIOL2001
Zebedee,ECON1005
Quirinus,ACCT1002
Quirinus,HIST3000
"""
FILES = {
    "enrolments": ENROLMENTS,
    "periods": PERIODS,
    "rooms": "room,seats\nHall,40\nLab,20\n",
    "students": "student,group,extra time\nZebedee,,25%\n",
}
PLACES = {"ACCT1002": 1, "ECON1005": 1, "BIOL2001": 3, "HIST3000": 3}
LATE = {"enrolments": "student,exam\nLatecomer,ECON1005\n"}
# The keys of the periods.
FRIDAY, FRIDAY_LATE, MONDAY, MONDAY_LATE, TUESDAY = (
    {"date": row[:10], "start": row[11:16]} for row in PERIODS.splitlines()[1:]
)
THURSDAY = {"date": "2027-01-07", "start": "09:00", "duration": "180"}


def uploads(tables):
    return [as_file(text, f"{name}.csv") for name, text in tables.items()]


def checked(response, status=None):
    """Its JSON. Unless a `status` is given, it must have succeeded."""
    is_expected = response.status_code == status if status else response.status_code < 300
    assert is_expected, (response.status_code, response.text)
    return response.json if response.data else None


def start_season(person, database, **more):
    instance = checked(person.api("POST", "instances", data={"files": uploads(FILES | more)}))
    return Desk(person, database, instance["season"], instance["id"])


@dataclass(frozen=True)
class Desk:
    person: Person
    database: Database
    id: int
    first_snapshot: int | None = None

    def seen_by(self, person):
        return replace(self, person=person)

    def send(self, method, path="", **body):
        more = {} if method == "GET" else {"json": body}
        return self.person.api(method, f"seasons/{self.id}/{path}".rstrip("/"), **more)

    def call(self, method, path="", status=None, **body):
        return checked(self.send(method, path, **body), status)

    def api(self, method, path, status=None, **body):
        """For the routes that do not name the season."""
        return checked(self.person.api(method, path, json=body or None), status)

    def __getitem__(self, field):
        return self.call("GET")[field]

    def rows(self, table):
        return self.call("GET", f"tables/{table}")

    def column(self, table, column):
        """By each row's first cell."""
        return {row[SCHEMAS[table].columns[0]]: row[column] for row in self.rows(table)}

    def tables(self):
        return {name: sorted(map(SCHEMAS[name].row, self.rows(name))) for name in SCHEMAS}

    def enrolments(self):
        return {(row["student"], row["exam"]) for row in self.rows("enrolments")}

    def change(self, table, status=None, base=None, **rows):
        base = base or self["revision"]
        return self.call("POST", "changes", status, base=base, table=table, **rows)

    def enrol(self, student, exam, **more):
        return self.change("enrolments", add=[{"student": student, "exam": exam}], **more)

    def set_room(self, room, status=None, base=None, **cells):
        return self.change("rooms", status, base, update=[{"room": room, **cells}])

    def add_rule(self, rule, exams, value="", base=None):
        return self.change("rules", base=base, add=[{"rule": rule, "exams": exams, "value": value}])

    def send_files(self, tables, /, **fields):
        form = {"files": uploads(tables), **fields}
        return self.person.api("POST", f"seasons/{self.id}/files", data=form)

    def bring_in(self, tables, /, status=None, **fields):
        return checked(self.send_files(tables, **fields), status)

    def revise(self, instance, tables, **fields):
        form = {"files": uploads(tables), **fields}
        return checked(self.person.api("POST", f"instances/{instance}/revisions", data=form))

    def undo(self, entry, status=None, **body):
        return self.call("POST", f"history/{entry}/undo", status, **body)

    def branch(self, path="scenarios", **body):
        return Desk(self.person, self.database, self.call("POST", path, **body)["id"])

    def finish(self, run):
        """With the result of a real search, a short one."""
        search = LoadedRun.load(self.database, run["id"]).search
        search.set_limits(None, 2000)
        while not search.advance().done:
            pass
        finish(self.database, run["id"], search.best)
        return run

    def search(self):
        return self.finish(self.api("POST", "runs", season=self.id))

    def mend(self):
        return self.finish(self.call("POST", "mend"))

    def publish(self, status=None, **body):
        return self.call("POST", "publish", status, **body)

    def csv(self, path):
        return list(csv.DictReader(io.StringIO(self.person.api("GET", path).text.lstrip("\ufeff"))))

    def periods(self):
        """Of each exam in the draft, from 1."""
        rows = self.csv(f"seasons/{self.id}/timetable.csv")
        return {row["exam"]: int(row["period"]) for row in rows}

    def place(self, pins=None, **periods):
        moves = [{"exam": exam, "period": period} for exam, period in periods.items()]
        return self.call("POST", "edit", base=self["revision"], moves=moves, pins=pins)

    def student_pages(self):
        links = self.csv(f"publications/{self['publication']}/links.csv")
        return {row["student"]: row["page"] for row in links}

    def read(self, address):
        return self.person.browser.get(address).text

    def page(self, path=""):
        return html.unescape(self.read(f"/seasons/{self.id}/{path}".rstrip("/")))
