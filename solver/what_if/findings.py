"""The morning's page: a few sentences, and every answer in its place."""

from collections.abc import Callable, Iterator
from functools import cached_property
from statistics import pstdev

from solver.errors import counted
from solver.scoring.report import HARDSHIPS
from solver.what_if.answers import Answer, Answers, Verdict
from solver.what_if.outcomes import Start
from solver.what_if.study import (
    BASELINE,
    COST,
    DAYS_RUNNING,
    HARD_DAY,
    OPEN_ROOMS,
    SHORTEST,
    Kind,
    Question,
)
from solver.what_if.wording import (
    HAVING,
    about,
    all_of,
    capital,
    main_effect,
    real_effects,
    rules_words,
    searches,
    sentences_of,
    shorter_words,
    title_of,
)

# After those that differ, which go by how much.
ORDER = (
    *(Verdict.POSSIBLE, Verdict.BETTER, Verdict.MIXED, Verdict.SAME, Verdict.DOUBT, Verdict.WORSE),
    *(Verdict.NOT_FOUND, Verdict.IMPOSSIBLE, Verdict.FAILED, Verdict.WAITING),
)
LABELS = {
    Verdict.WAITING: "Not searched",
    Verdict.DOUBT: "In doubt",
    Verdict.SAME: "No difference",
    Verdict.BETTER: "Better",
    Verdict.WORSE: "Worse",
    Verdict.MIXED: "Mixed",
    Verdict.POSSIBLE: "Possible",
    Verdict.NOT_FOUND: "None found",
    Verdict.IMPOSSIBLE: "Impossible",
    Verdict.FAILED: "Failed",
}
OWN_LABELS = {
    (Kind.RULES, Verdict.BETTER): "Has a cost",
    (Kind.RULES, Verdict.SAME): "No cost",
    (Kind.RULES, Verdict.WORSE): "Protects students",
    (Kind.TRADE_OFF, Verdict.BETTER): "Can be had",
    (Kind.TRADE_OFF, Verdict.SAME): "No gain",
}
RANKED_BY = (HARD_DAY, DAYS_RUNNING, COST)
UNANSWERED = (Verdict.WAITING, Verdict.DOUBT)


class Findings:
    def __init__(self, answers: Answers, *, is_open: bool) -> None:
        self.answers, self.study, self.is_open = answers, answers.study, is_open

    def title(self, answer: Answer) -> str:
        return title_of(self.study, answer.question)

    def label(self, answer: Answer) -> str:
        if answer.verdict == self.answers[BASELINE].verdict == Verdict.IMPOSSIBLE:
            return "Still impossible"
        if answer.question.kind == Kind.ROOMS and answer.does_no_harm:
            return "Not needed"
        return OWN_LABELS.get((answer.question.kind, answer.verdict), LABELS[answer.verdict])

    def sentences(self, answer: Answer) -> list[str]:
        return sentences_of(self.answers, answer, is_open=self.is_open)

    @cached_property
    def lengths(self) -> list[Answer]:
        shorter = sorted(self.answers.of_kind(Kind.SHORTER), key=lambda it: -it.question.periods)
        return [*self.answers.of_kind(Kind.LONGER), *shorter]

    @cached_property
    def rules(self) -> list[Answer]:
        """The dearest first, without those parts that only led the way to a dear one."""
        asked = self.answers.of_kind(Kind.RULES)
        dear = [set(each.question.subjects) for each in asked if each.verdict == Verdict.BETTER]
        shown = (
            each
            for each in asked
            if each.question in self.study.questions
            or not any(part < set(each.question.subjects) for part in dear)
        )
        return sorted(shown, key=_best_first)

    @cached_property
    def rooms(self) -> list[Answer]:
        """Those that can go first, and the most of them."""
        return sorted(
            (each for each in self._of_interest(Kind.ROOMS) if not self._is_superseded(each)),
            key=lambda it: (-len(it.question.subjects) * it.does_no_harm, _best_first(it)),
        )

    def _is_superseded(self, answer: Answer) -> bool:
        """A set of rooms says nothing new if more can go, or if fewer already cannot."""
        rooms = set(answer.question.subjects)
        if len(rooms) > 1 and rooms < set(self.answers.spare_rooms):
            return True
        harmful = (each for each in self._of_interest(Kind.ROOMS) if not each.does_no_harm)
        too_many = (set(each.question.subjects) for each in harmful)
        return not answer.does_no_harm and any(len(its) > 1 and its < rooms for its in too_many)

    @cached_property
    def trade_offs(self) -> list[Answer]:
        return self._of_interest(Kind.TRADE_OFF)

    def _of_interest(self, kind: Kind) -> list[Answer]:
        return [it for it in self.answers.of_kind(kind) if not self.answers.is_moot(it.question)]

    @cached_property
    def choices(self) -> list[Answer]:
        """The trade-offs that gain what they aim at."""
        return [each for each in self.trade_offs if each.verdict == Verdict.BETTER]

    @cached_property
    def scenarios(self) -> list[Answer]:
        return self.answers.of_kind(Kind.SCENARIO)

    @cached_property
    def everything(self) -> list[Answer]:
        return [*self.scenarios, *self.lengths, *self.rules, *self.rooms, *self.trade_offs]

    @cached_property
    def chart_figure(self) -> str:
        """Hard days, unless no change makes a difference to them."""
        return HARD_DAY if self._differing(HARD_DAY) else DAYS_RUNNING

    @cached_property
    def charted(self) -> list[Answer]:
        return self._differing(self.chart_figure)

    def _differing(self, figure: str) -> list[Answer]:
        changes = (*self.scenarios, *self.lengths, *self.rules, *self.rooms)
        differing = [each for each in changes if each.change(figure)]
        return sorted(differing, key=lambda each: each.change(figure))

    @property
    def chart_range(self) -> tuple[float, float]:
        bars = [each.differences[self.chart_figure] for each in self.charted]
        ends = [0, *(bar.change + side * bar.margin for bar in bars for side in (-1, 1))]
        return min(ends), max(ends)

    @property
    def columns(self) -> dict[str, str]:
        """The figures that tell the choices apart, with their headings."""
        titles = {HARD_DAY: "A hard day", **HARDSHIPS}
        titles |= {DAYS_RUNNING: "Two days running", OPEN_ROOMS: "Rooms open"}
        return {
            figure: title
            for figure, title in titles.items()
            if (self.answers.usual(figure) or 0) >= 1
            or any(each.change(figure) for each in self.choices)
        }

    @property
    def hard_day(self) -> str:
        hardships = all_of((HAVING[key] for key in self.study.hardships), "or")
        return f"A student has a hard day if they have {hardships}, at any time in the season."

    @cached_property
    def summary(self) -> list[str]:
        """A paragraph for each topic that has something to say."""
        topics = (self._baseline, self._scenarios, self._length, self._rules, self._rooms)
        paragraphs = (" ".join(topic()) for topic in (*topics, self._trade_offs, self._doubts))
        return list(filter(None, paragraphs))

    def method(self) -> Iterator[str]:
        yield (
            "Each change was searched several times, and compared with searches of the season as "
            "it stands that had the same start and the same time. A difference is told only if it "
            "is too large to be the luck of a search."
        )
        if self.answers.needs_draft:
            yield (
                "Only searches that started from the draft kept the hard rules. They stay near it, "
                "so a longer what-if may find that a rule costs more, or a room matters less."
            )
        elif any(each.start == Start.DRAFT for each in self.everything):
            yield "Changes that the draft already suits started from it, and the others afresh."
        elif self.study.draft is not None and self.answers.usual(COST) is not None:
            yield (
                "The searches started afresh, because a start from the draft either saved no time "
                "or only gave the draft back."
            )

    def _baseline(self) -> Iterator[str]:
        baseline, usual = self.answers[BASELINE], self.answers.usual(HARD_DAY)
        if usual is not None:
            found, students = self.answers.found(BASELINE, baseline.start), self.study.students
            spread = min(2 * pstdev(each.figures[HARD_DAY] for each in found), students - usual)
            some = {0.0: "none", students: "all"}.get(usual, f"about {about(usual, spread)}")
            draft = self.study.draft
            yield (
                f"As the season stands, {some} of its {counted(students, 'student')} "
                "have a hard day" + (f" ({draft[HARD_DAY]:,} in the draft)." if draft else ".")
            )
            if draft and abs(usual - draft[HARD_DAY]) > max(1, spread):
                yield (
                    "The first figure is from this what-if's own searches, and each change is "
                    "compared with that, so that both have had the same time."
                )
        elif baseline.verdict == Verdict.WAITING:
            yield "Nothing has been searched yet." if self.is_open else "Nothing was searched."
        else:
            yield "The season as it stands has no timetable to compare with."
            yield from self.sentences(baseline)
            if ways := [each for each in self.everything if each.found]:
                which = "This change" if len(ways) == 1 else "Each of these changes"
                yield f"{which} makes a timetable possible: {'; '.join(map(self._named, ways))}."

    def _named(self, answer: Answer) -> str:
        """Within a sentence."""
        title = self.title(answer)
        return f"“{title}”" if answer.question.kind == Kind.SCENARIO else _lower(title)

    def _told(self, answer: Answer) -> Iterator[str]:
        if answer.verdict == Verdict.IMPOSSIBLE:
            yield f"{self.title(answer)}: proved impossible."
        elif answer.verdict == Verdict.NOT_FOUND:
            yield f"{self.title(answer)}: no timetable was found."
        elif answer.differences and answer.verdict != Verdict.DOUBT:
            yield f"{self.title(answer)}: {self._gist(answer)}."

    def _gist(self, answer: Answer) -> str:
        if effect := next(real_effects(self.answers, answer), ""):
            return effect
        if answer.change(COST):
            return f"the timetable is {answer.verdict} on the season's priorities taken together"
        return main_effect(self.answers, answer)

    def _scenarios(self) -> Iterator[str]:
        for answer in self.scenarios:
            yield from self._told(answer)
            if answer.verdict == Verdict.DOUBT:
                yield f"{self.title(answer)}: still in doubt."

    def _length(self) -> Iterator[str]:
        for answer in self.lengths:
            if answer.question in self.study.questions:
                yield from self._told(answer)
        yield from self.shortest()

    def shortest(self) -> Iterator[str]:
        study, fewest = self.study, self.answers.fewest_periods
        if not (self.lengths and self.answers[BASELINE].found):
            return
        if study.least_periods == len(study.periods):
            yield "No shorter season is possible."
        elif not fewest and self.answers[SHORTEST].verdict == Verdict.NOT_FOUND:
            yield "The search for the shortest season found no timetable."
        elif fewest == len(study.periods):
            yield f"No shorter season was found in {searches(self.answers[SHORTEST].searches)}."
        elif fewest:
            is_least = fewest <= study.least_periods
            which = "possible season" if is_least else "season that was found"
            answer = self.answers[Question(Kind.SHORTER, (str(fewest),))]
            is_new = answer.question not in study.questions
            price = next(real_effects(self.answers, answer), "") if is_new else ""
            effect = f", and then {price}" if price else ""
            yield f"The shortest {which} is {shorter_words(study, fewest)}{effect}."
            first = next((it for it in self.lengths if it.question.kind == Kind.SHORTER), answer)
            are_both_told = first.change(HARD_DAY) and answer.change(HARD_DAY)
            if is_new and first is not answer and are_both_told:
                one, other = first.differences[HARD_DAY], answer.differences[HARD_DAY]
                if abs(one.change - other.change) <= one.margin + other.margin:
                    yield "The two shorter seasons are too close for us to tell apart."

    def _rules(self) -> Iterator[str]:
        if dear := [each for each in self.rules if each.verdict == Verdict.BETTER]:
            single = next((each for each in dear if len(each.question.subjects) == 1), None)
            first = single if single and _explains(single, dear[0]) else dear[0]
            it = "it" if first is single else "them"
            name = rules_words(self.study, first.question)
            yield f"Of the rules, students pay most for {name}: without {it}, {self._gist(first)}."
            if single and single is not first:
                name = rules_words(self.study, single.question)
                yield f"The dearest that was tried by itself is {name}:"
                yield f"without it, {self._gist(single)}."
        free = {
            key
            for each in self.rules
            if each.verdict == Verdict.SAME
            for key in each.question.subjects
        }
        if len(free) == 1:
            name = rules_words(self.study, Question(Kind.RULES, (*free,)))
            yield f"{capital(name)} costs nothing that we can measure."
        elif free and len(free) == len(self.study.rules):
            yield f"None of the {len(free):,} rules costs anything that we can measure."
        elif free:
            some = f"{len(free):,} of the {len(self.study.rules):,} rules"
            yield f"{some} cost nothing that we can measure."

    def _rooms(self) -> Iterator[str]:
        if not self.answers[BASELINE].found:
            return
        together = self.answers.spare_rooms
        singly = self._single_rooms(lambda answer: answer.does_no_harm)
        if len(together) > 1:
            names = all_of(together)
            yield f"{len(together)} rooms are not needed, and can go together: {names}."
            if rest := [name for name in singly if name not in together]:
                which = "This one" if len(rest) == 1 else "Any one of these"
                yield f"{which} could go by itself, but is not shown to go with them:"
                yield f"{all_of(rest, 'or').removesuffix('.')}."
        elif len(singly) > 1:
            yield f"Any one of these rooms is not needed: {all_of(singly, 'or')}."
            yield "It is not shown that two can go together."
        elif singly:
            yield f"The room {singly[0]} is not needed."
        elif self.rooms and not any(each.verdict in UNANSWERED for each in self.rooms):
            yield "No room was found that the season can do without at no cost."
        if needed := self._single_rooms(lambda answer: answer.verdict == Verdict.IMPOSSIBLE):
            yield f"The season cannot do without the room {all_of(needed, 'or')}."

    def _single_rooms(self, is_wanted: Callable[[Answer], bool]) -> list[str]:
        singles = (each for each in self.rooms if len(each.question.subjects) == 1)
        return [each.question.subjects[0] for each in singles if is_wanted(each)]

    def _trade_offs(self) -> Iterator[str]:
        if self.choices:
            aims = all_of((_lower(self.title(each)) for each in self.choices), "or")
            yield f"With other priorities, you could have {aims}."

    def _doubts(self) -> Iterator[str]:
        doubtful = sum(each.verdict in UNANSWERED for each in self.everything)
        if doubtful and self.answers[BASELINE].searches:
            verb = "is" if doubtful == 1 else "are"
            yield f"{doubtful:,} of the {len(self.everything):,} questions {verb} still in doubt."
            if not self.is_open:
                yield "A longer what-if would settle more."


def _best_first(answer: Answer) -> tuple[float, ...]:
    return ORDER.index(answer.verdict), *map(answer.change, RANKED_BY)


def _explains(single: Answer, group: Answer) -> bool:
    """Whether one of a group's rules costs as much as the whole, for all that we can tell."""
    figure = next(filter(group.change, RANKED_BY), HARD_DAY)
    own, whole = single.differences[figure], group.differences[figure]
    is_part = single.question.subjects[0] in group.question.subjects
    return is_part and own.change - whole.change <= own.margin


def _lower(title: str) -> str:
    return title[:1].lower() + title[1:]
