"""Several people work at once, and a plain model says what the season must hold.

The model is a map from cells to values, and a log of the cells that each entry changed. It shares
no code with the season.
"""

import random
from collections import Counter

import pytest

from solver.season.data import SCHEMAS
from store.db.tables import Season
from store.seasons import history
from tests.seasons.office import STUDENTS, checked

pytestmark = pytest.mark.searches

STEPS = 70
PEOPLE = (*STUDENTS, "Xanthe", "Yusuf")
EXAMS = ("ACCT1002", "BIOL2001", "ECON1005", "HIST3000")
ROOMS = ("Hall", "Lab")
# This student is in every export and never edited, so that no exam is left without students.
ANCHORS = {("enrolled", "Anchor", exam): True for exam in EXAMS}


def cells_of(season):
    cells = {("enrolled", *pair): True for pair in season.enrolments()}
    for row in season.rows("rooms"):
        cells |= {(column, row["room"]): row[column] for column in ("seats", "building")}
    return cells | {("rule", row["note"]): True for row in season.rows("rules")}


def pairs_in(cells):
    return {cell[1:] for cell, value in cells.items() if cell[0] == "enrolled" and value}


class Office:
    def __init__(self, desks, seed):
        self.desks, self.random = desks, random.Random(seed)
        self.cells = cells_of(desks[0])
        self.log = {}  # by entry, each changed cell with its values before and after
        self.by_hand, self.undone, self.undoes = set(), set(), {}
        self.views = [(desks[0]["revision"], dict(self.cells)) for _ in desks]
        self.runs, self.published, self.seen = [], set(), Counter()

    def step(self):
        person = self.random.randrange(len(self.desks))
        self.desk = self.desks[person]
        if self.random.random() < 0.3:
            self.views[person] = self.desk["revision"], dict(self.cells)
        self.base, self.view = self.views[person]
        deeds = (self.enrol, self.edit_room, self.add_rule, self.upload, self.undo)
        deeds += (self.start_run, self.end_run, self.publish)
        self.random.choices(deeds, (5, 4, 1, 2, 3, 1, 2, 3))[0]()
        assert cells_of(self.desk) == {cell: v for cell, v in self.cells.items() if v is not None}

    def accept(self, entry, wanted):
        changes = {c: (self.cells.get(c), v) for c, v in wanted.items() if self.cells.get(c) != v}
        assert entry or not changes
        if entry:
            self.log[entry] = changes
        self.cells |= wanted

    def type_in(self, cell, value, table, **rows):
        answer = self.desk.send("POST", "changes", base=self.base, table=table, **rows)
        is_stale = any(cell in changes for n, changes in self.log.items() if n > self.base)
        if answer.status_code == 409:
            # Adding an enrolment may add its student too, whose row the model does not follow.
            assert is_stale or "the student" in answer.json["error"]
            self.seen["conflict"] += 1
            return
        assert not is_stale or self.cells.get(cell) == value
        self.accept(entry := checked(answer)["entry"], {cell: value})
        self.by_hand.add(entry)

    def enrol(self):
        student, exam = self.random.choice(PEOPLE), self.random.choice(EXAMS)
        cell, row = ("enrolled", student, exam), {"student": student, "exam": exam}
        verb, value = ("remove", None) if self.view.get(cell) else ("add", True)
        self.type_in(cell, value, "enrolments", **{verb: [row]})

    def edit_room(self):
        column, room = self.random.choice(("seats", "building")), self.random.choice(ROOMS)
        value = str(self.random.randrange(20, 900))
        self.type_in((column, room), value, "rooms", update=[{"room": room, column: value}])

    def add_rule(self):
        note, exam = f"wish {self.desk['revision']}", self.random.choice(EXAMS)
        rule = {"rule": "not", "exams": exam, "value": "Fri", "weight": 3, "note": note}
        self.type_in(("rule", note), True, "rules", add=[rule])

    def upload(self):
        cells = [("enrolled", student, exam) for student in PEOPLE for exam in EXAMS]
        wanted = {cell: self.random.random() < 0.4 or None for cell in cells}
        text = "".join(f"{s},{e}\n" for s, e in sorted(pairs_in(wanted | ANCHORS)))
        overwrite = self.random.random() < 0.25
        files = {"enrolments": "student,exam\n" + text}
        answer = self.desk.bring_in(files, rows="replace", overwrite=overwrite)
        if not overwrite:
            typed = {}
            for entry in sorted(self.log.keys() & self.by_hand - self.undone):
                typed |= {cell: after for cell, (_, after) in self.log[entry].items()}
            kept = {cell for cell, value in typed.items() if self.cells.get(cell) == value}
            wanted = {cell: value for cell, value in wanted.items() if cell not in kept}
        self.accept(answer["entry"], wanted)

    def undo(self):
        if not self.log:
            return
        entry = self.random.choice(list(self.log)[-6:])
        changes, answer = self.log[entry], self.desk.send("POST", f"history/{entry}/undo")
        if answer.status_code == 409:
            is_intact = all(self.cells.get(cell) == new for cell, (_, new) in changes.items())
            assert entry in self.undone or not (changes and is_intact)
            return
        assert entry not in self.undone
        assert all(self.cells.get(cell) in values for cell, values in changes.items())
        undo = checked(answer)["entry"]
        self.accept(undo, {cell: old for cell, (old, _) in changes.items()})
        self.undoes[undo] = entry
        while entry:
            self.undone ^= {entry}
            entry = self.undoes.get(entry)
        self.seen["undo"] += 1

    def start_run(self):
        if self.random.random() < 0.5:
            self.runs.append(self.desk.call("POST", "mend"))
        else:
            self.runs.append(self.desk.api("POST", "runs", season=self.desk.id))

    def end_run(self):
        if self.runs:
            self.desk.finish(self.runs.pop(self.random.randrange(len(self.runs))))

    def publish(self):
        review, now = self.desk.call("GET", "review"), pairs_in(self.cells)
        losses = self.published - now
        assert set(map(tuple, review["losses"])) == losses
        if losses or review["faults"]:
            self.desk.publish(409)
        self.desk.publish(base=review["revision"], anyway=bool(losses or review["faults"]))
        self.published = now
        self.seen["loss"] += bool(losses)
        for student, address in self.desk.student_pages().items():
            page = self.desk.read(address)
            assert all(exam in page for name, exam in now if name == student)


@pytest.mark.parametrize("seed", range(2))
def test_no_accepted_change_is_lost(season, bob, cat, database, monkeypatch, seed):
    monkeypatch.setattr(history, "MOST_ENTRIES_TO_REPLAY", 15)
    season.call("PUT", "members/cat", role="editor")
    rows = [{"student": student, "exam": exam} for student, exam in sorted(pairs_in(ANCHORS))]
    season.change("enrolments", add=rows)
    season.search()
    office = Office([season, season.seen_by(bob), season.seen_by(cat)], seed)
    cached = {}
    for _ in range(STEPS):
        office.step()
        if len(cached) * 10 <= len(office.log):
            cached[season["revision"]] = season.tables()
    cached[season["revision"]] = season.tables()
    assert all(office.seen[event] for event in ("conflict", "undo", "loss"))

    with database.session() as session:
        for revision, tables in cached.items():
            data = history.data_at(session, session.get(Season, season.id), revision)
            for name in SCHEMAS:
                assert sorted(data[name].values()) == tables[name]
