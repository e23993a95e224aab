"""Each question as edits to a season's tables."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta

from solver.limits import MOST_WEIGHT
from solver.model.calendar import Period
from solver.model.problem import Problem
from solver.model.rules import Rule
from solver.read.options import as_assignments, read_assignments
from solver.read.tables.settings import TABLE as SETTINGS
from solver.season import consequences
from solver.season.data import SCHEMAS, Edit, Editor, SeasonData
from solver.season.merging import apply_edits
from solver.season.to_problem import Built
from solver.what_if.study import DAYS_RUNNING, HARD_DAY, OPEN_ROOMS, Kind, Question

WORKING_DAYS = range(5)
# A trade-off multiplies the weight of its figure by this, and gives it at least the least.
STRESS, LEAST_STRESSED_WEIGHT = 5, 200
NOTE = "From a what-if"
CALENDAR_SETTINGS = ("periods", "week", "seats", "sessions")


def edits_of(question: Question, data: SeasonData, built: Built) -> list[Edit]:
    """Without their consequences. An office's own scenario brings its edits with it."""
    editor, problem = Editor(data), built.problem
    match question.kind:
        case Kind.SHORTER:
            _set_periods(editor, problem, problem.periods[: question.periods])
        case Kind.LONGER:
            _set_periods(editor, problem, (*problem.periods, *added_day(problem.periods)))
        case Kind.RULES | Kind.ROOMS:
            for subject in question.subjects:
                editor.remove(question.kind.value, (subject,))
        case Kind.TRADE_OFF if question.target == HARD_DAY:
            _weigh(editor, {OPEN_ROOMS: 0})
        case Kind.TRADE_OFF if question.target == OPEN_ROOMS:
            _weigh(editor, {OPEN_ROOMS: _stressed(problem.weights.open_rooms)})
        case Kind.TRADE_OFF if question.target == DAYS_RUNNING:
            spreads = problem.weights.spreads
            _weigh(editor, {name: min(MOST_WEIGHT, STRESS * weight) for name, weight in spreads})
        case Kind.TRADE_OFF:
            _avoid_strongly(editor, built, question.target)
    return editor.edits()


def apply_change(editor: Editor, edits: Sequence[Edit], seen: SeasonData) -> list[Edit]:
    """Edits that were made for the `seen` data. Returns those that meet a later change."""
    wordings, others = {row[1:] for row in editor.original["rules"].values()}, []
    for edit in edits:
        if edit.table != "rules" or edit.before or not edit.after:
            others.append(edit)
        elif edit.after[1:] not in wordings:
            editor.add_rule(edit.after)
    disputed = apply_edits(editor, others) + consequences.stranding_edits(editor)
    consequences.remove_orphaned_enrolments(editor)
    consequences.keep_enrolled_rows(editor)
    consequences.renumber(editor, lambda: seen.with_edits(edits))
    consequences.follow_periods(editor)
    return disputed


def last_day(periods: Sequence[Period]) -> list[Period]:
    """Where there are no days, the last period stands for one."""
    day = periods[-1].day
    return [periods[-1]] if day is None else [each for each in periods if each.day == day]


def added_day(periods: Sequence[Period]) -> list[Period]:
    """The next day of the week that has exams, with the periods of the latest full day."""
    if (last := periods[-1].day) is None:
        return [periods[-1]]
    days = [[p for p in periods if p.day == day] for day in dict.fromkeys(p.day for p in periods)]
    weekdays = {period.weekday for period in periods}
    if last - (periods[0].day or 0) < 6:
        weekdays.update(WORKING_DAYS)
    day = next(day for day in range(last + 1, last + 8) if day % 7 in weekdays)
    model = max(reversed([its for its in days if its[0].weekday == day % 7] or days), key=len)
    shift = timedelta(days=day - (model[0].day or 0))
    # It is no more welcome than the last day is.
    penalty = min(period.penalty for period in days[-1])
    return [
        replace(p, day=day, start=p.start and p.start + shift, penalty=max(p.penalty, penalty))
        for p in model
    ]


def is_for_everyone(problem: Problem, rule: Rule) -> bool:
    is_for_all = len(rule.students) in (0, len(problem.students))
    return is_for_all and len(problem.exams_under(rule)) == len(problem.exams)


def _set_periods(editor: Editor, problem: Problem, periods: Sequence[Period]) -> None:
    if not editor.original["periods"]:
        _set_counted_periods(editor, replace(problem, periods=tuple(periods)))
        return
    for key in sorted(editor.original["periods"])[len(periods) :]:
        editor.remove("periods", key)
    for period in periods[len(problem.periods) :]:
        assert period.start
        cells = {
            "date": date.isoformat(period.start),
            "start": f"{period.start:%H:%M}",
            "duration": str(period.minutes),
            "seats": "" if period.seats is None else str(period.seats),
            "penalty": str(period.penalty),
        }
        editor.put("periods", SCHEMAS["periods"].row(cells))


def _set_counted_periods(editor: Editor, wanted: Problem) -> None:
    settings = {str(name): str(value) for name, value in SETTINGS.rows(wanted)}
    for name in CALENDAR_SETTINGS:
        if name in settings:
            editor.put("settings", (name, settings[name]))
        else:
            editor.remove("settings", (name,))


def _stressed(weight: int) -> int:
    return min(MOST_WEIGHT, max(LEAST_STRESSED_WEIGHT, STRESS * weight))


def _weigh(editor: Editor, changes: Mapping[str, int]) -> None:
    _, stated = editor.get("settings", ("weights",)) or ("", "")
    weights = {**read_assignments(stated, "weight"), **changes}
    editor.put("settings", ("weights", as_assignments(weights)))


def _avoid_strongly(editor: Editor, built: Built, hardship: str) -> None:
    schema = SCHEMAS["rules"]
    for key, rule in zip(built.rule_ids, built.problem.rules, strict=False):
        if rule.hardship == hardship and rule.weight and is_for_everyone(built.problem, rule):
            row = editor.original["rules"][key,]
            editor.put("rules", schema.changed(row, {"weight": str(_stressed(rule.weight))}))
            return
    cells = {"rule": "avoid", "value": hardship.replace("_", " "), "note": NOTE}
    editor.add_rule(schema.row(cells | {"weight": str(LEAST_STRESSED_WEIGHT)}))
