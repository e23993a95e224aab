"""Reading enrolments by what the columns hold."""

from collections.abc import Sequence
from dataclasses import replace

from solver.errors import some_of
from solver.read.recognition.candidates import Candidate, Proposal, propose
from solver.read.recognition.enrolment_evidence import (
    USUAL_LOAD,
    Sample,
    header_evidence,
    sample_of,
    student_look,
)
from solver.read.recognition.enrolment_layouts import EnrolmentLayouts, Option
from solver.read.recognition.known_names import KnownEnrolments
from solver.read.recognition.layouts import ENROLMENTS
from solver.read.recognition.reading import Reading, as_layout
from solver.read.sheets.header import HEADING, ROW, SAMPLE_ROWS, Header, header_key
from solver.read.tables import headers
from solver.read.tables.enrolment_columns import CLASS_LISTS
from solver.read.tables.enrolment_sense import ONE_EXAM_EACH
from solver.read.tables.split_columns import name_columns
from solver.read.tables.table import Columns, keys_of

QUESTION = "who takes which exam?"
SURE_STUDENT = set(map(header_key, (*headers.STUDENT,)))
SECTION = set(map(header_key, headers.SECTION))
KNOWN_HEADER, KNOWN_NAMES, TELLING_LOOKS = 4, 4, 4


def propose_enrolments(readings: Sequence[Reading], known: KnownEnrolments) -> Proposal | None:
    if not readings[0].header.cells:
        return None
    judge = _Judge(readings, known)
    return propose(readings, judge.candidates(), QUESTION)


def propose_instead(readings: Sequence[Reading], known: KnownEnrolments) -> Proposal | None:
    """For sheets whose headers are known, but whose cells may speak for other columns."""
    first = readings[0]
    if first.chosen or not _may_be_misread(first):
        return None
    judge = _Judge(readings, known)
    own = {role: first.columns[role] for role in ("student", "exam")}
    candidates = [each for each in judge.candidates() if each.kind == "enrolments"]
    if not keys_of(first.header.cells[own["student"][0]]).isdisjoint(SURE_STUDENT):
        # Where one id has several names, a later question has better answers than the name alone.
        names = set(name_columns(first.header.cells))
        candidates = [c for c in candidates if names.isdisjoint(c.columns.get("student", ()))]
    if first.doubts:
        proposal = propose(readings, candidates, QUESTION)
        return proposal if proposal and proposal.is_clear else None
    if not (as_headed := judge.candidate(Option(own))):
        rivals = [each for each in candidates if not each.must_ask and each.score > KNOWN_HEADER]
        return propose(readings, rivals, QUESTION)
    rivals = [c for c in candidates if c.score > as_headed.score and judge.differ(c, as_headed)]
    # One number under several subjects is most likely several exams.
    rivals += [
        replace(each, score=as_headed.score + 1, must_ask=True)
        for each in candidates
        if each.columns.get("exam", ())[1:] == own["exam"]
        and each.columns["student"] == own["student"]
        and each not in rivals
        and judge.differ(each, as_headed)
    ]
    lowest_offered = replace(as_headed, score=max(0, as_headed.score))
    return propose(readings, [*rivals, lowest_offered], QUESTION) if rivals else None


def _may_be_misread(reading: Reading) -> bool:
    header, columns = reading.header, reading.columns
    if "exam" not in columns or "student" not in columns or not header.sample:
        return False
    if reading.doubts or not reading.as_table().unused:
        return any(role in ("student", "exam") for role, _ in reading.doubts)
    student, exam = (keys_of(header.cells[columns[role][0]]) for role in ("student", "exam"))
    if student.isdisjoint(SURE_STUDENT) or not exam.isdisjoint(SECTION):
        return True
    sample = sample_of([reading], SAMPLE_ROWS // 2)
    are_numbers = all(name[:3].isdecimal() and len(name) < 6 for name in sample.sizes)
    return bool(sample.pairs) and (are_numbers or sample.repeats > 0.3 or sample.mean_load == 1)


class _Judge:
    def __init__(self, readings: Sequence[Reading], known: KnownEnrolments) -> None:
        self._readings, self._known = readings, known
        self._header = readings[0].header
        self._layouts = EnrolmentLayouts([reading.header for reading in readings])
        self._headed = as_layout(self._header, ENROLMENTS, ()).columns
        self._samples: dict[str, Sample] = {}  # by a candidate's words

    def candidates(self) -> list[Candidate]:
        found = list({c.words: c for c in map(self.candidate, self._layouts) if c}.values())
        if any(self._has_told_students(each) for each in found):
            found = [each for each in found if each.kind != "cohorts"]
        return [
            replace(each, must_ask=True) if self._is_coarse(each, found) else each for each in found
        ]

    def candidate(self, option: Option) -> Candidate | None:
        columns = option.columns
        kind = "cohorts" if columns.keys() & {"cohort", "cohorts"} else "enrolments"
        bare = Candidate(kind, columns, "", header_line=option.header_line)
        readings = [bare.applied_to(reading) for reading in self._readings]
        if not all(reading.is_complete for reading in readings):
            return None
        sample, words = sample_of(readings), _words(readings[0].header, columns)
        if not (sample.pairs and sample.is_possible):
            return None
        self._samples[words] = sample
        judged = self._of_cohorts if kind == "cohorts" else self._of_students
        return judged(replace(bare, words=words), sample)

    def _has_told_students(self, candidate: Candidate) -> bool:
        return not candidate.must_ask and self._headers_say(candidate.columns, "student") >= 3

    def differ(self, one: Candidate, other: Candidate) -> bool:
        """By more than the names that they give."""
        first, second = (self._samples[each.words] for each in (one, other))
        return (len(first.loads), len(first.sizes)) != (len(second.loads), len(second.sizes))

    def _of_students(self, candidate: Candidate, sample: Sample) -> Candidate:
        columns, known = candidate.columns, self._known
        by_headers = self._headers_say(columns, "student") + self._headers_say(columns, "exam")
        by_names = KNOWN_NAMES * (known.exam_share(sample.sizes) - known.exam_share(sample.loads))
        by_looks = sample.evidence_of_looks()
        score = by_headers + by_names + by_looks + sample.evidence_of_shape()
        is_by_row = ROW in columns.get("student", ())
        # Hardly anything else looks like a matrix, and its rows are mostly students.
        if "marks" in columns:
            score += 3 if "student" in columns else 0
        elif is_by_row or CLASS_LISTS in columns:
            score -= 1
        score -= self._left_aside(columns, sample)
        is_told = by_headers + by_names >= 3 or (
            by_looks >= TELLING_LOOKS and sample.mean_load <= USUAL_LOAD
        )
        must_ask = (
            sample.has_nobody_with_two
            or sample.may_be_head_counts
            or (HEADING,) in columns.values()
            or self._may_take_in_others(columns, sample)
            or (is_by_row and "marks" not in columns)
            or (len(sample.loads) < len(sample.sizes) and not is_told)
        )
        is_known_late = sample.has_nobody_with_two and by_names > KNOWN_NAMES / 2
        if is_known_late:  # a few late enrolments
            return replace(candidate, score=score + 6)
        assumed = {ONE_EXAM_EACH: "yes"} if sample.has_nobody_with_two else {}
        return replace(candidate, score=score, must_ask=must_ask, assumed=assumed)

    def _of_cohorts(self, candidate: Candidate, sample: Sample) -> Candidate:
        columns = candidate.columns
        score = self._headers_say(columns, "exam") - student_look(sample.sizes)
        told = sum(
            1 if place < 0 else header_evidence(self._layouts.topics[place], "cohort")
            for place in columns.get("cohort", ()) + columns.get("cohorts", ())
        )
        # With nothing to say so, a cohort is the same as a student, who is the more usual.
        score += told or (-2 if columns.keys() == {"exam", "cohort"} else 0)
        if "size" in columns:
            size, cohort = (self._layouts.profiles[columns[n][-1]] for n in ("size", "cohort"))
            is_sized = len(columns["cohort"]) == 1 and cohort.determines(size)
            score += 4 * is_sized + bool(size.topics & {"size", "student"})
        # Cohorts are few, and are not numbered as people are.
        score += 2 if len(sample.loads) <= len(sample.sizes) else -2
        score -= 4 * max(0, student_look(sample.loads)) + min(6, 20 * sample.repeats)
        score -= 4 * (max(sample.sizes.values()) == 1 and not any(self._header.cells))
        score -= 3 * (sample.mean_load == 1) + len(columns.get("cohort", ()))
        return replace(candidate, score=score, must_ask=True)

    def _headers_say(self, columns: Columns, side: str) -> float:
        places = [n for n in columns.get(side) or columns.get(f"{side}s", ()) if n >= 0]
        # The headers of a matrix or of class lists are names, unless they are labels.
        if not places:
            named = columns.get("marks") or columns.get(CLASS_LISTS, ())
            labels = [
                self._layouts.topics[n] for n in named if not self._header.cells[n][-1:].isdigit()
            ]
            is_labelled = CLASS_LISTS in columns and any("student" in topics for topics in labels)
            return -4 * is_labelled
        evidence = max(header_evidence(self._layouts.topics[place], side) for place in places)
        headed = self._headed.get(side) or self._headed.get(f"{side}s")
        if tuple(places) == headed and evidence >= 0:
            is_sure = side == "exam" or not keys_of(self._header.cells[places[0]]).isdisjoint(
                SURE_STUDENT
            )
            return max(evidence, KNOWN_HEADER if is_sure else 1)
        return evidence

    def _may_take_in_others(self, columns: Columns, sample: Sample) -> bool:
        """Columns that were grouped by their cells alone may include a year or a mark."""
        role = "exams" if "exams" in columns else "students"
        places, names = columns.get(role, ()), sample.sizes if role == "exams" else sample.loads
        if len(places) < 2 or self._headers_say(columns, role.removesuffix("s")) > 0:
            return False
        look = student_look(names)
        are_telling = look < -1 if role == "exams" else look >= 1
        return places[-1] - places[0] >= len(places) or not are_telling

    def _left_aside(self, columns: Columns, sample: Sample) -> float:
        """Against a reading that ignores a column which has more of its exams or students."""
        used = {place for places in columns.values() for place in places}
        if self._headed.get("exams") == columns.get("exams") and "exams" in columns:
            return 0
        for profile in (p for p in self._layouts.profiles if p.place not in used):
            if profile.values and not (profile.numbers and max(profile.numbers) < 1000):
                for names in (sample.sizes, sample.loads):
                    if 2 * sum(value in names for value in profile.values) > len(profile.values):
                        return 3
        return 0

    def _is_coarse(self, candidate: Candidate, others: Sequence[Candidate]) -> bool:
        """Its exams may be departments or rooms, if another column has fewer repeats."""
        sample = self._samples[candidate.words]
        return (
            "exam" in candidate.columns
            and self._headers_say(candidate.columns, "exam") < 3
            and any(
                other.columns.get("student") == candidate.columns.get("student")
                and other.score > 0
                and self._samples[other.words].repeats < sample.repeats
                for other in others
            )
        )


def _words(header: Header, columns: Columns) -> str:
    def named(role: str) -> str:
        return header.words_for(columns[role])

    def listed(role: str) -> str:
        return some_of((header.words_for([place]) for place in columns[role]), most=3)

    if CLASS_LISTS in columns:
        return f"each column is an exam, with its students below: {listed(CLASS_LISTS)}"
    key = next(role for role in ("student", "cohort", "exam") if role in columns)
    noun = "a cohort that takes the same exams" if key == "cohort" else f"the {key}"
    parts = [f"{named(key)} is {noun}"]
    if columns[key] == (ROW,):
        parts = ["each row is a student"]
    if key != "exam" and "exam" in columns:
        parts.append(f"{named('exam')} is the exam")
    for role in columns.keys() & {"exams", "students", "cohorts"}:
        parts.append(
            f"its {role} are in {listed(role)}"
            if key != "student"
            else f"their exams are in {listed(role)}"
        )
    if "marks" in columns:
        parts.append(
            f"the marks are for the {'students' if key == 'exam' else 'exams'} {listed('marks')}"
        )
    if "size" in columns:
        parts.append(f"{named('size')} is its head count")
    return f"{', '.join(parts[:-1])}, and {parts[-1]}"
