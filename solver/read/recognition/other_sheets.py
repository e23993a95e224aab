"""Finding what the sheets beside the enrolments hold."""

from collections.abc import Iterator, Sequence
from functools import partial

from solver.read.cells.vocabulary import topics_of
from solver.read.recognition.candidates import (
    LEAST_TO_READ,
    LEAVE_OUT,
    Candidate,
    Proposal,
    propose,
)
from solver.read.recognition.detail_candidates import detail_candidates, is_timetable
from solver.read.recognition.enrolment_sheets import enrolments_so_far, propose_more_enrolments
from solver.read.recognition.inference import Inference
from solver.read.recognition.known_names import KnownEnrolments
from solver.read.recognition.layouts import BOOKINGS, COHORTS, ENROLMENTS, TIMETABLE, VAGUE_LAYOUTS
from solver.read.recognition.period_candidates import period_candidates
from solver.read.recognition.profiles import profiles_of
from solver.read.recognition.reading import Reading
from solver.read.recognition.room_candidates import room_candidates

QUESTIONS = {
    "rooms": "this looks like a list of rooms. How is it to be read?",
    "periods": "this looks like a list of periods. How is it to be read?",
}
OTHER_QUESTION = "what does this table hold?"
CURES = {
    "rooms": 'Give it the columns "room" and "seats", or leave it out.',
    "periods": 'Give it the columns "date", "start" and "duration", or leave it out.',
}
# A sheet whose name has one of these topics lists neither exams nor students.
NOT_DETAILS = {"staff", "room", "period", "cohort", "other", "building", "year"}
LEAST_IF_LACKED = -1  # the score at which rooms or periods are asked about, if there are none


def find_other_tables(inference: Inference) -> None:
    known = KnownEnrolments(partial(enrolments_so_far, inference))
    for group in inference.groups(_is_open):
        _Group(inference, group, known).judge()


def _is_open(reading: Reading) -> bool:
    if reading.layout in VAGUE_LAYOUTS:
        return not (reading.chosen and reading.is_complete)
    return not reading.is_complete and reading.layout not in (ENROLMENTS, COHORTS, BOOKINGS)


class _Group:
    """Sheets with the same columns."""

    def __init__(
        self, inference: Inference, readings: Sequence[Reading], known: KnownEnrolments
    ) -> None:
        self._inference, self._readings, self._known = inference, readings, known
        self._first, sheet = readings[0], readings[0].sheet
        self._profiles = profiles_of([reading.header for reading in readings])
        # A name such as Sheet1 has no topic, and the file's name then says more.
        self._titled = topics_of(sheet.title) or topics_of(sheet.source.stem)
        self._is_stray = sheet.may_be_stray and not self._first.is_named

    def judge(self) -> None:
        first, profiles = self._first, self._profiles
        if not (profiles and profiles[0].cells) or self._is_borne_out():
            return
        if not first.is_named and is_timetable(profiles, self._known):
            if not first.is_complete:
                self._inference.take_as(self._readings, TIMETABLE)
            return
        candidates = list(self._candidates())
        best = max(candidates, key=lambda each: each.score, default=LEAVE_OUT)
        proposal = propose(self._readings, candidates, QUESTIONS.get(best.kind, OTHER_QUESTION))
        if proposal and proposal.is_clear:
            if not self._is_spare(proposal.best):
                self._inference.decide(proposal)
        elif doubt := self._as_enrolments(proposal) or self._as_question(proposal):
            self._inference.decide(doubt)
        elif (self._is_stray or not proposal) and self._is_mistaken_for_details():
            self._inference.take_as(self._readings, None)

    def _candidates(self) -> Iterator[Candidate]:
        first, profiles, titled = self._first, self._profiles, self._titled
        found = list(room_candidates(first, profiles, titled, self._known))
        if self._inference.lacks("periods") or not self._is_stray:
            found += period_candidates(first, profiles, titled)
        found += detail_candidates(first, profiles, titled, self._known)
        named = first.layout if first.is_named else None
        return (each for each in found if not named or each.kind == named.name)

    def _as_enrolments(self, other: Proposal | None) -> Proposal | None:
        if self._first.is_named:
            return None
        more = propose_more_enrolments(self._inference, self._readings, self._known)
        if not (more and other) or more.is_clear:
            return more
        # The other table is offered even if it scores less.
        offered = [other.best, *(each for each in more.candidates[:2] if each is not LEAVE_OUT)]
        ranked = sorted(offered, key=lambda each: -each.score)
        return Proposal(self._readings, ranked, OTHER_QUESTION).with_leaving_out()

    def _as_question(self, proposal: Proposal | None) -> Proposal | None:
        first = self._first
        if proposal and (not self._is_stray or self._is_worth_asking(proposal.best)):
            if first.is_complete and proposal.best.score < 0:
                return None
            return proposal if first.is_named else proposal.with_leaving_out()
        if not first.layout and (kind := self._kind_suggested()):
            text = f"this looks like a list of {kind}, but cannot be read as one. {CURES[kind]}"
            return Proposal(self._readings, [LEAVE_OUT], text)
        return None

    def _is_worth_asking(self, candidate: Candidate) -> bool:
        least = LEAST_IF_LACKED if self._inference.lacks(candidate.kind) else LEAST_TO_READ
        return candidate.kind in QUESTIONS and candidate.score >= least

    def _kind_suggested(self) -> str:
        if not self._titled & {"student", "staff"}:
            topics = self._titled | self._profiles[0].topics
            for kind, topic in (("rooms", "room"), ("periods", "period")):
                if topic in topics and self._inference.lacks(kind):
                    return kind
        return ""

    def _is_spare(self, candidate: Candidate) -> bool:
        """A stray list that would add nothing but titles is left out, as it may be an old one."""
        if not self._is_stray or self._first.layout or candidate.kind not in ("exams", "students"):
            return False
        return candidate.applied_to(self._first).columns.keys() <= {"exam", "student", "title"}

    def _is_borne_out(self) -> bool:
        """Whether it is the table of exams or students that its headers make it."""
        first, known = self._first, self._known
        if not (first.layout and first.is_complete):
            return False
        noun = first.layout.name.removesuffix("s")
        key, *more = (self._profiles[place] for place in first.columns[noun])
        share = (known.exam_share if noun == "exam" else known.student_share)(key.counts)
        if self._has_vague_key():
            return bool(more) or (share > 0 and not key.numbers)
        return bool(more) or share > 0 or not known

    def _is_mistaken_for_details(self) -> bool:
        is_other = bool(self._known and self._titled & NOT_DETAILS)
        return self._first.is_complete and self._has_vague_key() and is_other

    def _has_vague_key(self) -> bool:
        """Nothing but a header such as `id` says what its rows are."""
        first = self._first
        key = next(iter(first.columns.values()))[0]
        return not first.is_named and topics_of(first.header.cells[key]) <= {"code"}
