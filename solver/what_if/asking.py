"""Which questions to ask of a season."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping

from solver.diagnosis.obstacles import Diagnosis
from solver.errors import InputError, either_of, quoted
from solver.export.listing import period_label, short_day_label
from solver.limits import MOST_PERIODS
from solver.model.problem import Problem
from solver.model.rules import Rule
from solver.model.timetable import Timetable
from solver.rules.limits import LimitRule
from solver.rules.registry import kind_of
from solver.scoring.report import hardships_told, report
from solver.scoring.score import score
from solver.season.data import SCHEMAS, SeasonData
from solver.season.rule_sentences import rule_sentence
from solver.season.to_problem import Built
from solver.what_if.changes import added_day, is_for_everyone, last_day
from solver.what_if.outcomes import figures_of
from solver.what_if.study import (
    BASELINE,
    COST,
    DAYS_RUNNING,
    HARD_DAY,
    OPEN_ROOMS,
    SHORTEST,
    Kind,
    Question,
    RuleFacts,
    ScenarioFacts,
    Study,
    first_periods_only,
)

TOPICS = {
    "length": "The season's length",
    "rules": "What the rules cost",
    "rooms": "Rooms that are not needed",
    "trade-offs": "Trade-offs",
}
# With no more rules than this, each is asked about by itself.
MOST_UNGROUPED = 6
FIXED = "Fixed to one period"


def make_study(
    data: SeasonData,
    built: Built,
    draft: Timetable | None = None,
    topics: Collection[str] = TOPICS,
    scenarios: Mapping[str, ScenarioFacts] | None = None,
) -> Study:
    for topic in topics:
        if topic not in TOPICS:
            raise InputError(f"There is no topic {quoted(topic)}. Use {either_of(TOPICS)}.")
    problem, scenarios = built.problem, scenarios or {}
    rules = dict(zip(built.rule_ids, problem.rules, strict=False))
    rooms, least = _least_used_first(problem, draft), Diagnosis(problem).least_periods
    by_topic = {
        "length": _lengths(problem, least),
        "rules": _rule_groups(problem, rules),
        "trade-offs": _trade_offs(problem),
        "rooms": (Question(Kind.ROOMS, (name,)) for name in rooms if len(rooms) > 1),
    }
    questions = [Question(Kind.SCENARIO, (key,)) for key in scenarios]
    questions += (each for topic, its in by_topic.items() if topic in topics for each in its)
    if not questions:
        raise InputError("That leaves nothing to ask of this season. Choose more topics.")
    hardships = hardships_told(problem)
    return Study(
        questions=(BASELINE, *questions),
        students=len(problem.students),
        hardships=tuple(
            k for k in hardships if k != "clash" or problem.weights.clashes is not None
        ),
        periods=tuple(period_label(problem, n) for n in range(len(problem.periods))),
        days=tuple(map(short_day_label, problem.periods)),
        added_day=short_day_label(added_day(problem.periods)[0]),
        least_periods=least,
        rules={key: _facts(data, problem, key, rule) for key, rule in rules.items()},
        rooms=rooms,
        scenarios=scenarios,
        draft=_figures(problem, draft) if draft else None,
    )


def _figures(problem: Problem, draft: Timetable) -> dict[str, int]:
    """It has none if it breaks hard rules."""
    if not (scored := score(problem, draft)).feasible:
        return {}
    return figures_of(problem, draft, report(problem, draft)) | {COST: scored.cost}


def _lengths(problem: Problem, least: int) -> Iterator[Question]:
    periods = problem.periods
    if fewer := len(periods) - len(last_day(periods)):
        yield first_periods_only(fewer)
    if len(periods) + len(added_day(periods)) <= MOST_PERIODS:
        yield Question(Kind.LONGER)
    if problem.weights.clashes is None and least < len(periods):
        yield SHORTEST


def _rule_groups(problem: Problem, rules: Mapping[str, Rule]) -> Iterator[Question]:
    groups = defaultdict(list)
    for key, rule in rules.items():
        is_limit = isinstance(kind_of(rule), LimitRule)
        if len(rules) <= MOST_UNGROUPED or (is_limit and is_for_everyone(problem, rule)):
            groups[key, False, False].append(key)
        else:
            groups[_title(rule), rule.weight is None, _names_students(problem, rule)].append(key)
    return (Question(Kind.RULES, tuple(keys)) for keys in groups.values())


def _title(rule: Rule) -> str:
    return FIXED if rule.kind == "only" and len(rule.periods) == 1 else kind_of(rule).title


def _names_students(problem: Problem, rule: Rule) -> bool:
    return isinstance(kind_of(rule), LimitRule) and 0 < len(rule.students) < len(problem.students)


def named_students(problem: Problem) -> frozenset[str]:
    """Those who have limits of their own, unless that leaves too few to be everyone else."""
    named = {n for rule in problem.rules if _names_students(problem, rule) for n in rule.students}
    if 2 * len(named) > len(problem.students):
        return frozenset()
    return frozenset(problem.students[student].name for student in named)


def _facts(data: SeasonData, problem: Problem, key: str, rule: Rule) -> RuleFacts:
    cells, exams = SCHEMAS["rules"].cells(data["rules"][key,]), problem.exams_under(rule)
    return RuleFacts(
        sentence=rule_sentence(cells, problem.periods),
        title=_title(rule),
        exams=(cells["students"] or cells["staff"] or cells["exams"]).partition(";")[0],
        weight=None if rule.weight is None else rule.weight * problem.weights.wishes,
        reach=sum(problem.exam_sizes[exam] for exam in exams),
        names_students=_names_students(problem, rule),
        counts_breaches=isinstance(kind_of(rule), LimitRule) and not rule.hardship,
    )


def _trade_offs(problem: Problem) -> Iterator[Question]:
    targets = hardships_told(problem)[1:]
    if problem.weights.spreads and problem.periods[0].day is not None:
        targets.append(DAYS_RUNNING)
    if len(problem.rooms) > 1:
        targets += [OPEN_ROOMS, HARD_DAY] if problem.weights.open_rooms else [OPEN_ROOMS]
    return (Question(Kind.TRADE_OFF, (target,)) for target in targets)


def _least_used_first(problem: Problem, draft: Timetable | None) -> dict[str, int]:
    seated = Counter[int]()
    for shares in draft.rooms if draft else ():
        seated.update(dict(shares))
    ranked = sorted(
        enumerate(problem.rooms), key=lambda it: (seated[it[0]], -it[1].penalty, it[1].seats)
    )
    return {room.name: room.seats for _, room in ranked}
