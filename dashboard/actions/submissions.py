"""Starting runs and batches from what a form or the API asked for. All is stored, or nothing."""

import logging
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

from dashboard.actions.loaded import loaded_of
from dashboard.actions.timetable_view import view_of
from dashboard.web.context import db, me, services
from solver import InputError, Settings
from solver.errors import Findings, quoted, some_of
from solver.limits import MOST_COUNT, MOST_SECONDS
from solver.read.cells.values import whole_number
from solver.read.options import as_assignments, read_weights, with_weights
from solver.revision.origins import carried_over
from solver.search.engine import check_engine
from solver.search.settings import is_given
from solver.shortest_season import check_shortenable
from store.db.clock import read_clock
from store.db.tables import Batch, Instance, Run
from store.people.access import LARGEST_ID, find_instance, find_version
from store.queue import deadlines
from store.queue.schedule import PRIORITY_NAMES, Schedule
from store.records import batches, instances, runs
from store.records.runs import Order

log = logging.getLogger("examplan.dashboard")

MOST_RUNS_IN_A_BATCH = 1000
SETTINGS_FIELDS = ("engine", "time", "iterations", "seed", "parameters", "jobs")
SCHEDULE_FIELDS = ("priority", "start_at", "finish_by", "night")

Asked = Mapping[str, Any]


def submit_run(instance_id: int, asked: Asked, replaces_draft: int | None = None) -> Run:
    instance = find_instance(db(), me(), instance_id, to_change=True)
    order = _order(asked, schedule_of(asked))
    _check_weights(instance, [order])
    order = replace(_with_origin(order, instance, asked), replaces_draft=replaces_draft)
    run = runs.add_run(db(), me(), instance, order)
    _commit([run])
    return run


def submit_batch(asked: Asked) -> Batch:
    ids = dict.fromkeys(asked.get("instances") or ())
    chosen = [find_instance(db(), me(), key, to_change=True) for key in ids]
    if not chosen:
        raise InputError("No problem is chosen. Choose at least one.")
    # Seeds vary slowest, so that a batch that is stopped early has tried everything once.
    axes = _seeds(asked.get("seeds")), asked.get("engines") or [None], asked.get("variants") or [{}]
    jobs = Settings.parse(jobs=asked.get("jobs")).jobs
    if (size := jobs * math.prod(map(len, (chosen, *axes)))) > MOST_RUNS_IN_A_BATCH:
        counted = "runs" if jobs == 1 else "jobs"
        raise InputError(
            f"That makes {size:,} {counted}, and a batch holds {MOST_RUNS_IN_A_BATCH:,}. Split it."
        )
    schedule = schedule_of(asked)
    deadlines.check_reachable(db(), schedule, size)
    orders = [
        _order({**asked, "seed": seed, "engine": engine, "weights": weights}, schedule)
        for seed, engine, weights in product(*axes)
    ]
    for instance in chosen:
        _check_weights(instance, orders)
    if asked.get("email"):
        _check_mail()
    name = (asked.get("name") or "").strip() or some_of(
        dict.fromkeys(instances.without_revision(each.name) for each in chosen), most=2
    )
    batch = batches.add_batch(db(), me(), name, wants_mail=bool(asked.get("email")))
    _commit([runs.add_run(db(), me(), each, order, batch) for order in orders for each in chosen])
    return batch


def as_asked(run: Run) -> dict[str, Any]:
    """What would start the same run again, now."""
    seconds = run.seconds_limit and f"{run.seconds_limit:.3f}".rstrip("0").rstrip(".") + "s"
    return {
        "engine": run.engine,
        "time": seconds,
        "iterations": run.iterations_limit,
        "seed": run.seed,
        "jobs": run.jobs,
        "parameters": as_assignments(run.parameters),
        "weights": as_assignments(run.weights),
        "priority": PRIORITY_NAMES[run.priority],
        "night": run.at_night,
        "origin": run.origin_id,
        "move_cost": run.move_cost,
        "min_periods": run.min_periods,
    }


def schedule_of(asked: Asked) -> Schedule:
    given = {name: asked[name] for name in SCHEDULE_FIELDS if is_given(asked.get(name))}
    return Schedule.parse(services().config.hours, read_clock(db()), **given)


def _order(asked: Asked, schedule: Schedule) -> Order:
    settings = Settings.parse(*map(asked.get, SETTINGS_FIELDS))
    if schedule.finish_by and not is_given(asked.get("time")):
        settings = replace(settings, seconds=MOST_SECONDS)
    weights = asked.get("weights") or {}
    if not isinstance(weights, str | Mapping):
        raise InputError(f'The weights are {quoted(weights)}. Write them as "wishes=2 seats=50".')
    return Order(
        settings, schedule, read_weights(weights), min_periods=bool(asked.get("min_periods"))
    )


def _with_origin(order: Order, instance: Instance, asked: Asked) -> Order:
    if not is_given(asked.get("origin")):
        if is_given(asked.get("move_cost")):
            raise InputError(
                'A cost of moves needs a version to start from. Give its id as "origin".'
            )
        return order
    if order.min_periods:
        raise InputError(
            "A search for the shortest season cannot start from a version or keep pins. "
            "Leave out the origin or lift the pins, or start a what-if."
        )
    key = whole_number(asked["origin"], "The version", 1, LARGEST_ID)
    old = view_of(find_version(db(), me(), key))
    pins, problem = [old.problem.exams[exam].name for exam in old.pins], loaded_of(instance).problem
    check_engine(problem, order.settings.engine, has_origin=True)
    origin = carried_over(old.problem, old.timetable, problem, pins, asked.get("move_cost"))
    return replace(order, origin=origin, origin_id=key)


def _seeds(value: object) -> Sequence[int]:
    """A list of seeds, or how many."""
    if isinstance(value, list):
        return list(dict.fromkeys(whole_number(s, "A seed", 0, MOST_COUNT) for s in value)) or [0]
    count = value if is_given(value) else 1
    return range(whole_number(count, "The number of seeds", 1, MOST_RUNS_IN_A_BATCH))


def _check_weights(instance: Instance, orders: Sequence[Order]) -> None:
    """And that each engine can honour the rules under them."""
    variants = {(tuple(order.weights.items()), order.settings.engine) for order in orders}
    if variants - {((), "auto")} or orders[0].min_periods:
        problem, findings = instances.problem_of(db(), instance.id), Findings()
        for weights, engine in variants:
            with findings.at(instance.name):
                check_engine(weighted := with_weights(problem, dict(weights)), engine)
                if orders[0].min_periods:
                    check_shortenable(weighted)
        findings.raise_faults()


def _check_mail() -> None:
    if not services().config.smtp_url:
        raise InputError("This server sends no e-mail. Ask for EXAMPLAN_SMTP_URL to be set.")
    if not me().email:
        raise InputError("You have no e-mail address here. Add one on the Account page.")


def _commit(added: Sequence[Run]) -> None:
    if added[0].finish_by:
        deadlines.share_out_time(db(), services().config.hours)
        db().expire_all()
    db().commit()
    for run in added:
        log.info("run=%d is submitted by %s", run.id, me().name)
