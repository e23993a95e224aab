"""The exams in a grid's cell, among their titles and rooms."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from solver.model.problem import Problem
from solver.read.cells.names import Names
from solver.read.cells.values import identifier, storable, tidy
from solver.read.cells.vocabulary import folded, topics_of

PLACEHOLDER = re.compile(
    r"[\W_]*(|x+|n/?a|nil|none|free|off|closed|break|lunch( break)?|gap|weekend|reserved?"
    r"|no (exam|examination|paper|session)s?( scheduled| today)?|(\w+ )?holiday"
    r"|(study|reading|rest|reserve|gap|preparation|revision) (day|leave)|sunday|saturday"
    r"|libre|livre|libero|frei|vrij|libur|tatil|ferie|festivo|feriado)[\W_]*"
)
TOKEN = re.compile(r"[^\W_]+|\S")
SEGMENT = re.compile(r"([(\[@]?)([^\n;,|()\[\]@]+)")
DASH = re.compile(r"\s[-–—/&+]\s|:\s")
CODE = re.compile(r"(?<!\w)(?:[A-Z]{2,5}[ -](?=\d\d))?\w+(?:[-./]\w{1,2}\b|[-.]\d+)*")
USUAL_CODE = re.compile(r"\d*[^\W\d]{2,}[ -]?\d{2,}[-./\w]*")
SUFFIX = re.compile(r"[-._/:]\w{1,2}\b")
HOUR_BEFORE = re.compile(r"\d[:.]")
EDGES = " -–—/&+:.*•"
MOST_TOKENS = 24


@dataclass
class Entry:
    """The exam may be unknown to the problem."""

    exam: str
    rooms: list[str] = field(default_factory=list)


class ExamCells:
    def __init__(self, problem: Problem) -> None:
        self._exams = Names("exam", (exam.name for exam in problem.exams))
        self._rooms = Names("room", (room.name for room in problem.rooms))
        self._titles = {exam.title.casefold() for exam in problem.exams if exam.title}
        names = self._exams.spellings
        self._longest = min(MOST_TOKENS, 1 + max((len(TOKEN.findall(n)) for n in names), default=0))
        self._shapes = set(map(_shape, names))
        self._has_word_names = not all(map(_has_digit, names))

    def is_exam(self, text: str) -> bool:
        return text in self._exams or self._exams.match(identifier(text)) is not None

    def listed(self, text: str) -> list[str]:
        """In a list's column of exams, where other words are no title but part of a name."""
        if self.is_exam(text):
            return [text]
        names = [name.strip() for name in re.split("[;,]", text) if name.strip()]
        return names if any(map(self.is_exam, names)) else [] if is_placeholder(text) else [text]

    def entries(self, text: str, before: list[Entry] | None = None) -> list[Entry]:
        """The cell may go on with the title or room of the last entry `before` it."""
        if self.is_exam(text):
            return [Entry(identifier(text))]
        entries: list[Entry] = []
        leading: list[str] = []  # rooms that stand before their exams, as in "Hall: ART, BIO"
        rooms_lead = was_room = False
        for is_room, name in self._names(storable(text)):
            if not is_room:
                entries.append(Entry(name, list(leading)))
            elif rooms_lead or not entries:
                leading, rooms_lead = [*leading, name] if was_room else [name], True
            else:
                entries[-1].rooms.append(name)
            was_room = is_room
        if before and not entries:
            before[-1].rooms += leading
        return entries

    def _names(self, text: str) -> Iterator[tuple[bool, str]]:
        """Each room and exam, in order."""
        tokens, done, first = list(TOKEN.finditer(text)), 0, 0
        while first < len(tokens):
            start = tokens[first].start()
            for last in reversed(range(first, min(len(tokens), first + self._longest))):
                end = tokens[last].end()
                if self._is_exam_at(text, done, start, end):
                    yield from self._other_names(text[done:start], follows_exam=done > 0)
                    yield False, tidy(text[start:end])
                    done, first = end, last
                    break
            first += 1
        yield from self._other_names(text[done:], follows_exam=done > 0)

    def _is_exam_at(self, text: str, done: int, start: int, end: int) -> bool:
        name = text[start:end]
        if "\n" in name or (position := self._exams.match(tidy(name))) is None:
            return False
        # MAT101-2 is another code than MAT101, and 9:00 is none.
        if SUFFIX.match(text, end) or HOUR_BEFORE.fullmatch(text[max(0, start - 2) : start]):
            return False
        if _has_digit(name) and not name.isdigit():
            return True
        # A title may hold a word or a number that is also an exam's name.
        words_before = re.split(r"[\n;,|/&+:]", text[done:start])[-1].strip()
        is_exact = name == self._exams.spellings[position] and (name.isupper() or name[0] == "0")
        return is_exact or not words_before

    def _other_names(self, text: str, *, follows_exam: bool) -> Iterator[tuple[bool, str]]:
        for segment in SEGMENT.finditer(text):
            is_beside = bool(segment[1]) or (follows_exam and segment.start() == 0)
            for place, part in enumerate(DASH.split(segment[2])):
                if words := tidy(part).strip(EDGES):
                    yield from self._read(words, segment[1], is_beside or place > 0)

    def _read(self, words: str, bracket: str, is_beside: bool) -> Iterator[tuple[bool, str]]:
        if is_placeholder(words) or words.casefold() in self._titles:
            return
        first, _, rest = words.partition(" ")
        is_called_room = "room" in topics_of(first) and not USUAL_CODE.fullmatch(first)
        last = words.rpartition(" ")[2]
        if self._is_room(words) and (not words.isdigit() or bracket == "@"):
            yield True, words
        elif is_called_room and self._is_room(rest):
            yield True, rest
        elif bracket == "@" or (is_called_room and len(rest.split()) <= 1):
            yield True, words
        elif self._is_room(last) and _has_digit(last) and not last.isdigit():
            yield from self._read(words.removesuffix(last).strip(EDGES), bracket, is_beside)
            yield True, last
        elif codes := [code for code in CODE.findall(words) if self.is_code(code, bracket)]:
            yield from ((False, code) for code in codes)
        elif self._has_word_names and not is_beside:
            yield False, words

    def _is_room(self, text: str) -> bool:
        return self._rooms.match(text) is not None

    def is_code(self, text: str, bracket: str = "") -> bool:
        if _shape(text) in self._shapes:
            return _has_digit(text) or text.isupper()
        return not bracket and bool(USUAL_CODE.fullmatch(text))


def is_placeholder(text: str) -> bool:
    return bool(PLACEHOLDER.fullmatch(folded(tidy(text))))


def _shape(name: str) -> str:
    return re.sub(r"\d", "9", re.sub(r"[^\W\d]", "A", name.replace(" ", "")))


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))
