"""The tables that newer files take over from an earlier problem, less what has been withdrawn."""

from collections.abc import Collection
from dataclasses import replace

from solver.errors import Findings, some_of
from solver.formats.names import Names
from solver.formats.spreadsheet_text import Tables
from solver.formats.tables.writing import problem_tables
from solver.formats.when import split_list
from solver.model.problem import Exam, Problem
from solver.model.rule_text import describe_rule, wording_of
from solver.model.rules import LINKING_KINDS, Rule

CALENDAR_SETTINGS = ("periods", "week")


def inherited_tables(
    old: Problem, new: Problem, given: Collection[str], findings: Findings
) -> Tables:
    """For `new`, which has only its enrolments yet, those of the kinds that are not `given`."""
    exams, students = (
        Names("", (e.name for e in new.exams)),
        Names("", (s.name for s in new.students)),
    )
    places = [exams.match(exam.name) for exam in old.exams]
    lost_exams = {n for n, place in enumerate(places) if place is None and old.exam_sizes[n]}
    lost_students = {n for n, student in enumerate(old.students) if student.name not in students}
    kept = replace(
        old,
        exams=tuple(
            exam if place is None else _under(exam, new.exams[place])
            for n, (exam, place) in enumerate(zip(old.exams, places, strict=True))
            if n not in lost_exams
        ),
        students=tuple(replace(s, exams=()) for s in old.students if s.name in students),
        rules=() if "rules" in given else _rules_left(old, lost_exams, lost_students, findings),
    )
    tables = {name: table for name, table in problem_tables(kept).items() if name not in given}
    if not any(exam != Exam(exam.name) for exam in old.exams) and all(old.exam_sizes):
        tables.pop("exams", None)
    if "periods" in given and "settings" in tables:
        header, rows = tables["settings"]
        tables["settings"] = header, [row for row in rows if row[0] not in CALENDAR_SETTINGS]
    return tables


def _under(old: Exam, new: Exam) -> Exam:
    """An export may itself give titles and durations."""
    return replace(
        old, name=new.name, title=new.title or old.title, minutes=new.minutes or old.minutes
    )


def _rules_left(
    old: Problem, exams: set[int], students: set[int], findings: Findings
) -> tuple[Rule, ...]:
    """In words alone, as their positions no longer hold."""
    exam_words = _words_gone([(exam.name, exam.department) for exam in old.exams], exams)
    student_words = _words_gone([(each.name, each.group) for each in old.students], students)
    rules, dropped, cut = [], [], []
    for index, rule in enumerate(old.rules):
        typed, least = wording_of(old, rule), 1 + (rule.kind in LINKING_KINDS)
        exams_left, students_left = {*rule.exams} - exams, {*rule.students} - students
        if (rule.exams and len(exams_left) < least) or (rule.students and not students_left):
            dropped.append(describe_rule(old, index))
            continue
        if len(exams_left) < len(rule.exams):
            typed = typed._replace(exams=_without(typed.exams, *exam_words))
        if len(students_left) < len(rule.students):
            typed = typed._replace(students=_without(typed.students, *student_words))
        cut += [describe_rule(old, index)] * (typed != wording_of(old, rule))
        rules.append(replace(rule, typed=typed))
    for verb, changed in (("Dropped", dropped), ("Shortened", cut)):
        if changed:
            findings.warnings.append(
                f"{verb}, for exams or students that are gone: {some_of(changed)}."
            )
    return tuple(rules)


def _words_gone(labelled: list[tuple[str, str]], lost: set[int]) -> tuple[Names, Names]:
    """All names and labels, and those of them that still mean something."""
    words = (word for pair in labelled for word in pair)
    left = (word for n, pair in enumerate(labelled) if n not in lost for word in pair)
    return Names("", words), Names("", left)


def _without(cell: str, known: Names, left: Names) -> str:
    items = []
    for item in split_list(cell):
        is_whole = known.match(item) is not None or item[0] in ">≥"
        items += [item] if is_whole else split_list(item, ",")
    matches = ((item, known.match(item)) for item in items)
    return ";".join(item for item, n in matches if n is None or known.spellings[n] in left)
