"""Which search to make next: every question a few times, and then those that are in doubt."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from solver.what_if.answers import LEAST_TO_COMPARE, LEAST_TO_SETTLE, Answers, Verdict
from solver.what_if.outcomes import Start
from solver.what_if.study import BASELINE, SHORTEST, Kind, Question, Study, first_periods_only

# A search gets such a share of the time that each first question could have so many.
SEARCHES_EACH = 8
LEAST_SECONDS, MOST_SECONDS = 1.0, 900.0
# A small season has its answers in minutes, though it is given the night.
AMPLE_SECONDS, AMPLE_SECONDS_A_PAIR = 5.0, 0.002
MOST_SEARCHES, MOST_FRUITLESS, MOST_FOR_SHORTEST = 20, 4, 2
# Every comparison rests on the baseline, so it gets this many searches for each of another's.
BASELINE_SHARE = 3
SHORTEST_LENGTH = 3
# Rooms beyond the least used so many wait until the other questions have had their searches.
FIRST_ROOMS = 12
MOST_PARTS = 4
# No group of rules is split after this share of the time, as its parts would stay in doubt.
LAST_SPLIT = 0.85


class Order(NamedTuple):
    question: Question
    start: Start

    @property
    def length(self) -> int:
        """In usual searches."""
        return SHORTEST_LENGTH if self.question == SHORTEST else 1


def search_seconds(study: Study, exams: int, seconds: float) -> float:
    """The length of every search, if all the workers together have so many seconds."""
    ample = min(MOST_SECONDS, max(AMPLE_SECONDS, exams**2 * AMPLE_SECONDS_A_PAIR))
    return min(ample, max(LEAST_SECONDS, seconds / (SEARCHES_EACH * _size(study))))


def least_seconds(study: Study, workers: int) -> float:
    """For every first question to be searched often enough to show a difference."""
    return LEAST_SECONDS * max(LEAST_TO_COMPARE * _size(study) / workers, 10)


def _size(study: Study) -> int:
    return len(study.questions) - len(_later_rooms(study)) + 2 * BASELINE_SHARE


def next_orders(
    answers: Answers, under_way: Sequence[Order], count: int, share_spent: float = 0
) -> list[Order]:
    """At most `count`. With none, and none under way, nothing is left in doubt."""
    planned, orders = Counter(under_way), list[Order]()
    trying_starts = list(_trying_starts(answers))
    questions = [] if trying_starts else list(_open_questions(answers, share_spent))
    for _ in range(count):
        wanted = [(planned[order], order) for order, lack in trying_starts if planned[order] < lack]
        ranked: Sequence[tuple[float, Order]] = wanted or list(_ranked(answers, questions, planned))
        if not ranked:
            break
        orders.append(min(ranked, key=lambda pair: pair[0])[1])
        planned[orders[-1]] += 1
    return orders


def _trying_starts(answers: Answers) -> Iterator[tuple[Order, int]]:
    """The baseline comes first, afresh and from the draft, to tell where the others start."""
    if answers[BASELINE].verdict != Verdict.IMPOSSIBLE:
        for start in (Start.AFRESH, Start.DRAFT)[: 1 if answers.study.draft is None else 2]:
            if (lack := LEAST_TO_SETTLE - len(answers.searches(BASELINE, start))) > 0:
                yield Order(BASELINE, start), lack


def _open_questions(answers: Answers, share_spent: float) -> Iterator[Question]:
    questions = [*answers.outcomes, *_shortest(answers), *_rooms_together(answers)]
    if share_spent < LAST_SPLIT:
        for answer in answers.of_kind(Kind.RULES):
            if answer.verdict in (Verdict.BETTER, Verdict.POSSIBLE):
                questions += parts_of(answers.study, answer.question)
    for question in dict.fromkeys(questions):
        if not (question == BASELINE or answers[question].is_settled or answers.is_moot(question)):
            yield question


def _ranked(
    answers: Answers, questions: Sequence[Question], planned: Counter[Order]
) -> Iterator[tuple[float, Order]]:
    """The lowest rank is next. It is the number of searches so far, more for what can wait."""
    later, compared = _later_rooms(answers.study), set()
    for question in questions:
        answer = answers[question]
        order = Order(question, _start(answers, question))
        searches = answer.searches + planned[order]
        if answer.differences:
            compared.add(answer.start)
        if searches >= _most_searches(answers, question):
            continue
        rank = searches * order.length + (2 * LEAST_TO_SETTLE if question in later else 0)
        is_part = question.kind == Kind.RULES and question not in answers.study.questions
        if is_part and searches >= LEAST_TO_COMPARE:
            rank += 1  # a dear part has shown by now, and the others can wait
        yield rank + (LEAST_TO_SETTLE if answer.verdict == Verdict.NOT_FOUND else 0), order
    for start in sorted(compared):
        searches = len(answers.searches(BASELINE, start)) + planned[Order(BASELINE, start)]
        if searches < BASELINE_SHARE * MOST_SEARCHES:
            yield (searches - 1) / BASELINE_SHARE, Order(BASELINE, start)


def _most_searches(answers: Answers, question: Question) -> int:
    """With those under way, so that a first result is not waited for many times over."""
    answer = answers[question]
    if question == SHORTEST:
        is_least = answers.shortest_found == answers.study.least_periods
        return 0 if is_least else min(MOST_FOR_SHORTEST, answer.searches + 1)
    if answer.found:
        return min(MOST_SEARCHES, answer.searches + LEAST_TO_SETTLE)
    if _start(answers, question) == Start.SHORTEST:
        return MOST_FRUITLESS + 1
    return MOST_FRUITLESS if answer.searches else LEAST_TO_SETTLE


def _start(answers: Answers, question: Question) -> Start:
    answer = answers[question]
    if question.kind == Kind.SHORTER and answer.start == Start.AFRESH:
        fewest = answers.shortest_found
        # Only if it must, since that timetable gives it a lead over the baseline.
        if fewest and fewest <= question.periods and answer.found < answer.searches:
            return Start.SHORTEST
    return answer.start


def _later_rooms(study: Study) -> set[Question]:
    return set([each for each in study.questions if each.kind == Kind.ROOMS][FIRST_ROOMS:])


def _shortest(answers: Answers) -> Iterator[Question]:
    if (fewest := answers.shortest_found) and fewest < len(answers.study.periods):
        yield first_periods_only(fewest)


def parts_of(study: Study, group: Question) -> list[Question]:
    """Of about equal reach, so that a rule on a large exam soon stands alone."""
    keys = sorted(group.subjects, key=lambda key: -study.rules[key].reach)
    if len(keys) <= MOST_PARTS:
        return [Question(Kind.RULES, (key,)) for key in keys if len(keys) > 1]
    parts = []
    for left in range(MOST_PARTS, 1, -1):
        share, size = sum(study.rules[key].reach for key in keys) / left, 1
        while size <= len(keys) - left and (
            sum(study.rules[key].reach for key in keys[: size + 1]) <= share
        ):
            size += 1
        parts.append(keys[:size])
        keys = keys[size:]
    return [Question(Kind.RULES, tuple(part)) for part in (*parts, keys)]


def _rooms_together(answers: Answers) -> Iterator[Question]:
    """Rooms that can each go may not all go at once. It halves its way to the most that can."""
    study, later = answers.study, _later_rooms(answers.study)
    singles = [answers[each] for each in study.questions if each.kind == Kind.ROOMS]
    first = (each for each in singles if each.question not in later)
    if not all(each.is_settled or each.searches >= LEAST_TO_SETTLE for each in first):
        return
    spare = tuple(
        each.question.subjects[0]
        for each in singles
        if each.does_no_harm or (each.verdict == Verdict.DOUBT and each.found >= LEAST_TO_SETTLE)
    )
    low, high = 1, min(len(spare), len(study.rooms) - 1)
    size = high
    while low < size:
        answer = answers[question := Question(Kind.ROOMS, spare[:size])]
        yield question
        if answer.does_no_harm:
            low = size
        elif answer.is_settled or answer.searches >= LEAST_TO_SETTLE:
            high = size - 1
        else:
            return
        size = (low + high + 1) // 2
