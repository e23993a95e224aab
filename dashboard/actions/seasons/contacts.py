"""What a department's contact sees of a season, and the rules that they ask for."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import takewhile
from typing import Any

from sqlalchemy import select

from dashboard.actions.changes import commit
from dashboard.actions.loaded import SeasonState, current_problem, state_of
from dashboard.actions.seasons import editing, recording
from dashboard.actions.seasons.recording import Outcome, Plan
from dashboard.actions.timetable_view import draft_view
from dashboard.web.context import db, me
from solver import InputError
from solver.export.listing import hours_of, period_label
from solver.model.problem import Exam
from solver.model.sittings import Sittings
from solver.read.cells.values import tidy
from solver.read.tables.rule_lists import ExamList, RoomList, StaffList
from solver.read.tables.rules import COLUMNS, names_rooms
from solver.rules.registry import RULE_KINDS
from solver.season.cells import read_cells
from solver.season.next_term import ASKED_FOR
from solver.season.sentences import rule_words
from solver.season.typed_change import Change
from store.db.tables import Member, RequestState, Role, RuleRequest, Season
from store.errors import ConflictError, ForbiddenError, NotFoundError
from store.people.access import LARGEST_ID, role_in
from store.seasons import history
from store.seasons.history import EntryKind

MOST_WAITING = 100  # from one person
REMOVED = "removed"  # it was accepted, but its rule is gone


def own_exams(season: Season) -> list[dict[str, Any]]:
    """With their places in the draft. A room kept for a group could tell who is in it."""
    view, problem = draft_view(season), current_problem(season).problem
    member = db().get(Member, (season.id, me().id))
    departments = {name.casefold() for name in member.departments} if member else set()
    sittings = Sittings(problem, view.timetable.periods).of_exam if view else []
    rows = []
    for index, exam in enumerate(problem.exams):
        if not _is_theirs(exam, departments):
            continue
        row = {"exam": exam.name, "title": exam.title, "size": problem.exam_sizes[index]}
        row |= {"period": None, "when": "", "hours": "", "rooms": []}
        if view and exam.name not in view.verdict.draft.unplaced:
            shares, first = (
                view.timetable.rooms[index] if problem.rooms else (),
                sittings[index].first,
            )
            rooms = [problem.rooms[n].name for n, _ in shares if not problem.rooms[n].groups]
            row |= {"period": first + 1, "when": period_label(problem, first), "rooms": rooms}
            row["hours"] = hours_of(sittings[index])
        rows.append(row)
    return rows


def _is_theirs(exam: Exam, departments: set[str]) -> bool:
    return department_of(exam).casefold() in departments or me().name in map(str.lower, exam.staff)


def department_of(exam: Exam) -> str:
    """Where none is given, the letters that begin its code."""
    return exam.department or "".join(takewhile(str.isalpha, exam.name))


def requests_of(season: Season) -> Sequence[RuleRequest]:
    """Newest first. A contact gets only their own."""
    query = select(RuleRequest).where(RuleRequest.season_id == season.id)
    if role_in(season, me()) == Role.CONTACT:
        query = query.where(RuleRequest.author_id == me().id)
    return db().scalars(query.order_by(RuleRequest.id.desc())).all()


def standing_of(request: RuleRequest) -> str:
    """Worked out each time, since an edit, an undo, a file or a scenario can remove its rule."""
    if key := request.rule.get("id"):
        rules = state_of(db().get_one(Season, request.season_id)).data["rules"]
        return request.state if (key,) in rules else REMOVED
    return request.state


def waiting_requests(season: Season) -> list[RuleRequest]:
    """Oldest first."""
    return [each for each in reversed(requests_of(season)) if each.state == RequestState.WAITING]


def send_request(season: Season, given: Mapping[str, object]) -> RuleRequest:
    if role_in(season, me()) != Role.CONTACT:
        raise ForbiddenError("Only a contact sends requests. Ask the season's owner for a role.")
    if len(waiting_requests(season)) >= MOST_WAITING:
        raise ConflictError(f"You have {MOST_WAITING} requests waiting. Wait for some answers.")
    rule = dict.fromkeys(COLUMNS, "") | read_cells("rules", given)
    if rule["students"]:
        raise InputError("A request cannot name students. Leave that empty, and use the note.")
    rule = own_rule(season, rule)
    request = RuleRequest(
        season_id=season.id, author=me(), rule=rule, state=RequestState.WAITING, reply=""
    )
    recording.preview(season, partial(_plan, season, request))  # refuses one that makes no sense
    db().add(request)
    commit("season", season.id, "request")
    return request


def own_rule(season: Season, cells: Mapping[str, str]) -> dict[str, str]:
    """With its lists spelt out, among the contact's exams and the rooms that no group has.

    So "all" never reaches another department, and no answer names what a contact may not know.
    """
    problem, own = current_problem(season).problem, {row["exam"] for row in own_exams(season)}
    its_exams = [replace(exam, department="") for exam in problem.exams if exam.name in own]
    exams = ExamList(its_exams, "your exams")
    chosen = exams.selection(cells["exams"])
    if not chosen.included or chosen.sizes:
        raise InputError("The request must name its exams. Choose at least one of yours.")
    staff = StaffList(its_exams, "the staff of your exams").people(cells["staff"])
    named = [its_exams[n] for n in exams.spelt_out(chosen)]
    theirs = [exam for exam in named if not {*staff}.isdisjoint(exam.staff)] or named
    rule = {**cells, "exams": ";".join(exam.name for exam in theirs), "staff": ";".join(staff)}
    rooms = RoomList([room for room in problem.rooms if not room.groups])
    if names_rooms(RULE_KINDS.get(cells["rule"]), cells["value"], rooms):
        value = rooms.selection(cells["value"])
        spelt = ";".join(rooms.names.spellings[n] for n in rooms.spelt_out(value))
        if value.excluded or any(map(rooms.is_pattern, value.included)):
            rule["value"] = spelt
    return rule


def effect_of(season: Season, request: RuleRequest) -> Outcome:
    return recording.preview(season, partial(_plan, season, request))


def accept(season: Season, key: int, reply: str = "") -> Outcome:
    request = find_request(season, key)
    outcome = recording.record(season, partial(_plan, season, request))
    (key_of_rule,) = next(edit.key for edit in outcome.edits if edit.table == "rules")
    _decide(request, RequestState.ACCEPTED, reply, id=key_of_rule)
    return outcome


def decline(season: Season, key: int, reply: str = "") -> RuleRequest:
    request = find_request(season, key)
    summary = f"declined {request.author.name}'s request for “{rule_words(request.rule)}”"
    history.add_entry(db(), season, me(), EntryKind.REQUEST, summary)
    _decide(request, RequestState.DECLINED, reply)
    return request


def find_request(season: Season, key: int) -> RuleRequest:
    request = db().get(RuleRequest, key) if 0 < key <= LARGEST_ID else None
    if not request or request.season_id != season.id:
        raise NotFoundError(f"The season has no request {key}. Check its number.")
    return request


def _decide(request: RuleRequest, state: RequestState, reply: str, **cells: str) -> None:
    """The season is locked by now. The `cells` are added to its rule."""
    db().refresh(request)
    if request.state != RequestState.WAITING:
        raise ConflictError(f"Someone has {request.state} this request already. Reload the page.")
    request.state, request.reply = state, "".join(filter(str.isprintable, tidy(reply)))
    request.rule = request.rule | cells
    commit("request", request.id, state)


def _plan(season: Season, request: RuleRequest, state: SeasonState) -> Plan:
    note = f"{ASKED_FOR} {request.author.name}. {request.rule['note']}".strip()
    changes = [Change("rules", add=[request.rule | {"note": note}])]
    plan = editing.plan_typed(season, season.revision, changes, state)
    plan.summary = f"accepted a request from {request.author.name}, and so {{}}"
    return plan
