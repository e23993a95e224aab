"""Keeping a what-if going: taking in the searches that have ended, and queueing the next.

It is one transaction, and loads no problem. So the scheduler does it, and may die at any moment.
"""

from collections.abc import Sequence
from dataclasses import asdict

from sqlalchemy import delete, func, select, update
from sqlalchemy.orm import Session

from solver import Settings
from solver.limits import MOST_COUNT
from solver.what_if.outcomes import Outcome, Start
from solver.what_if.planning import Order, next_orders
from solver.what_if.study import COST, PERIODS, SHORTEST, Question
from store.db.clock import read_clock
from store.db.database import changed
from store.db.tables import OPEN_STATES, Run, WhatIf, WhatIfQuestion
from store.queue.deadlines import LEAST_MARGIN
from store.queue.schedule import Schedule
from store.queue.workers import live_slots
from store.records import runs
from store.seasons import what_ifs
from store.seasons.what_ifs import Rows
from store.timing import PROOF_TIME_SECONDS

# Under a limit on iterations, searches go in rounds, so that their timing decides nothing.
ROUND = 8
# A search that a deadline left less than this share of its time cannot be compared with others.
WHOLE = 0.9


def due(session: Session) -> list[int]:
    """The open what-ifs that have a search to take in, or none under way."""
    own = select(Run.id).where(Run.what_if_id == WhatIf.id)
    is_due = own.where(Run.state.not_in(OPEN_STATES)).exists() | ~own.exists()
    return list(session.scalars(select(WhatIf.id).where(WhatIf.ended_at.is_(None), is_due)))


def advance(session: Session, what_if_id: int) -> None:
    still_open = update(WhatIf).where(WhatIf.id == what_if_id, WhatIf.ended_at.is_(None))
    if not changed(session, still_open.values(seed=WhatIf.seed)):  # one scheduler at a time
        return
    what_if = session.get_one(WhatIf, what_if_id, populate_existing=True)
    rows, slots = what_ifs.rows_of(session, what_if), max(1, live_slots(session))
    own = session.scalars(select(Run).where(Run.what_if_id == what_if.id).order_by(Run.id)).all()
    under_way = [run for run in own if run.state.is_open]
    for run in own:
        if not run.state.is_open:
            _take_in(what_if, rows, run, slots)
            session.execute(delete(Run).where(Run.id == run.id))
    now = read_clock(session)
    if what_if.search_iterations:
        wanted = 0 if under_way else ROUND
    else:
        wanted = slots + 1 - len(under_way)  # one waits, so that the what-if misses no turn
    busy, left = list(map(_order_of, under_way)), seconds_left(what_if, now)
    answers, share = what_ifs.answers_of(what_if, rows), progress_of(what_if, now)
    for order in next_orders(answers, busy, wanted, share):
        if _fits(what_if, [*busy, order], left, slots):
            _queue(session, what_if, rows, order)
            busy.append(order)
    if not busy:
        what_ifs.end(session, what_if.id)


def seconds_left(what_if: WhatIf, now: float) -> float | None:
    """The most that it will still search for."""
    limits = []
    if what_if.seconds_limit:
        limits.append(what_if.seconds_limit - what_if.seconds)
    if what_if.finish_by:
        limits.append(what_if.finish_by - max(now, what_if.start_at or 0) - LEAST_MARGIN)
    return max(0, min(limits)) if limits else None


def progress_of(what_if: WhatIf, now: float) -> float:
    """The share of its time that is spent."""
    if not what_if.is_open:
        return 1.0
    shares = [what_if.seconds / what_if.seconds_limit if what_if.seconds_limit else 0.0]
    if what_if.finish_by:
        begins = max(what_if.created_at, what_if.start_at or 0)
        shares.append((now - begins) / max(1, what_if.finish_by - begins))
    return min(1.0, max(shares))


def _fits(what_if: WhatIf, orders: Sequence[Order], left: float | None, slots: int) -> bool:
    if left is None:
        return True
    lengths = [order.length * (what_if.search_seconds or 0) for order in orders]
    return left > max(lengths[-1], sum(lengths) / slots)


def _order_of(run: Run) -> Order:
    assert run.trial
    return Order(Question.from_json(run.trial["question"]), Start(run.trial["start"]))


def _take_in(what_if: WhatIf, rows: Rows, run: Run, slots: int) -> None:
    # Loading and any proof count too, but not a long wait for the compiler.
    turn = (run.ended_at or 0) - (run.last_turn_at or 0)
    what_if.seconds += max(run.seconds, min(turn, run.seconds + PROOF_TIME_SECONDS)) / slots
    question, start = _order_of(run)
    if question not in rows or _was_cut_short(run):
        return
    row, failure = rows[question], Outcome(start, failure=run.error or "")
    row.outcomes = [*row.outcomes, run.outcome or asdict(failure)]
    what_if.searches += 1
    if figures := run.outcome and run.outcome["figures"]:
        ranked_by = (PERIODS, COST) if question == SHORTEST else (COST,)
        best = row.figures
        if not best or [figures[key] for key in ranked_by] < [best[key] for key in ranked_by]:
            row.timetable, row.figures = run.timetable, figures


def _was_cut_short(run: Run) -> bool:
    if run.seconds_limit is None or run.seconds < run.seconds_limit:
        return False
    return run.seconds_asked is None or run.seconds < WHOLE * run.seconds_asked


def _queue(session: Session, what_if: WhatIf, rows: Rows, order: Order) -> None:
    question, length = order.question, order.length
    if question not in rows:
        last = select(func.max(WhatIfQuestion.number))
        number = 1 + (session.scalar(last.where(WhatIfQuestion.what_if_id == what_if.id)) or 0)
        rows[question] = WhatIfQuestion(what_if_id=what_if.id, number=number, question=question)
        session.add(rows[question])
    seconds, iterations = what_if.search_seconds, what_if.search_iterations
    settings = Settings(
        seconds=seconds and seconds * length,
        iterations=iterations and min(MOST_COUNT, iterations * length),
        seed=what_if.seed,
    )
    schedule = Schedule(what_if.priority, what_if.start_at, what_if.finish_by, what_if.at_night)
    asked = runs.Order(settings, schedule, min_periods=question == SHORTEST)
    run = runs.add_run(session, what_if.owner, what_if.instance, asked)
    run.what_if_id, run.trial = what_if.id, order._asdict()
    what_if.seed = (what_if.seed + 1) % MOST_COUNT
