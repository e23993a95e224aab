"""Storing problems and reading them back."""

import re
from dataclasses import asdict
from typing import Any

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from solver import Problem, inspect_problem
from solver.storage.problem import dump_problem, load_problem
from store.db.tables import Instance, Publication, Run, StoredProblem, User, Version, WhatIf
from store.errors import ConflictError
from store.names import LONGEST_NAME, tidy_name
from store.people.access import is_related
from store.records.runs import drop_empty_batches

REVISION = ", revision "


def add_instance(session: Session, owner: User, problem: Problem, name: str = "") -> Instance:
    # The slow parts come first, so that they do not hold SQLite's write lock.
    summary, data = summarise(problem), dump_problem(problem)
    instance = Instance(owner_id=owner.id, name=tidy_name(name or problem.name), summary=summary)
    session.add(instance)
    session.flush()
    session.add(StoredProblem(instance_id=instance.id, data=data))
    return instance


def is_in_use(session: Session, instance: Instance) -> bool:
    """Whether the scores of any runs or versions rest on it."""
    resting = (
        select(table.id).where(table.instance_id == instance.id) for table in (Run, Version, WhatIf)
    )
    return any(session.scalar(query.limit(1)) for query in resting)


def replace_problem(session: Session, instance: Instance, problem: Problem) -> None:
    summary, data = summarise(problem), dump_problem(problem)
    instance.summary, session.get_one(StoredProblem, instance.id).data = summary, data


def revision_name(session: Session, relative: Instance, name: str) -> str:
    """With the next number in that instance's family."""
    names = session.scalars(select(Instance.name).where(is_related(relative)))
    endings = (each.rpartition(REVISION)[2] for each in names if REVISION in each)
    serial = 1 + max((int(ending) for ending in endings if ending.isdecimal()), default=1)
    return f"{without_revision(name)[: LONGEST_NAME - 20]}{REVISION}{serial}"


def without_revision(name: str) -> str:
    return re.sub(rf"{REVISION}\d+$", "", name)


def problem_of(session: Session, instance_id: int) -> Problem:
    return load_problem(session.get_one(StoredProblem, instance_id).data)


def delete_instance(session: Session, instance: Instance) -> None:
    """With its enrolments, runs, checkpoints and versions."""
    published = (
        select(Publication.version_id).join(Version).where(Version.instance_id == instance.id)
    )
    if version_id := session.scalar(published.limit(1)):
        raise ConflictError(f"Its version {version_id} is published. Withdraw that first.")
    session.execute(delete(Instance).where(Instance.id == instance.id))
    drop_empty_batches(session)


def summarise(problem: Problem) -> dict[str, Any]:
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
        "time_zone": problem.time_zone,
        "largest_exams": [(exam.name, size) for exam, size in largest],
    }
