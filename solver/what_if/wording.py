"""One question and its answer, in words."""

from collections.abc import Iterable, Iterator
from math import ceil, inf

from solver.errors import some_of
from solver.rules.hardships import AVOIDABLE
from solver.what_if.answers import Answer, Answers, Verdict
from solver.what_if.noise import Difference
from solver.what_if.study import (
    BASELINE,
    BREACHES,
    COST,
    DAYS_RUNNING,
    HARD_DAY,
    OPEN_ROOMS,
    Kind,
    Question,
    Study,
)

# What follows "students have".
HAVING = {HARD_DAY: "a hard day", DAYS_RUNNING: "exams on two days running"}
HAVING |= {"clash": "two exams at once"} | {key: each.words for key, each in AVOIDABLE.items()}
AIMS = {
    HARD_DAY: "More rest, with more rooms open",
    OPEN_ROOMS: "Fewer rooms open",
    DAYS_RUNNING: "More free days between exams",
    "back_to_back": "Fewer exams back to back",
    "two_in_a_day": "Fewer days with two exams",
    "three_in_24_hours": "Fewer cases of three exams in 24 hours",
    "evening_then_morning": "Fewer mornings after an evening exam",
}
MOST_NAMED, MOST_REASONS = 3, 8


def about(amount: float, margin: float = inf) -> str:
    """In round figures, as long as rounding adds little to its margin of error."""
    exact, size = abs(amount), float(f"{abs(amount):.2g}")
    roundest = round(size) if size < 20 else 5 * round(size / 5)
    near = (each for each in (roundest, 5 * round(exact / 5)) if abs(each - exact) <= margin / 4)
    return f"{max(1, next(near, round(exact))):,}"


def all_of(names: Iterable[str], joiner: str = "and") -> str:
    """With semicolons, if a name has a comma."""
    *some, last = listed = list(names)
    if any("," in name for name in listed):
        return f"{'; '.join(some)}; {joiner} {last}" if some else last
    return f"{', '.join(some)} {joiner} {last}" if some else last


def searches(count: int) -> str:
    return "1 search" if count == 1 else f"{count:,} searches"


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def title_of(study: Study, question: Question) -> str:
    match question.kind:
        case Kind.BASELINE:
            return "The season as it stands"
        case Kind.SHORTEST:
            return "The shortest season"
        case Kind.SHORTER:
            return capital(shorter_words(study, question.periods))
        case Kind.LONGER:
            return f"A day longer, with {study.added_day}" if study.added_day else "A period longer"
        case Kind.RULES:
            return f"Without {rules_words(study, question)}"
        case Kind.ROOMS:
            rooms = "room" if len(question.subjects) == 1 else "rooms"
            return f"Without the {rooms} {all_of(question.subjects)}"
        case Kind.TRADE_OFF:
            return AIMS.get(question.target, f"Fewer students with {question.target}")
        case Kind.SCENARIO:
            return study.scenarios[question.subjects[0]].name


def shorter_words(study: Study, periods: int) -> str:
    """Such as "a day shorter, ending on Thu 20 Dec"."""
    days, kept = study.days, study.days[:periods]
    if days[0] and days[periods] != kept[-1]:
        fewer = len({*days}) - len({*kept})
        return f"{'a day' if fewer == 1 else f'{fewer} days'} shorter, ending on {kept[-1]}"
    fewer, last = len(days) - periods, study.periods[periods - 1]
    return f"{'a period' if fewer == 1 else f'{fewer} periods'} shorter, ending with {last}"


def rules_words(study: Study, question: Question) -> str:
    first, *rest = rules = [study.rules[key] for key in question.subjects]
    noun, nouns = ("rule", "rules") if first.weight is None else ("wish", "wishes")
    if not rest:
        return f"the {noun} “{first.sentence}”"
    if question in study.questions:
        whose = " for named students" if first.names_students else ""
        every = "both" if len(rules) == 2 else f"all {len(rules):,}"
        return f"{every} “{first.title}” {nouns}{whose}"
    names = some_of(dict.fromkeys(each.exams or "all exams" for each in rules), MOST_NAMED)
    return f"{len(rules):,} of the “{first.title}” {nouns} ({names})"


def sentences_of(answers: Answers, answer: Answer, *, is_open: bool) -> list[str]:
    match answer.verdict:
        case Verdict.WAITING:
            return ["Not searched yet." if is_open else "It was not searched before the end."]
        case Verdict.IMPOSSIBLE:
            return _impossible(answers, answer)
        case Verdict.FAILED:
            return ["It could not be searched.", *answer.reasons]
        case Verdict.NOT_FOUND:
            return [
                f"No timetable that keeps the hard rules was found in {searches(answer.searches)}, "
                "though one may exist."
            ]
        case Verdict.POSSIBLE:
            return ["A timetable that keeps the hard rules was found."]
    return [*_effects(answers, answer), *_caveats(answers.study, answer)]


def _impossible(answers: Answers, answer: Answer) -> list[str]:
    baseline, reasons = answers[BASELINE], answer.reasons
    if answer is not baseline and baseline.verdict == Verdict.IMPOSSIBLE:
        verdict = "Even with this change, it is proved that no timetable exists."
        reasons = () if reasons == baseline.reasons else reasons
    else:
        verdict = "It is proved that no timetable exists."
    rest = ["There is more, which is not shown here."] if reasons[MOST_REASONS:] else []
    return [verdict, *reasons[:MOST_REASONS], *rest]


def change_words(figure: str, difference: Difference, others: str = "") -> str:
    """Of a real difference. With no capital and no full stop."""
    amount = about(difference.change, difference.margin)
    way = "more" if difference.change > 0 else "fewer"
    is_one = amount == "1"
    if figure == OPEN_ROOMS:
        return f"rooms are opened about {amount} {way} time{'' if is_one else 's'}"
    if figure == BREACHES:
        return f"the rule is broken about {amount} {way} time{'' if is_one else 's'}"
    students = "student has" if is_one else "students have"
    return f"about {amount} {way} {others}{students} {HAVING[figure]}"


def main_effect(answers: Answers, answer: Answer) -> str:
    """On the figure that settles it. With no capital and no full stop."""
    figure, in_doubt = answer.question.target, f"still in doubt after {searches(answer.searches)}"
    if not (difference := answer.differences.get(figure)):
        return in_doubt
    if difference.is_real:
        others = "other " if answers.is_of_others(answer.question) else ""
        return change_words(figure, difference, others)
    most, what = ceil(difference.at_most), "how often rooms are opened"
    if figure != OPEN_ROOMS:
        what = f"how many students have {HAVING[figure]}"
    if answer.is_settled:
        return f"no difference that we can measure in {what} (at most {most:,} either way)"
    if difference.at_most <= answers.negligible(figure, difference.baseline):
        return in_doubt  # for another reason than this figure's margin
    return f"still in doubt for {what} (up to {most:,} either way)"


def real_effects(answers: Answers, answer: Answer) -> Iterator[str]:
    """That on its own figure first. Hard days are not told twice if one hardship makes them up."""
    target = answer.question.target
    if answer.change(target):
        yield main_effect(answers, answer)
    repeated, total = set(), answer.differences.get(HARD_DAY)
    for hardship in answers.study.hardships if total and total.is_real else ():
        change = answer.change(hardship)
        if total and change and abs(change - total.change) <= total.margin:
            repeated.add(hardship if target == HARD_DAY else HARD_DAY)
    for figure, difference in answer.differences.items():
        if difference.is_real and figure not in (target, COST, *repeated):
            yield change_words(figure, difference)


def _effects(answers: Answers, answer: Answer) -> Iterator[str]:
    effects, figure = list(real_effects(answers, answer)), answer.question.target
    if is_real := bool(answer.change(figure)):
        margin = about(answer.differences[figure].margin)
        yield f"{capital(effects.pop(0))}, give or take {margin}."
    yield from (f"{capital(effect)}." for effect in effects)
    if (change := answer.change(COST)) and not (is_real or answer.change(DAYS_RUNNING)):
        way, usual = "worse" if change > 0 else "better", answer.differences[COST].baseline
        amount = f"about {about(100 * change / usual)}% " if usual else ""
        yield f"On the season's other priorities taken together, the timetable is {amount}{way}."
    if not is_real:
        main = main_effect(answers, answer)
        yield f"{capital(main)}."


def _caveats(study: Study, answer: Answer) -> Iterator[str]:
    if answer.found < answer.searches:
        yield f"Only {answer.found} of {searches(answer.searches)} kept the hard rules."
    if answer.question.kind not in (Kind.RULES, Kind.SCENARIO) and answer.dropped:
        lapsed = (f"“{study.rules[key].sentence}”" for key in answer.dropped)
        yield f"This would no longer apply: {some_of(lapsed, MOST_NAMED)}."
