"""Judging by their cells the sheets that choices, names and headers leave in doubt."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain

from solver.errors import Findings
from solver.read.cells.patterns import pattern_of
from solver.read.cells.vocabulary import topics_of
from solver.read.choices import SKIP, TABLE
from solver.read.recognition.candidates import (
    LEAST_TO_READ,
    LEAVE_OUT,
    Candidate,
    Proposal,
    propose,
)
from solver.read.recognition.detail_candidates import detail_candidates, is_timetable
from solver.read.recognition.enrolment_candidates import (
    SURE_STUDENT,
    propose_enrolments,
    propose_instead,
)
from solver.read.recognition.enrolment_evidence import Sample, sample_of
from solver.read.recognition.known_names import KnownEnrolments, Pairs
from solver.read.recognition.layouts import COHORTS, ENROLMENTS, TIMETABLE, VAGUE_LAYOUTS
from solver.read.recognition.needs import Needs
from solver.read.recognition.period_candidates import period_candidates
from solver.read.recognition.profiles import MOST_ROWS, Profile, profiles_of
from solver.read.recognition.reading import Reading, as_layout
from solver.read.recognition.room_candidates import room_candidates
from solver.read.sheets.header import Header, header_key
from solver.read.tables.enrolment_columns import SHAPES
from solver.read.tables.table import keys_of

QUESTIONS = {
    "rooms": "this looks like a list of rooms. How is it to be read?",
    "periods": "this looks like a list of periods. How is it to be read?",
}
OTHER_QUESTION = "what does this table hold?"


class Inference:
    def __init__(self, readings: Sequence[Reading], findings: Findings, needs: Needs) -> None:
        self._readings = list(readings)
        self._findings, self._needs = findings, needs
        self._decided: set[Reading] = set()

    def readings(self) -> list[Reading]:
        for reading in filter(_is_rooms_taken_for_enrolments, list(self._readings)):
            self._put([reading], [replace(reading, layout=None, columns={}, chosen={})])
        if self._needs.enrolments != "elsewhere":
            self._find_enrolments()
        known = KnownEnrolments(self._enrolments_so_far)
        for group in self._groups(_is_open):
            self._find_other_table(group, known)
        return list(self._readings)

    def _find_enrolments(self) -> None:
        earlier = self._needs.known
        for group in self._groups(_has_enrolments):
            if group[0].layout is ENROLMENTS and (proposal := propose_instead(group, earlier)):
                self._decide(proposal)
        for group in self._groups(
            lambda each: each.layout in (ENROLMENTS, COHORTS) and not each.is_complete
        ):
            if proposal := propose_enrolments(group, earlier):
                self._decide(proposal)
        if any(each.layout is ENROLMENTS or _has_enrolments(each) for each in self._readings):
            return
        # They must be somewhere: a file named after its students or exams often holds them.
        suspects = self._groups(_may_hold_enrolments)
        headed = [
            [as_layout(each.header, ENROLMENTS, each.choices) for each in its] for its in suspects
        ]
        whole = [
            n
            for n, its in enumerate(headed)
            if its[0].is_complete and not _is_rooms_taken_for_enrolments(its[0])
        ]
        if whole:
            best = max(whole, key=lambda n: len(headed[n][0].header.sample))
            self._put(suspects[best], headed[best])
            if proposal := propose_instead(headed[best], earlier):
                self._decide(proposal)
        elif self._needs.enrolments == "needed":
            proposals = filter(None, (propose_enrolments(group, earlier) for group in suspects))
            if proposal := max(proposals, key=_promise, default=None):
                self._decide(proposal)

    def _find_other_table(self, group: Sequence[Reading], known: KnownEnrolments) -> None:
        first, profiles = group[0], profiles_of([reading.header for reading in group])
        if not (profiles and profiles[0].cells) or _is_borne_out(first, profiles, known):
            return
        if not first.is_named and is_timetable(profiles, known):
            if not first.is_complete:
                self._put(group, [replace(each, layout=TIMETABLE, columns={}) for each in group])
            return
        titled = (
            topics_of(first.sheet.source.stem)
            if _has_plain_title(first)
            else topics_of(first.sheet.title)
        )
        candidates = [
            each
            for each in self._other_candidates(first, profiles, titled, known)
            if not (first.is_named and first.layout) or each.kind == first.layout.name
        ]
        best = max(candidates, key=lambda each: each.score, default=LEAVE_OUT)
        proposal = propose(
            group,
            candidates,
            QUESTIONS.get(best.kind, OTHER_QUESTION),
        )
        is_stray = first.sheet.may_be_stray and not first.is_named
        if proposal and proposal.is_clear:
            if not (is_stray and first.layout is None and self._is_spare(proposal.best, first)):
                self._decide(proposal)
        elif not first.is_named and (more := self._more_enrolments(group, known)):
            self._decide(more)
        elif proposal and (not is_stray or self._is_worth_asking(proposal.best)):
            if not first.is_complete or proposal.best.score >= 0:
                self._decide(proposal if first.is_named else proposal.with_leaving_out())
        elif not first.layout and (kind := self._kind_suggested(profiles, titled)):
            text = f"this looks like a list of {kind}, but cannot be read as one. {CURES[kind]}"
            self._decide(Proposal(group, [LEAVE_OUT], text))
        elif (
            first.is_complete
            and not first.is_named
            and _has_vague_key(first)
            and known
            and titled & NOT_DETAILS
        ):
            self._put(group, [replace(each, layout=None, columns={}) for each in group])

    def _other_candidates(
        self,
        reading: Reading,
        profiles: Sequence[Profile],
        titled: frozenset[str],
        known: KnownEnrolments,
    ) -> Iterator[Candidate]:
        yield from room_candidates(reading, profiles, titled, known)
        if self._lacks("periods") or not reading.sheet.may_be_stray or reading.is_named:
            yield from period_candidates(reading, profiles, titled)
        yield from detail_candidates(reading, profiles, titled, known)

    def _more_enrolments(self, group: Sequence[Reading], known: KnownEnrolments) -> Proposal | None:
        """Another department's file may have other columns, but has the same kinds of name."""
        first = group[0]
        if self._needs.enrolments == "elsewhere" or (
            first.is_complete and first.sheet.may_be_stray
        ):
            return None
        proposal = propose_enrolments(group, known)
        if not proposal or proposal.best.score < (
            LEAST_TO_READ if first.sheet.may_be_stray or first.is_complete else 0
        ):
            return None
        if not first.sheet.may_be_stray and proposal.is_clear:
            return proposal
        own = sample_of([proposal.best.applied_to(reading) for reading in group])
        is_alike = _patterns(own) & _patterns(Sample(list(known.gather()), is_whole=False))
        if is_alike and proposal.is_clear and any(_has_enrolments(each) for each in self._decided):
            return proposal
        is_plausible = is_alike or not (first.sheet.may_be_stray or first.is_complete)
        return proposal.with_leaving_out() if is_plausible else None

    def _is_spare(self, candidate: Candidate, reading: Reading) -> bool:
        """A stray list that would add nothing but titles is left out, as it may be an old one."""
        added = candidate.applied_to(reading).columns.keys() - {"exam", "student", "title"}
        return candidate.kind in ("exams", "students") and not added

    def _is_worth_asking(self, candidate: Candidate) -> bool:
        least = -1 if self._lacks(candidate.kind) else LEAST_TO_READ
        return candidate.kind in QUESTIONS and candidate.score >= least

    def _kind_suggested(self, profiles: Sequence[Profile], titled: frozenset[str]) -> str:
        for kind, topic in (("rooms", "room"), ("periods", "period")):
            if (
                self._lacks(kind)
                and not titled & {"student", "staff"}
                and (topic in titled or topic in profiles[0].topics)
            ):
                return kind
        return ""

    def _lacks(self, kind: str) -> bool:
        layouts = (each.layout for each in self._readings if each.layout and each.is_complete)
        is_given = kind == "periods" and not self._needs.periods
        return not is_given and all(layout.name != kind for layout in layouts)

    def _enrolments_so_far(self) -> Pairs:
        readings = list(filter(_has_enrolments, self._readings))
        own = sample_of(readings, 4 * MOST_ROWS).pairs if readings else ()
        return chain(own, self._needs.known.gather())

    def _groups(self, test: Callable[[Reading], bool]) -> list[list[Reading]]:
        """Sheets with the same columns and the same choices are judged together."""
        groups: dict[object, list[Reading]] = {}
        for reading in self._readings:
            if reading not in self._decided and reading.said(TABLE) != SKIP and test(reading):
                said = frozenset((choice.role, choice.value) for choice in reading.choices)
                groups.setdefault((_columns_of(reading.header), said, reading.layout), []).append(
                    reading
                )
        return list(groups.values())

    def _decide(self, proposal: Proposal) -> None:
        readings = proposal.decide(self._findings, self._readings)
        self._put(proposal.readings, readings)
        self._decided.update(readings)

    def _put(self, old: Iterable[Reading], new: Iterable[Reading]) -> None:
        newer = dict(zip(old, new, strict=True))
        self._readings = [newer.get(each, each) for each in self._readings]


CURES = {
    "rooms": 'Give it the columns "room" and "seats", or leave it out.',
    "periods": 'Give it the columns "date", "start" and "duration", or leave it out.',
}
NOT_DETAILS = {"staff", "room", "period", "cohort", "other", "building", "year"}


def _has_enrolments(reading: Reading) -> bool:
    has_exams = not reading.columns.keys().isdisjoint((*SHAPES, "class lists"))
    return (
        reading.is_complete
        and has_exams
        and reading.layout is not None
        and reading.layout.name in ("enrolments", "cohorts")
    )


def _may_hold_enrolments(reading: Reading) -> bool:
    return reading.layout in (None, *VAGUE_LAYOUTS) and not reading.said(TABLE)


def _is_open(reading: Reading) -> bool:
    if reading.layout in VAGUE_LAYOUTS:
        return not (reading.chosen and reading.is_complete)
    return not reading.is_complete and reading.layout not in (ENROLMENTS, COHORTS)


def _is_rooms_taken_for_enrolments(reading: Reading) -> bool:
    """Their features, such as a projector, look like the marks of a matrix."""
    if (
        reading.layout is not ENROLMENTS
        or reading.is_named
        or reading.chosen
        or "marks" not in reading.columns
    ):
        return False
    cells = reading.header.cells
    has_seats = any("seats" in topics_of(cell) for cell in cells)
    return has_seats and all(keys_of(cell).isdisjoint(SURE_STUDENT) for cell in cells)


def _has_vague_key(reading: Reading) -> bool:
    key = next(iter(reading.columns.values()))[0]
    return not topics_of(reading.header.cells[key]) - {"code"}


def _is_borne_out(reading: Reading, profiles: Sequence[Profile], known: KnownEnrolments) -> bool:
    """Whether it is the table of exams or students that its headers make it."""
    if not (reading.layout and reading.is_complete):
        return False
    noun = reading.layout.name.removesuffix("s")
    first, *more = (profiles[place] for place in reading.columns[noun])
    share = (known.exam_share if noun == "exam" else known.student_share)(first.counts)
    is_doubtful = _has_vague_key(reading) and not reading.is_named
    return (
        bool(more)
        or (share > 0 and not (is_doubtful and first.numbers))
        or (not known and not is_doubtful)
    )


def _has_plain_title(reading: Reading) -> bool:
    """Such as Sheet1, so that the file's name says more."""
    return not topics_of(reading.sheet.title)


def _columns_of(header: Header) -> tuple[object, ...]:
    if any(header.cells):
        return tuple(map(header_key, header.cells))
    firsts = (next(iter(header.values(place)), "") for place in range(len(header.cells)))
    return tuple(frozenset(pattern_of(first)) - {" "} for first in firsts)


def _patterns(sample: Sample) -> set[tuple[str, str]]:
    return {
        (pattern_of(student)[:4], pattern_of(exam)[-1:]) for student, exam in sample.pairs[:200]
    }


def _promise(proposal: Proposal) -> float:
    """Cohorts are only a stand-in for a file that has the students."""
    return proposal.best.score - (6 if proposal.best.kind == "cohorts" else 0)
