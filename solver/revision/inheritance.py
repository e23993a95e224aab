"""The tables that newer files take over from an earlier problem, less what has been withdrawn."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from solver.errors import Findings, InputError, some_of
from solver.export.csv_text import Tables
from solver.export.problem_tables import problem_tables
from solver.model.problem import Exam, Problem
from solver.model.rules import ONE_SITTING, Rule, Wording
from solver.read.cells.names import Names
from solver.read.cells.selections import SIZE, Selection
from solver.read.cells.when import split_list
from solver.read.tables.cross_listings import together_rules
from solver.read.tables.registry import TABLE_KINDS
from solver.read.tables.rooms import typed_closures
from solver.read.tables.rule_lists import NameList, StudentList
from solver.read.tables.rules import RuleReader
from solver.revision.calendar_change import CalendarChange
from solver.rules.registry import kind_of
from solver.rules.wording import describe_rule, wording_of

CALENDAR_SETTINGS = ("periods", "week", "sessions")
DROPPED = "Dropped, for exams, students, rooms or periods that are gone"


def inherited_details(old: Problem, new: Problem, replaced: Collection[str]) -> Tables:
    """Exams, students, periods and settings, for a problem that has only its enrolments yet."""
    exams = _names(exam.name for exam in new.exams)
    places = [exams.match(exam.name) for exam in old.exams]
    kept = replace(
        old,
        exams=tuple(
            exam if place is None else _under(exam, new.exams[place])
            for exam, place, size in zip(old.exams, places, old.exam_sizes, strict=True)
            if place is not None or not size
        ),
        students=tuple(replace(s, exams=()) for s in (*old.students, *old.unenrolled)),
        unenrolled=(),
        rules=(),
        cross_listings=(),
        bookings=(),
    )
    skipped = {*replaced, "rooms"}
    if not any(exam != Exam(exam.name) for exam in old.exams) and all(old.exam_sizes):
        skipped.add("exams")
    tables = {name: table for name, table in problem_tables(kept).items() if name not in skipped}
    if "periods" in replaced and "settings" in tables:
        header, rows = tables["settings"]
        tables["settings"] = header, [row for row in rows if row[0] not in CALENDAR_SETTINGS]
    return tables


def inherited_rooms(old: Problem, new: Problem) -> Tables:
    calendar = CalendarChange(old.periods, new.periods)
    rooms = []
    for room in old.rooms:
        when = calendar.when(typed_closures(old, room), keep_idle=True)
        rooms.append(replace(room, closed=(), typed_closed=when))
    return _table("rooms", Problem((), (), rooms=tuple(rooms), is_spaced=old.is_spaced))


def cross_listed_rules(problem: Problem) -> set[Rule]:
    """Those that its cross-listings give, or gave: a stored problem may have them as `together`."""
    rules = together_rules(problem.cross_listings, problem)
    return {replace(rule, kind=kind) for rule in rules for kind in ONE_SITTING}


def inherited_rules(old: Problem, new: Problem, findings: Findings) -> Tables:
    """In words alone, as their positions no longer hold. Cross-listings are made anew."""
    reworder, rules, dropped, changed = _Reworder(old, new), [], [], []
    cross_listed = cross_listed_rules(old)
    for index, rule in enumerate(old.rules):
        if rule in cross_listed:
            continue
        if (typed := reworder.wording(rule)) is None:
            dropped.append(describe_rule(old, index))
        else:
            if typed != wording_of(old, rule):
                changed.append(describe_rule(old, index))
            rules.append(replace(rule, typed=typed))
    for change, its in (
        (DROPPED, dropped),
        ("Reworded to fit the newer files", changed),
    ):
        if its:
            findings.warnings.append(f"{change}: {some_of(its, most=20)}.")
    return _table("rules", Problem((), (), rules=tuple(rules)))


class _Reworder:
    def __init__(self, old: Problem, new: Problem) -> None:
        self._old, self._calendar = old, CalendarChange(old.periods, new.periods)
        self._before, self._now = RuleReader(old), RuleReader(new)

    def wording(self, rule: Rule) -> Wording | None:
        """None if too little is left of what it names."""
        cells = wording_of(self._old, rule)._asdict()
        row = cells | {"rule": rule.kind}
        newer = self._now.lists_in(row)
        for column, before in self._before.lists_in(row).items():
            now = newer.get(column, self._now.rooms)
            if (left := _left_in(cells[column], before, now)) is None:
                return None
            cells[column] = left
        if kind_of(rule).names_periods and (times := ";".join(_named(cells["value"]))):
            if not (when := self._calendar.when(times)):
                return None
            if when != times:
                sizes = filter(SIZE.fullmatch, split_list(cells["value"]))
                cells["value"] = ";".join((*sizes, when))
        exams = self._now.exams
        is_lone = len(exams.spelt_out(exams.selection(cells["exams"]))) < kind_of(rule).least_exams
        return None if rule.exams and is_lone else Wording(**cells)


def _left_in(cell: str, before: NameList, now: NameList) -> str | None:
    """None if the list no longer names anything."""
    typed = before.selection(cell)
    included, excluded = ([n for item in its for n in _parts(item, before)] for its in typed[:2])
    listed = Selection(included, excluded, typed.sizes)
    if isinstance(now, StudentList):
        listed = Selection(_respelt(included, now), _respelt(excluded, now), [])
    # A name that is gone must not come back as a pattern.
    gone = [name for name in listed.names if before.knows(name) and not now.knows(name)]
    if (left := listed.without([*gone, *now.unknown(listed)])) is None:
        return None
    try:
        now.spelt_out(left)
    except InputError:
        return None
    return cell if left == (included, excluded, typed.sizes) else left.cell


def _parts(item: str, names: NameList) -> list[str]:
    """A name or a pattern may itself hold a comma."""
    parts = split_list(item, ",")
    return [item] if names.knows(item) or names.unknown(Selection(parts, [], [])) else parts


def _respelt(names: list[str], now: NameList) -> list[str]:
    """A newer export may have lost or gained leading zeros."""
    places = (None if name in now.names else now.names.match(name) for name in names)
    pairs = zip(names, places, strict=True)
    return [name if place is None else now.names.spellings[place] for name, place in pairs]


def _named(cell: str) -> list[str]:
    return [item for item in split_list(cell) if not SIZE.fullmatch(item)]


def _under(old: Exam, new: Exam) -> Exam:
    """An export may itself give titles and durations."""
    return replace(
        old, name=new.name, title=new.title or old.title, minutes=new.minutes or old.minutes
    )


def _names(names: Iterable[str]) -> Names:
    return Names("", names)


def _table(kind: str, problem: Problem) -> Tables:
    rows = TABLE_KINDS[kind].rows(problem)
    return {kind: (TABLE_KINDS[kind].header, rows)} if rows else {}
