"""Finding which sheets hold the enrolments."""

from collections.abc import Sequence
from itertools import chain

from solver.read.cells.patterns import pattern_of
from solver.read.cells.vocabulary import topics_of
from solver.read.choices import TABLE
from solver.read.recognition.candidates import LEAST_TO_READ, Proposal
from solver.read.recognition.enrolment_candidates import (
    SURE_STUDENT,
    propose_enrolments,
    propose_instead,
)
from solver.read.recognition.enrolment_evidence import sample_of
from solver.read.recognition.inference import Inference
from solver.read.recognition.known_names import KnownEnrolments, Pairs
from solver.read.recognition.layouts import COHORTS, ENROLMENTS, VAGUE_LAYOUTS
from solver.read.recognition.profiles import MOST_ROWS, MOST_VALUES
from solver.read.recognition.reading import Reading, as_layout
from solver.read.tables.enrolment_columns import CLASS_LISTS, SHAPES
from solver.read.tables.table import keys_of

# Cohorts are only a stand-in for a file that has the students.
AGAINST_COHORTS = 6


def find_enrolments(inference: Inference) -> None:
    inference.take_as(list(filter(_is_rooms_taken_for_enrolments, inference.readings)), None)
    if inference.needs.enrolments == "elsewhere":
        return
    earlier = inference.needs.known
    for group in inference.groups(_has_enrolments):
        if group[0].layout is ENROLMENTS and (proposal := propose_instead(group, earlier)):
            inference.decide(proposal)
    for group in inference.groups(_lacks_columns):
        if proposal := propose_enrolments(group, earlier):
            inference.decide(proposal)
    if not any(each.layout is ENROLMENTS or _has_enrolments(each) for each in inference.readings):
        _search_other_sheets(inference)


def _search_other_sheets(inference: Inference) -> None:
    """They must be somewhere: a file named after its students or exams often holds them."""
    earlier, suspects = inference.needs.known, inference.groups(_may_hold_enrolments)
    by_headers = [
        (group, headed)
        for group in suspects
        if (headed := [as_layout(each.header, ENROLMENTS, each.choices) for each in group])
        and headed[0].is_complete
        and not _is_rooms_taken_for_enrolments(headed[0])
    ]
    proposal = None
    if by_headers:
        group, headed = max(by_headers, key=lambda both: len(both[1][0].header.sample))
        inference.put(group, headed)
        proposal = propose_instead(headed, earlier)
    elif inference.needs.enrolments == "needed":
        proposals = filter(None, (propose_enrolments(group, earlier) for group in suspects))
        proposal = max(proposals, key=_promise, default=None)
    if proposal:
        inference.decide(proposal)


def enrolments_so_far(inference: Inference) -> Pairs:
    readings = list(filter(_has_enrolments, inference.readings))
    own = sample_of(readings, 4 * MOST_ROWS).pairs if readings else ()
    return chain(own, inference.needs.known.gather())


def propose_more_enrolments(
    inference: Inference, group: Sequence[Reading], known: KnownEnrolments
) -> Proposal | None:
    """Another department's file may have other columns, but has the same kinds of name."""
    is_stray, is_complete = group[0].sheet.may_be_stray, group[0].is_complete
    if inference.needs.enrolments == "elsewhere" or (is_complete and is_stray):
        return None
    proposal = propose_enrolments(group, known)
    if not proposal or proposal.best.score < (LEAST_TO_READ if is_stray or is_complete else 0):
        return None
    if proposal.is_clear and not is_stray:
        return proposal
    own = sample_of([proposal.best.applied_to(reading) for reading in group])
    is_alike = _patterns(own.pairs) & _patterns(list(known.gather()))
    if is_alike and proposal.is_clear and any(map(_has_enrolments, inference.decided)):
        return proposal
    return proposal.with_leaving_out() if is_alike or not (is_stray or is_complete) else None


def _has_enrolments(reading: Reading) -> bool:
    has_exams = not reading.columns.keys().isdisjoint((*SHAPES, CLASS_LISTS))
    kind = reading.layout and reading.layout.name
    return reading.is_complete and has_exams and kind in ("enrolments", "cohorts")


def _lacks_columns(reading: Reading) -> bool:
    return reading.layout in (ENROLMENTS, COHORTS) and not reading.is_complete


def _may_hold_enrolments(reading: Reading) -> bool:
    return reading.layout in (None, *VAGUE_LAYOUTS) and not reading.said(TABLE)


def _is_rooms_taken_for_enrolments(reading: Reading) -> bool:
    """Their features, such as a projector, look like the marks of a matrix."""
    is_matrix = reading.layout is ENROLMENTS and "marks" in reading.columns
    if not is_matrix or reading.is_named or reading.chosen:
        return False
    cells = reading.header.cells
    has_seats = any("seats" in topics_of(cell) for cell in cells)
    return has_seats and all(keys_of(cell).isdisjoint(SURE_STUDENT) for cell in cells)


def _patterns(pairs: Sequence[tuple[str, str]]) -> set[tuple[str, str]]:
    """How students' names begin, and exams' names end."""
    some = pairs[:MOST_VALUES]
    return {(pattern_of(student)[:4], pattern_of(exam)[-1:]) for student, exam in some}


def _promise(proposal: Proposal) -> float:
    return proposal.best.score - (AGAINST_COHORTS if proposal.best.kind == "cohorts" else 0)
