"""Possible readings of some sheets, and taking the likeliest or asking which is meant."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from solver.errors import Findings, some_of
from solver.questions import Answer, Question
from solver.read.choices import HEADER, SKIP, TABLE, Choice, answer_of, column_choice
from solver.read.recognition.reading import Reading
from solver.read.tables.enrolment_columns import LISTING
from solver.read.tables.table import Columns

# Scores are in rough units of evidence: a telling header is worth 3.
LEAST_TO_READ, LEAD_TO_READ, LEAST_TO_OFFER = 2.0, 2.5, -7.0
MOST_OFFERED, FARTHEST_OFFERED = 4, 8


@dataclass(frozen=True)
class Candidate:
    kind: str
    columns: Columns
    words: str  # what it takes the sheets to say
    score: float = 0
    must_ask: bool = False  # however far it leads
    header_line: int | None = None  # if that is not where it was found
    assumed: dict[str, str] = field(default_factory=dict)

    def choices(self, sheet: str, width: int) -> list[Choice]:
        choices = [Choice(sheet, TABLE, self.kind)]
        if self.header_line is not None:
            choices.append(Choice(sheet, HEADER, str(self.header_line)))
        for role, places in self.columns.items():
            choices.append(column_choice(sheet, role, places, width if role in LISTING else 0))
        return choices + [Choice(sheet, *each) for each in self.assumed.items()]

    def applied_to(self, reading: Reading) -> Reading:
        return reading.with_choices(self.choices(reading.sheet.name, len(reading.header.cells)))

    def agrees_with(self, reading: Reading) -> bool:
        """With all that the user has said of the sheet."""
        if reading.said(TABLE) not in ("", self.kind):
            return False
        if reading.said(HEADER) and self.header_line is not None:
            return False
        roles = {place: role for role, places in self.columns.items() for place in places}
        for choice in (choice for choice in reading.choices if choice.names_a_column):
            places = choice.places(reading.header.cells)
            if places and set(self.columns.get(choice.role, places)).isdisjoint(places):
                return False
            if any(roles.get(place, choice.role) != choice.role for place in places):
                return False
        return True


LEAVE_OUT = Candidate(SKIP, {}, "it is not needed, so leave it out", LEAST_TO_OFFER, must_ask=True)


@dataclass(frozen=True)
class Proposal:
    """For sheets that have the same columns."""

    readings: Sequence[Reading]
    candidates: Sequence[Candidate]  # the likeliest first
    question: str

    @property
    def best(self) -> Candidate:
        return self.candidates[0]

    @property
    def is_clear(self) -> bool:
        best, *others = self.candidates
        leads = all(best.score - other.score >= LEAD_TO_READ for other in others)
        return leads and best.score >= LEAST_TO_READ and not best.must_ask

    def with_leaving_out(self) -> "Proposal":
        """It is then always a question."""
        first, *rest = self.candidates[: MOST_OFFERED - 1]
        return replace(self, candidates=[replace(first, must_ask=True), *rest, LEAVE_OUT])

    def decide(self, findings: Findings, everything: Iterable[Reading]) -> list[Reading]:
        """The sheets as the likeliest candidate reads them, even while a question is open."""
        names = self._names(everything)
        if self.is_clear:
            findings.warnings.append(f"{some_of(names, 3)}: going by its cells, {self.best.words}.")
        else:
            answers = tuple(self._answer(each, names) for each in self.candidates[:MOST_OFFERED])
            text = f"{some_of(names, 3)}: {self.question}"
            findings.ask(Question(text, answers, self.best.kind))
        return [self.best.applied_to(reading) for reading in self.readings]

    def _answer(self, candidate: Candidate, names: Sequence[str]) -> Answer:
        width = len(self.readings[0].header.cells)
        choices = (choice for name in names for choice in candidate.choices(name, width))
        return answer_of(f"{candidate.words[0].upper()}{candidate.words[1:]}.", *choices)

    def _names(self, everything: Iterable[Reading]) -> list[str]:
        """A workbook's name serves for its sheets, if the same holds for all of them."""
        own = {reading.sheet.name for reading in self.readings}
        mixed = {each.sheet.source.name for each in everything if each.sheet.name not in own}
        sheets = (reading.sheet for reading in self.readings)
        return list(
            dict.fromkeys(s.name if s.source.name in mixed else s.source.name for s in sheets)
        )


def propose(
    readings: Sequence[Reading], candidates: Iterable[Candidate], question: str
) -> Proposal | None:
    possible = (c for c in candidates if c.score >= LEAST_TO_OFFER and c.agrees_with(readings[0]))
    ranked = sorted(possible, key=lambda candidate: -candidate.score)
    near = [each for each in ranked if each.score > ranked[0].score - FARTHEST_OFFERED]
    return Proposal(readings, near, question) if near else None
