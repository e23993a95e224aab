"""The one way in which a season's data changes: plan, check for conflicts, and write an entry."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field

from dashboard.actions.loaded import SeasonState, current_problem, forget_state, remember, state_of
from dashboard.web.context import db, me
from solver import InputError
from solver.errors import counted
from solver.season.data import SCHEMAS, Edit, Key
from solver.season.draft import Verdict
from solver.season.merging import cells_touched
from solver.season.sentences import TableCount, count_by_table, describe_edit, describe_edits
from solver.season.to_problem import Built
from store.db.tables import HistoryEntry, Season
from store.errors import ConflictError
from store.seasons import history
from store.seasons.drafts import draft_of
from store.seasons.history import EntryKind

Cell = tuple[str, Key, str]


@dataclass
class Plan:
    edits: Sequence[Edit]
    warnings: Sequence[str] = ()
    kind: EntryKind = EntryKind.EDIT
    summary: str = "{}"  # the edits, in words, take the place of the last braces
    details: dict[str, object] = field(default_factory=dict)
    check: Callable[[Built], None] = lambda _: None


@dataclass
class Outcome:
    """What a change does, or would do."""

    revision: int
    summary: str
    edits: Sequence[Edit]
    warnings: list[str]
    effect: list[str]  # on the draft
    needs_mending: bool
    entry: int | None = None  # its number in the history, if it changed anything

    @property
    def tables(self) -> list[TableCount]:
        return count_by_table(self.edits)


Planner = Callable[[SeasonState], Plan]


def preview(season: Season, planner: Planner, base: int | None = None) -> Outcome:
    return _prepare(season, planner, base)[2]


def record(season: Season, planner: Planner, base: int | None = None) -> Outcome:
    """`base` is the revision that the author saw. The caller commits."""
    # The slow part holds no lock, unless a colleague got in first and it must be done again.
    stamp, prepared = season.stamp, _prepare(season, planner, base)
    history.lock(db(), season)
    plan, after, outcome = prepared if season.stamp == stamp else _prepare(season, planner, base)
    if plan.edits:
        entry = history.add_entry(db(), season, me(), plan.kind, outcome.summary, **plan.details)
        history.attach_edits(db(), season, entry, plan.edits, after.data)
        forget_state(stamp)
        remember(season, after)
        outcome.entry = entry.number
    outcome.revision = season.revision
    return outcome


def _prepare(
    season: Season, planner: Planner, base: int | None
) -> tuple[Plan, SeasonState, Outcome]:
    if base is not None:
        check_base(season, base)
    before = state_of(season)
    plan = planner(before)
    if base is not None:
        check_untouched(season, base, cells_touched(plan.edits))
    after = before.with_edits(plan.edits) if plan.edits else before
    plan.check(after.built)
    if not after.built.problem.exams:
        raise InputError("That would leave the season no exam. Add the new ones first.")
    notes = [note.text for note in after.built.notes if note not in before.built.notes]
    effect, needs_mending = list[str](), False
    if version := draft_of(db(), season):
        earlier = current_problem(season).verdict_on(version)
        verdict = after.loaded.verdict_on(version) if plan.edits else earlier
        effect = _effect(earlier, verdict, _lapsed_rules(before, after))
        needs_mending = verdict.needs_mending
    summary = describe_edits(plan.edits).join(plan.summary.rsplit("{}", 1))
    warnings = list(dict.fromkeys((*plan.warnings, *notes)))
    return (
        plan,
        after,
        Outcome(season.revision, summary, plan.edits, warnings, effect, needs_mending),
    )


def _effect(earlier: Verdict, verdict: Verdict, causes: list[str]) -> list[str]:
    if earlier.needs_mending and not verdict.needs_mending:
        return [*causes, "The draft keeps every hard rule again."]
    return verdict.faults(earlier, causes)


def _lapsed_rules(before: SeasonState, after: SeasonState) -> list[str]:
    """A sentence on the hard rules that stay in their table, but no longer apply."""
    in_force = set(after.built.rule_ids)
    count = sum(
        rule.weight is None and key not in in_force and (key,) in after.data["rules"]
        for key, rule in zip(before.built.rule_ids, before.built.problem.rules, strict=False)
    )
    verb = "is" if count == 1 else "are"
    return [f"{counted(count, 'Must rule')} {verb} no longer in force."] if count else []


def check_base(season: Season, base: int) -> None:
    if not 0 <= base <= season.revision:
        raise InputError(
            f"The base is {base}, but the season is at revision {season.revision}. "
            "Read the season again, and give the revision that you saw."
        )


def check_untouched(season: Season, base: int, cells: Collection[Cell]) -> None:
    """Raises `ConflictError` if an entry after `base` has changed any of the cells."""
    if base < season.data_revision and (met := last_to_touch(season, base, cells)):
        raise ConflictError(
            f"{told(*met)} since you looked, so nothing was saved. "
            "Look at it again, and repeat your change if it is still needed."
        )


def last_to_touch(
    season: Season, after: int, cells: Collection[Cell]
) -> tuple[HistoryEntry, Edit] | None:
    for entry in reversed(db().scalars(history.with_edits(season, after)).all()):
        for edit in history.edits_of(entry):
            if any((edit.table, edit.key, column) in cells for column in edit.columns):
                return entry, edit
    return None


def told(entry: HistoryEntry, edit: Edit) -> str:
    return f"In entry {entry.number}, {entry.author.name} {describe_edit(edit)}"


def cells_of_rows(rows: Collection[tuple[str, Key]]) -> set[Cell]:
    return {(table, key, column) for table, key in rows for column in SCHEMAS[table].columns}
