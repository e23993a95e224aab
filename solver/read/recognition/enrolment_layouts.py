"""Every way in which some sheets might list their enrolments."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, product
from statistics import median

from solver.read.cells.patterns import COURSE_CODE, code_in, has_digit, is_mark, pattern_of
from solver.read.recognition.enrolment_evidence import OTHER_TOPICS, header_evidence, student_look
from solver.read.recognition.profiles import MOST_ROWS, Profile, profiles_of
from solver.read.sheets.header import FILE_NAME, HEADING, ROW, SHEET_NAME, Header, stem_and_number
from solver.read.sheets.headings import headings_above
from solver.read.tables.enrolment_columns import CLASS_LISTS, mark_columns
from solver.read.tables.split_columns import whole_name
from solver.read.tables.table import Columns

TEXT, FEW_ROWS = "text", 10
MOST_TRIED = 4  # columns for each role
SUBJECT, COURSE_NUMBER = re.compile(r"[A-Z&]{2,5}"), re.compile(r"\d{3,4}[A-Z]?")
SMALLEST_USUAL_COHORT, LARGEST_COHORT = 5, 1900  # beyond which a number may be a year


@dataclass(frozen=True)
class Option:
    columns: Columns
    header_line: int | None = None  # if that is not where it was found


class EnrolmentLayouts:
    def __init__(self, headers: Sequence[Header]) -> None:
        self._headers, self._header = headers, headers[0]
        self.profiles = profiles_of(headers)
        # A column takes the topics of those that say the same, as a name says what an id says.
        self.topics = {each.place: each.topics for each in self.profiles}
        self._titles: dict[int, int] = {}

    def __iter__(self) -> Iterator[Option]:
        plain = (
            *(self._long, self._in_two_parts, self._lists, self._across),
            *(self._matrix, self._by_name, self._cohorts),
        )
        for columns in (columns for layout in plain for columns in layout()):
            if (student := columns.get("student", (ROW,))[0]) >= 0:
                columns["student"] = whole_name(self._header.cells, student)
            title = self._titles.get(columns.get("exam", (ROW,))[0])
            is_free = title is not None and all(title not in its for its in columns.values())
            yield Option(
                columns | {"title": (title,)} if title is not None and is_free else columns
            )
        yield from self._class_lists()
        yield from self._under_headings()

    def _long(self) -> Iterator[Columns]:
        for student, exam in product(self._likeliest("student"), self._likeliest("exam")):
            if student is not exam and not exam.is_row_number:
                yield {"student": (student.place,), "exam": (exam.place,)}
        subjects = [each for each in self.profiles if each.mostly(SUBJECT.fullmatch)]
        numbers = [each for each in self.profiles if each.mostly(COURSE_NUMBER.fullmatch)]
        for student, subject, number in product(self._likeliest("student"), subjects, numbers[:3]):
            # What is the same in all of a student's rows is their degree.
            if student.place not in (subject.place, number.place) and not student.determines(
                subject
            ):
                yield {"student": (student.place,), "exam": (subject.place, number.place)}

    def _in_two_parts(self) -> Iterator[Columns]:
        """Such as a subject, and `Written` or `Oral`."""
        parts = [p for p in self._names if "exam" in p.topics and not p.mostly(_is_whole_code)]
        for student, (first, second) in product(
            self._likeliest("student")[:1], combinations(parts[:MOST_TRIED], 2)
        ):
            are_crossed = not (first.determines(second) or second.determines(first))
            if are_crossed and student not in parts and not student.determines(first):
                yield {"student": (student.place,), "exam": (first.place, second.place)}

    def _lists(self) -> Iterator[Columns]:
        for listed in self._list_columns:
            for key in self._keys_beside([listed]):
                yield {"student": key, "exams": (listed.place,)}
                if key != (ROW,):
                    yield {"exam": key, "students": (listed.place,)}
                    yield {"exam": key, "cohorts": (listed.place,)}

    def _across(self) -> Iterator[Columns]:
        last = self.profiles[-1]
        if _runs_past_header(self._header):
            for key in self._keys_beside([last]):
                yield {"student": key, "exams": (last.place,)}
                yield {"exam": key, "students": (last.place,)}
        for alike in self._alike_columns():
            places = tuple(each.place for each in alike)
            for key in self._keys_beside(alike):
                yield {"student": key, "exams": places}
                if key != (ROW,):
                    yield {"exam": key, "students": places}

    def _matrix(self) -> Iterator[Columns]:
        cells = self._header.cells
        keys = {"key": tuple(p.place for p in self.profiles if p.is_unique and p.distinct > 2)}
        others = [p.place for p in self.profiles if header_evidence(p.topics, "cohort") > 0]
        marks = mark_columns(
            cells,
            self._header,
            keys | {"others": tuple(n for n in others if len(cells[n].split()) == 1)},
        )
        marks = tuple(n for n in marks if self.profiles[n].counts or not self.topics[n])
        columns = [self.profiles[place] for place in marks]
        if marks and all(_has_short_values(each) for each in columns):
            for key in self._keys_beside(columns):
                yield {"student": key, "marks": marks}
                if key != (ROW,):
                    yield {"exam": key, "marks": marks}

    def _by_name(self) -> Iterator[Columns]:
        for name, student in product(self._telling_names, self._likeliest("student")):
            yield {"student": (student.place,), "exam": (name,)}

    def _cohorts(self) -> Iterator[Columns]:
        rows = len(self.profiles[0].cells)
        few = [p for p in self.profiles if p.is_full and p.can_name and 1 < p.distinct < rows]
        few = sorted(few, key=lambda p: -header_evidence(p.topics, "cohort"))
        parts = [p for p in few if not p.is_list and header_evidence(p.topics, "cohort") >= 0][:3]
        places = [*self._telling_names, *sorted(p.place for p in parts)]
        keys = [*combinations(places, 1), *combinations(places, 2)]
        for exam, key in product(self._likeliest("exam")[:2], keys):
            if exam.place not in key:
                yield self._with_size({"exam": (exam.place,), "cohort": key})
        for listed, cohort in product(self._list_columns, self._likeliest("cohort")):
            if header_evidence(cohort.topics, "cohort") > 0:
                yield self._with_size({"cohort": (cohort.place,), "exams": (listed.place,)})

    def _with_size(self, columns: Columns) -> Columns:
        taken = {place for places in columns.values() for place in places}
        sizes = [p for p in self.profiles if p.place not in taken and _may_be_sizes(p)]
        size = max(sizes, key=lambda p: len(p.topics & {"size", "student"}), default=None)
        cohort = self.profiles[columns["cohort"][-1]] if columns["cohort"][-1] >= 0 else None
        if size and (size.topics & {"size", "student"} or (cohort and cohort.determines(size))):
            return columns | {"size": (size.place,)}
        return columns

    def _class_lists(self) -> Iterator[Option]:
        """Without a known header, the first row may name the exams."""
        filled, has_header = [p for p in self.profiles if p.counts], any(self._header.cells)
        below = [Profile(p.place, "", p.cells if has_header else p.cells[1:]) for p in filled]
        tops = [p.label if has_header else p.cells[0] for p in filled]
        if len(filled) < 2 or not all(tops) or len(set(tops)) < len(tops):
            return
        are_lists = all(p.counts and p.distinct >= 0.9 * p.counts.total() for p in below)
        if (
            not are_lists
            or len({_usual_form(p) for p in below}) > 1
            or any(p.is_list for p in below)
        ):
            return
        forms = {(pattern_of(value), len(value)) for p in below for value in p.values}
        are_unlike = has_header or all((pattern_of(top), len(top)) not in forms for top in tops)
        if are_unlike and not any(top in p.counts for top in tops for p in below):
            line = None if has_header else self._header.line + 1
            yield Option({CLASS_LISTS: tuple(p.place for p in filled)}, line)

    def _under_headings(self) -> Iterator[Option]:
        above = headings_above(self._header.grid, MOST_ROWS)
        if len(headings := set(above.values()) - {""}) < 2 or len(headings) > len(above):
            return
        if any(self._header.cells) and len(self.profiles) > 1:
            for student in self._likeliest("student"):
                yield Option({"student": (student.place,), "exam": (HEADING,)})
        everything = tuple(range(len(self.profiles)))
        yield Option({"exam": (HEADING,), "students": everything}, 0)
        yield Option({"student": (HEADING,), "exams": everything}, 0)
        if not any(self._header.cells) and len(self.profiles) > 1:
            yield Option({"student": (0,), "exam": (HEADING,)}, 0)

    @cached_property
    def _list_columns(self) -> list[Profile]:
        return [each for each in self.profiles if each.is_list and not each.has_dates][:MOST_TRIED]

    @cached_property
    def _telling_names(self) -> list[int]:
        """Whichever of the sheets' and the files' names tells them apart."""
        sheets = [header.sheet for header in self._headers]
        for place, names in (
            (FILE_NAME, [sheet.source.stem for sheet in sheets]),
            (SHEET_NAME, [sheet.title for sheet in sheets]),
        ):
            if len(set(map(code_in, names))) == len(names) > 1:
                return [place]
        return []

    @cached_property
    def _names(self) -> list[Profile]:
        """The columns that could name students or exams, one for each thing that they name."""
        named = [p for p in self.profiles if p.can_name and p.distinct > 1 and _is_filled(p)]
        return self._one_for_each_thing(
            [p for p in named if not (p.is_list and p.mostly(has_digit))]
        )

    def _likeliest(self, side: str) -> list[Profile]:
        def promise(profile: Profile) -> float:
            look = student_look(profile.counts) * (1 if side == "student" else -1)
            return (
                header_evidence(self.topics[profile.place], side)
                + look
                + min(1, profile.distinct / 20)
            )

        return sorted(self._names, key=promise, reverse=True)[:MOST_TRIED]

    def _keys_beside(self, others: Sequence[Profile]) -> list[tuple[int, ...]]:
        """The columns that could say whose row it is, or else the row's number."""
        free = [p for p in self.profiles if p not in others and p.can_name and p.is_full]
        keys = [p for p in free if _may_be_key(p) and not (p.is_list and p.mostly(has_digit))]
        best = sorted(self._one_for_each_thing(keys), key=_rank_as_name, reverse=True)
        return [(key.place,) for key in best[:3]] or [(ROW,)]

    def _one_for_each_thing(self, profiles: Sequence[Profile]) -> list[Profile]:
        kept: list[Profile] = []
        for profile in sorted(profiles, key=_rank_as_name, reverse=True):
            if not (same := next((p for p in kept if _stands_for(p, profile)), None)):
                kept.append(profile)
            elif header_evidence(profile.topics, "cohort") == 0 or profile.topics & {
                "student",
                "exam",
            }:
                if not (profile.is_row_number or profile.topics & {"staff", "other"}):
                    self.topics[same.place] |= profile.topics & {"student", "exam"}
                if not _is_id(profile) and same.distinct == profile.distinct:
                    self._titles.setdefault(same.place, profile.place)
        return sorted(kept, key=lambda profile: profile.place)

    def _alike_columns(self) -> Iterator[list[Profile]]:
        """Those that hold the same kind of thing, such as `Course 1` to `Course 6`."""
        usable = [p for p in self.profiles if p.can_name or not p.counts]
        stems = Counter(stem_and_number(p.label)[0] for p in usable)
        for stem in (stem for stem, count in stems.items() if stem and count > 1):
            yield [p for p in usable if stem_and_number(p.label)[0] == stem]
            return
        by_form = defaultdict(list)
        for profile in usable:
            is_other = profile.is_row_number or header_evidence(profile.topics, "cohort") > 0
            if profile.counts and not is_other:
                by_form[_usual_form(profile)].append(profile)
        for form, alike in by_form.items():
            profiles = _without_strangers(alike)
            mixing = [p for p in profiles if not p.is_unique or _shares_values(p, profiles)]
            if form == TEXT:
                mixing = [p for p in profiles if _shares_values(p, profiles)]
            patterns = {pattern for p in mixing or profiles for pattern in p.patterns}
            # One that shares no value may be the key, or be like the rest by chance.
            similar = [
                p for p in profiles if p in mixing or (form != TEXT and p.patterns & patterns)
            ]
            may_differ_by_chance = len(mixing) > 1 or len(profiles[0].cells) < FEW_ROWS
            for group in (mixing, similar) if may_differ_by_chance else (mixing,):
                if group[1:] and _differ_within_rows(group):
                    blank = [
                        p for p in usable if not (p.counts or p.label) and p.place > group[0].place
                    ]
                    yield sorted((*group, *blank), key=lambda p: p.place)


def _is_whole_code(value: str) -> bool:
    return bool(COURSE_CODE.search(value)) or sum(map(str.isdigit, value)) > 2


def _without_strangers(profiles: list[Profile]) -> list[Profile]:
    """A column of teachers is no further column of students, however alike their ids are."""
    told = [p for p in profiles if p.topics & {"student", "exam"}]
    return [p for p in profiles if not told or p in told or not p.topics & OTHER_TOPICS]


def _runs_past_header(header: Header) -> bool:
    rows = (cells for line, cells in header.grid.top() if line > header.line)
    return any(any(cells[len(header.cells) :]) for cells in rows)


def _has_short_values(profile: Profile) -> bool:
    longer = sum(n for value, n in profile.counts.items() if len(value) > 2 and not is_mark(value))
    return longer <= max(1, profile.counts.total() // 10)


def _may_be_key(profile: Profile) -> bool:
    """Rows with the same key would be taken as one, so only a header can excuse repeats."""
    evidence = max(header_evidence(profile.topics, side) for side in ("student", "exam"))
    return evidence > 0 or (evidence == 0 and profile.distinct >= 0.97 * len(profile.cells) > 1)


def _is_filled(profile: Profile) -> bool:
    return 2 * profile.counts.total() > len(profile.cells)


def _is_id(profile: Profile) -> bool:
    return profile.mostly(
        lambda value: (
            COURSE_CODE.fullmatch(value) or (has_digit(value) and not {" ", "@"} & {*value})
        )
    )


def _rank_as_name(profile: Profile) -> tuple[object, ...]:
    evidence = max(header_evidence(profile.topics, side) for side in ("student", "exam"))
    is_address = profile.mostly(lambda value: "@" in value)
    return (
        *(
            evidence >= 0,
            not profile.is_row_number or evidence > 0,
            _is_id(profile),
            is_address,
            evidence,
        ),
        *(profile.mostly(COURSE_CODE.fullmatch), "code" in profile.topics, -profile.place),
    )


def _stands_for(better: Profile, other: Profile) -> bool:
    """Whether it tells apart all that the other does, such as a code beside a title."""
    sides = [{"student", "exam"} & each.topics for each in (better, other)]
    if all(sides) and sides[0] != sides[1]:
        return False
    is_exact = other.distinct == better.distinct
    if _is_id(other):
        is_close = is_exact
    else:  # two people may share a name, but of two texts neither is surely the one
        is_told = _is_id(better) or better.topics or other.topics
        is_close = bool(is_told) and better.distinct >= other.distinct >= 0.8 * better.distinct
    return is_close and better.determines(other)


def _usual_form(profile: Profile) -> str:
    """Long and short numbers differ, as an id and a year do."""

    def form(value: str) -> str:
        if value.isdecimal():
            return f"{min(4, max(2, len(value)))} digits"
        return "code" if has_digit(value) and "@" not in value and len(value) < 25 else TEXT

    return Counter(map(form, profile.values)).most_common(1)[0][0]


def _shares_values(profile: Profile, others: Sequence[Profile]) -> bool:
    shared = sum(
        any(value in p.counts for p in others if p is not profile) for value in profile.values
    )
    return 5 * shared >= len(profile.values)


def _differ_within_rows(profiles: Sequence[Profile]) -> bool:
    """Unlike the marks of a matrix, or two copies of a column."""
    rows = [list(filter(None, row)) for row in zip(*(p.cells for p in profiles), strict=True)]
    return 5 * sum(len(set(row)) < len(row) for row in rows) <= len(rows)


def _may_be_sizes(profile: Profile) -> bool:
    others = profile.topics - {"student", "code", "title", "cohort"}
    if not profile.numbers or profile.is_row_number or (others and "size" not in others):
        return False
    return (
        median(profile.numbers) >= SMALLEST_USUAL_COHORT and max(profile.numbers) < LARGEST_COHORT
    )
