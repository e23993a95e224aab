"""What a cell looks like."""

import re

# Such as MAT101, CS-101A and 18CS51.
COURSE_CODE = re.compile(
    r"(?<![^\W_])(?:\d\d)?[^\W\d_]{2,6}[ _.-]?\d{2,4}(?:[^\W\d_]{1,2}\d?)?(?![^\W_])"
)
TICKS = {
    *("x", "1", "1.0", "y", "yes", "true", "✓", "✔", "√", "*", "e", "enrolled", "registered"),
    *("oui", "ja", "si", "sí", "sim", "evet", "tak", "да", "是"),
}
NO_TICKS = {
    *("0", "0.0", "n", "no", "false", "-", "–", ".", "n/a"),
    *("non", "nein", "nee", "não", "hayır", "nie", "нет", "否"),  # noqa: RUF001
}
DIGIT = re.compile(r"\d")


def has_digit(text: str) -> bool:
    return bool(DIGIT.search(text))


def is_code(text: str) -> bool:
    return has_digit(text) and any(map(str.isalpha, text))


def is_mark(text: str) -> bool:
    return text.lower() in TICKS or text.lower() in NO_TICKS


def pattern_of(text: str) -> str:
    """Each letter becomes A and each number 9, so `MAT101` and `PHY20` have one pattern."""
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d_]", "A", text))


def code_in(text: str) -> str:
    """The one course code in a name such as `Class list MAT101`, or else all of it."""
    codes = [code for code in COURSE_CODE.findall(text) if code.isupper()]
    return codes[0] if len(codes) == 1 and len(text.split()) > len(codes[0].split()) else text
