"""Storing a what-if, reading it back, and ending it."""

from collections.abc import Mapping, Sequence

from sqlalchemy import Select, delete, select, update
from sqlalchemy.orm import Session

from solver.season.data import Edit
from solver.season.draft import CarriedDraft
from solver.season.stored import dump_edits, load_edits
from solver.storage.timetable import timetable_from_json
from solver.what_if.answers import Answers
from solver.what_if.outcomes import Outcome
from solver.what_if.study import Kind, Question, Study
from solver.what_if.trials import Trial
from store.db.clock import Now
from store.db.database import changed
from store.db.tables import Instance, Run, Season, WhatIf, WhatIfQuestion
from store.errors import ConflictError
from store.seasons import history

Rows = dict[Question, WhatIfQuestion]


def add_what_if(
    session: Session, what_if: WhatIf, study: Study, own_edits: Mapping[str, Sequence[Edit]]
) -> None:
    """`own_edits` are those of the office's scenarios, by their ids."""
    what_if.study = study.as_json()
    session.add(what_if)
    session.flush()
    for number, question in enumerate(study.questions, start=1):
        row = WhatIfQuestion(what_if_id=what_if.id, number=number, question=question)
        if question.kind == Kind.SCENARIO:
            (key,) = question.subjects
            row.scenario_id, row.edits = int(key), dump_edits(own_edits[key])
        session.add(row)
    session.flush()


def what_ifs_of(season: Season) -> Select[WhatIf]:
    """Newest first."""
    own = select(WhatIf).join(Instance).where(Instance.season_id == season.id)
    return own.order_by(WhatIf.id.desc())


def rows_of(session: Session, what_if: WhatIf) -> Rows:
    query = select(WhatIfQuestion).where(WhatIfQuestion.what_if_id == what_if.id)
    rows = session.scalars(query.order_by(WhatIfQuestion.number))
    return {Question.from_json(row.question): row for row in rows}


def answers_of(what_if: WhatIf, rows: Rows) -> Answers:
    outcomes = {each: list(map(Outcome.from_json, row.outcomes)) for each, row in rows.items()}
    return Answers(Study.from_json(what_if.study), outcomes)


def trial_of(session: Session, what_if: WhatIf, row: WhatIfQuestion) -> Trial:
    snapshot, draft = what_if.instance, what_if.draft
    return Trial(
        history.data_at(session, snapshot.season, snapshot.season_revision or 1),
        Question.from_json(row.question),
        CarriedDraft(timetable_from_json(draft), tuple(draft["pins"])) if draft else None,
        load_edits(row.edits) if row.edits else (),
        what_if.time_zone,
    )


def end(session: Session, what_if_id: int, **how: object) -> bool:
    """Its answers stay. False if it had ended already."""
    still_open = update(WhatIf).where(WhatIf.id == what_if_id, WhatIf.ended_at.is_(None))
    was_open = bool(changed(session, still_open.values(ended_at=Now(), **how)))
    session.execute(delete(Run).where(Run.what_if_id == what_if_id))
    return was_open


def cancel(session: Session, what_if: WhatIf) -> None:
    end(session, what_if.id, is_cancelled=True)
    session.refresh(what_if)
    if not what_if.is_cancelled:
        raise ConflictError(f"What-if {what_if.id} has ended already. Start another, or delete it.")


def delete_what_if(session: Session, what_if: WhatIf) -> None:
    end(session, what_if.id)
    session.execute(delete(WhatIf).where(WhatIf.id == what_if.id))
