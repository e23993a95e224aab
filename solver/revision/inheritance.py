"""The tables that newer files take over from an earlier problem, less what has been withdrawn."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from solver.errors import Findings, some_of
from solver.export.csv_text import Tables
from solver.export.problem_tables import problem_tables
from solver.model.calendar import as_ranges
from solver.model.problem import Exam, Problem
from solver.model.rules import Rule, Wording
from solver.read.cells.names import Names
from solver.read.cells.when import split_list
from solver.read.tables.cross_listings import together_rules
from solver.read.tables.registry import TABLE_KINDS
from solver.read.tables.rules import SIZE
from solver.revision.calendar_change import CalendarChange
from solver.rules.pairs import PairRule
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
        when = calendar.when(room.typed_closed or as_ranges(room.closed), keep_idle=True)
        rooms.append(replace(room, closed=(), typed_closed=when))
    return _table("rooms", Problem((), (), rooms=tuple(rooms)))


def inherited_rules(old: Problem, new: Problem, findings: Findings) -> Tables:
    """In words alone, as their positions no longer hold. Cross-listings are made anew."""
    reworder, rules, dropped, changed = _Reworder(old, new), [], [], []
    cross_listed = set(together_rules(old.cross_listings, old))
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
        self._exams, self._students, self._rooms = map(_Words, _labels(old), _labels(new))

    def wording(self, rule: Rule) -> Wording | None:
        """None if too little is left of what it names."""
        exams, students, value, note = wording_of(self._old, rule)
        if rule.exams:
            exams = self._exams.left_in(exams)
        if rule.students:
            students = self._students.respelt(self._students.left_in(students))
        had_value = _named(value)
        if rule.rooms:
            value = self._rooms.left_in(value)
        elif kind_of(rule).names_periods and had_value:
            when = self._calendar.when(";".join(had_value))
            sizes = filter(SIZE.fullmatch, split_list(value))
            value = value if when == ";".join(had_value) else ";".join((*sizes, when))
        is_lone = isinstance(kind_of(rule), PairRule) and self._exams.count_left(rule.exams) < 2
        lost_exams = rule.exams and (is_lone or not _named(exams))
        if lost_exams or (rule.students and not students) or (had_value and not _named(value)):
            return None
        return Wording(exams, students, value, note)


class _Words:
    """What a rule may call exams, students or rooms: each one's name, and then its labels."""

    def __init__(self, old: Sequence[Sequence[str]], new: Sequence[Sequence[str]]) -> None:
        self._old_names = [words[0] for words in old]
        self._old, self._new = (_names(w for words in each for w in words) for each in (old, new))

    def count_left(self, positions: Iterable[int]) -> int:
        return sum(self._new.match(self._old_names[n]) is not None for n in positions)

    def respelt(self, cell: str) -> str:
        """A newer export may have lost or gained leading zeros."""
        items = split_list(cell)
        places = (None if item in self._new else self._new.match(item) for item in items)
        pairs = zip(items, places, strict=True)
        spelt = [item if place is None else self._new.spellings[place] for item, place in pairs]
        return cell if spelt == items else ";".join(spelt)

    def left_in(self, cell: str) -> str:
        items = []
        for item in split_list(cell):
            is_whole = self._old.match(item) is not None or SIZE.fullmatch(item)
            items += [item] if is_whole else split_list(item, ",")
        left = [i for i in items if self._old.match(i) is None or self._new.match(i) is not None]
        return cell if left == items else ";".join(left)


def _labels(problem: Problem) -> tuple[Sequence[Sequence[str]], ...]:
    return (
        [(exam.name, exam.department) for exam in problem.exams],
        [(student.name, student.group) for student in problem.students],
        [(room.name, room.building, *room.types) for room in problem.rooms],
    )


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
