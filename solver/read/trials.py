"""Trying each answer to a question, so that only those that work are offered, with their counts."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from solver.errors import Findings, InputError
from solver.model.problem import Problem
from solver.questions import Answer, Question
from solver.read.choices import Choice, read_choices
from solver.read.tables.kind import as_text
from solver.read.tables.registry import TABLE_KINDS

MOST_ASKED, MOST_ROUNDS, MOST_TRIALS = 4, 6, 40
ROWS_SHOWN, LONGEST_CELL = 4, 60

Rows = list[tuple[str, ...]]
# Reads the files with further choices. The problem is None if there are faults or questions.
Read = Callable[[Sequence[Choice]], tuple[Problem | None, Findings]]


@dataclass(frozen=True)
class _Trial:
    problem: Problem | None
    faults: Sequence[str]


def with_tried_answers(questions: Sequence[Question], read: Read) -> InputError:
    """Other faults are left out, as they may come from a reading that is not meant."""
    tester, asked = _Tester(read), []
    for question in questions[:MOST_ASKED]:
        trials = [(answer, tester.trial(answer)) for answer in question.answers]
        working = [(answer, trial.problem) for answer, trial in trials if trial.problem]
        if working:
            asked.append(replace(question, answers=_described(working, question.table)))
        elif not asked:
            faults = min((trial.faults for _, trial in trials), key=len, default=[])
            return InputError(*_instead(question), *faults)
    return InputError(*map(str, asked), questions=asked)


def _instead(question: Question) -> list[str]:
    cure = "No answer could be tried, because of the other faults. Mend them, or the columns."
    return [
        f"{question.text} {cure}"
        if question.text.endswith("?") and question.answers
        else question.text
    ]


class _Tester:
    def __init__(self, read: Read) -> None:
        self._read, self._trials_left = read, MOST_TRIALS

    def trial(self, answer: Answer) -> _Trial:
        return self._completed(_choices(answer), MOST_ROUNDS)

    def _completed(self, choices: tuple[Choice, ...], rounds: int) -> _Trial:
        """Further questions get the first of their answers that works."""
        self._trials_left -= 1
        problem, findings = self._read(choices)
        trial = _Trial(problem, findings.faults)
        if findings.questions and rounds:
            first, *rest = findings.questions
            likeliest = [
                c for each in rest for answer in each.answers[:1] for c in _choices(answer)
            ]
            for answer in first.answers:
                if not set(more := _choices(answer)) <= set(choices):
                    trial = self._completed((*choices, *more, *likeliest), rounds - 1)
                if trial.problem or self._trials_left < 0:
                    break
        return trial


def _choices(answer: Answer) -> tuple[Choice, ...]:
    return read_choices(**answer.fields)


def _described(tried: Sequence[tuple[Answer, Problem]], kind: str) -> tuple[Answer, ...]:
    """Each with the first rows in which it differs from another. Of equal ones, the first stays."""
    problems = [problem for _, problem in tried]
    tried = [each for n, each in enumerate(tried) if each[1] not in problems[:n]]
    tables = [_table(problem, kind) for _, problem in tried]
    common = set(tables[0][1]).intersection(*(rows for _, rows in tables))
    return tuple(
        replace(answer, counts=_counts(problem), sample=_sample(header, rows, common))
        for (answer, problem), (header, rows) in zip(tried, tables, strict=True)
    )


def _counts(problem: Problem) -> dict[str, int]:
    return {
        "students": len(problem.students),
        "exams": len(problem.exams),
        "enrolments": sum(problem.exam_sizes),
        "rooms": len(problem.rooms),
        "periods": len(problem.periods),
    }


def _table(problem: Problem, kind: str) -> tuple[tuple[str, ...], Rows]:
    if kind in ("enrolments", "cohorts"):
        names = [exam.name for exam in problem.exams]
        rows: Rows = [
            (each.name, "; ".join(names[n] for n in each.exams)) for each in problem.students
        ]
        return ("student", "exams"), rows
    if kind not in TABLE_KINDS:
        return (), []
    table = TABLE_KINDS[kind]
    return table.header, [tuple(map(as_text, row)) for row in table.rows(problem)]


def _sample(header: Sequence[str], rows: Rows, common: set[tuple[str, ...]]) -> Rows:
    shown = ([row for row in rows if row not in common] or rows)[:ROWS_SHOWN]
    filled = [n for n in range(len(header)) if any(row[n] not in ("", "0") for row in shown)]
    return [tuple(row[n][:LONGEST_CELL] for n in filled) for row in (header, *shown) if shown]
