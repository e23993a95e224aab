"""Columns that say one thing together: a subject's paper, hours and minutes, a person's names."""

import re
from collections.abc import Sequence

from solver.read.sheets.header import Header, header_key

PAPER_HEADER = re.compile(r"(exam)?paper(no|nr|number|code)?")
ORDINAL = r"[ -]?(\d[a-z]?|0\d|i{1,3}|iv|one|two|three|[a-d])"
PAPER = re.compile(rf"paper{ORDINAL}\b.*", re.IGNORECASE)
PAPER_UNDER_ITS_HEADER = re.compile(rf"(paper|part|unit|component|p)?{ORDINAL}", re.IGNORECASE)
HOURS, MINUTES = (
    re.compile(rf"(exam)?(duration|length|dauer|duree)?({units})")
    for units in ("h|hrs?|hours?|stunden|std|heures|horas", "m|mins?|minutes|minuten|minutos")
)
WHOLE = re.compile(r"\d{0,4}", re.ASCII)
OWNER = "(?:student|candidate|pupil|legal)?s?"
SURNAME = re.compile(
    rf"{OWNER}(surname|lastname|familyname|lname|nachname|familienname|nom|nomdefamille|apellidos?"
    r"|cognome|sobrenome|soyadi?|achternaam|nazwisko|фамилия|姓)"
)
FORENAME = re.compile(
    rf"{OWNER}(forenames?|firstnames?|givennames?|fname|middlenames?|othernames|vorname|prenoms?"
    r"|nombres?|nome|adi?|voornaam|imie|имя|отчество|名)"
)
WHOLE_NAME = re.compile(
    rf"{OWNER}(full)?name|nameofthe{OWNER}|nameof{OWNER}|naam|nama|фио|姓名|氏名"
)


def paper_column(cells: Sequence[str], header: Header) -> int | None:
    """One with values such as `Paper 1`, which name an exam only beside its subject."""
    for place, cell in enumerate(cells):
        key = header_key(cell)
        # A part, a unit or a component may also be a year of study, or a class.
        form = PAPER_UNDER_ITS_HEADER if PAPER_HEADER.fullmatch(key) else PAPER
        is_filled = cell and header.sample and form.fullmatch(header.sample[0][place])
        if is_filled and all(map(form.fullmatch, set(header.values(place)))):
            return place
    return None


def hours_and_minutes(cells: Sequence[str], header: Header) -> tuple[int, ...]:
    """Empty where the minutes are the whole duration, as beside credit hours."""
    keys = list(map(header_key, cells))
    places = [n for unit in (HOURS, MINUTES) for n, key in enumerate(keys) if unit.fullmatch(key)]
    if len(places) != 2 or not HOURS.fullmatch(keys[places[0]]) or HOURS.fullmatch(keys[places[1]]):
        return ()
    pairs = {(row[places[0]], row[places[1]]) for row in header.sample}
    whole = [
        (int(h or 0), int(m or 0)) for h, m in pairs if WHOLE.fullmatch(h) and WHOLE.fullmatch(m)
    ]
    are_parts = 2 * len(whole) > len(pairs) and all(m < 60 or not h for h, m in whole)
    return tuple(places) if are_parts else ()


def name_columns(cells: Sequence[str]) -> tuple[int, ...]:
    """Those that hold a person's name, or a part of it."""
    forms = (SURNAME, FORENAME, WHOLE_NAME)
    keys = map(header_key, cells)
    return tuple(n for n, key in enumerate(keys) if any(form.fullmatch(key) for form in forms))


def whole_name(cells: Sequence[str], place: int) -> tuple[int, ...]:
    """The column, with those that have the rest of the name."""
    places = name_columns(cells)
    parts = tuple(n for n in places if not WHOLE_NAME.fullmatch(header_key(cells[n])))
    # Beside a lone surname or forename, "Name" is the other of the two.
    together = places if len(parts) == 1 and len(places) == 2 else parts
    return together if place in together else (place,)
