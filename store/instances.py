"""Storing problems and reading them back."""

from dataclasses import asdict
from typing import Any

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from solver import Problem, inspect_problem
from solver.formats.stored_problem import dump_problem, load_problem
from solver.formats.timetable_files import FORMATS
from store.runs import drop_empty_batches
from store.tables import Instance, Run, StoredProblem, User

LONGEST_NAME = 120
REVISION = ", revision "


def add_instance(session: Session, owner: User, problem: Problem, name: str = "") -> Instance:
    # The slow parts come first, so that they do not hold SQLite's write lock.
    summary, data = _summarise(problem), dump_problem(problem)
    instance = Instance(owner_id=owner.id, name=tidy_name(name or problem.name), summary=summary)
    session.add(instance)
    session.flush()
    session.add(StoredProblem(instance_id=instance.id, data=data))
    return instance


def revise_instance(session: Session, instance: Instance, problem: Problem) -> Instance:
    """In place if it has no runs. Else a copy, as their scores and checkpoints rest on it."""
    if session.scalar(select(Run.id).where(Run.instance_id == instance.id).limit(1)):
        stem, _, serial = instance.name.rpartition(REVISION)
        stem, number = (stem, int(serial)) if stem and serial.isdecimal() else (instance.name, 1)
        name = f"{stem[: LONGEST_NAME - 20]}{REVISION}{number + 1}"
        return add_instance(session, instance.owner, problem, name)
    summary, data = _summarise(problem), dump_problem(problem)
    instance.summary, session.get_one(StoredProblem, instance.id).data = summary, data
    return instance


def problem_of(session: Session, instance_id: int) -> Problem:
    return load_problem(session.get_one(StoredProblem, instance_id).data)


def delete_instance(session: Session, instance: Instance) -> None:
    """With its enrolments, runs and checkpoints."""
    session.execute(delete(Instance).where(Instance.id == instance.id))
    drop_empty_batches(session)


def tidy_name(text: str) -> str:
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return " ".join(printable.split())[:LONGEST_NAME] or "Untitled"


def _summarise(problem: Problem) -> dict[str, Any]:
    limits = [seats for seats in problem.period_seats if seats is not None]
    starts = [period.start for period in problem.periods if period.start]
    sizes = zip(problem.exams, problem.exam_sizes, strict=True)
    largest = sorted(sizes, key=lambda pair: -pair[1])[:5]
    return asdict(inspect_problem(problem)) | {
        "wishes": sum(rule.weight is not None for rule in problem.rules),
        "seats": [min(limits), max(limits)] if limits else None,
        "dates": [starts[0].date().isoformat(), starts[-1].date().isoformat()] if starts else None,
        "weights": asdict(problem.weights),
        "room_seats": sum(room.seats for room in problem.rooms),
        "formats": [ending[1:] for ending, form in FORMATS.items() if not form.hindrance(problem)],
        "time_zone": problem.time_zone,
        "largest_exams": [(exam.name, size) for exam, size in largest],
    }
