"""Numbers as their formats show them, as far as that tells names apart or gives a unit.

Nothing is rounded, and amounts get no separators or currency, so that they still read as numbers.
"""

import re
from dataclasses import dataclass
from functools import cache
from unicodedata import category

TOKEN = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|general|e[+-]|.', re.IGNORECASE | re.DOTALL)
DIGITS = ("0", "#", "?")
# Conditions, powers of ten, fractions, text, dates and times.
LEFT_PLAIN = re.compile(r"\[[<>=].*|e[+-]|[?@dmyhs]", re.IGNORECASE)
UNIT = re.compile(r" ?(%|x|h|hrs?|hours?|mins?|minutes?)", re.IGNORECASE)
REMARK = re.compile(r"[a-z.]+ ")  # as in "max. 30"
LARGEST_EXACT, MOST_DECIMALS = 1e15, 4
LARGEST_SHARE = 10  # from 1000% on, it is an id or a count in a column of percentages


def plain(number: float) -> str:
    """A spreadsheet shows 15 digits, and 11310 for 11310.0."""
    return f"{number:.15g}" if abs(number) < LARGEST_EXACT else f"{number:.14E}"


@dataclass(frozen=True)
class NumberFormat:
    prefix: str = ""
    width: int = 1
    # Text inside the number, with the count of digits to its right, from left to right.
    inserts: tuple[tuple[int, str], ...] = ()
    decimals: int = 0
    suffix: str = ""
    scale: int = 1

    def show(self, number: float) -> str:
        text = plain(number * self.scale)
        whole, point, fraction = text.partition(".")
        is_stray_percent = self.scale > 1 and number >= LARGEST_SHARE
        if is_stray_percent or not (whole + fraction).isdigit():
            return plain(number)
        whole = whole.zfill(self.width)
        for digits, insert in self.inserts:
            whole = whole[:-digits] + insert + whole[-digits:]
        # A whole number gets no decimals: student 9001.00 is student 9001.
        fraction = fraction and fraction.ljust(self.decimals, "0")
        return f"{self.prefix}{whole}{point}{fraction}{self.suffix}"


@cache
def number_format(code: str) -> NumberFormat | None:
    """None if numbers are read the same without it."""
    tokens = ["0" if each.lower() == "general" else each for each in TOKEN.findall(code)]
    tokens = tokens[: [*tokens, ";"].index(";")]
    places = [place for place, token in enumerate(tokens) if token in DIGITS]
    if not places or any(map(LEFT_PLAIN.fullmatch, tokens)):
        return None
    if "%" in tokens:
        return NumberFormat(suffix="%", scale=100)
    first, end = places[0], places[-1] + 1
    point = tokens.index(".", first, end) if "." in tokens[first:end] else end
    whole, decimals = tokens[first:point], tokens[point:end].count("0")
    prefix, suffix = _literal(tokens[:first]), _literal(tokens[end:])
    if "." in tokens[:first] or tokens[end : end + 1] == [","] or _is_money(code):
        return None
    inserts = tuple(
        (sum(each in DIGITS for each in whole[place:]), _literal([token]))
        for place, token in enumerate(whole)
        if token not in DIGITS
    )
    is_grouped = "," in whole or ("#" in whole and any(text in " .,'’" for _, text in inserts))
    width = 1 if is_grouped else max(1, whole.count("0"))
    is_amount = is_grouped or (width == 1 and (decimals > 0 or REMARK.fullmatch(prefix)))
    is_lettered = width > 1 and suffix.lstrip("-/").isalnum() and len(suffix) < 3
    found = NumberFormat(
        prefix="" if is_amount or not any(map(str.isalnum, prefix)) else prefix.lstrip(),
        width=width,
        inserts=() if is_grouped else tuple(each for each in inserts if 0 < each[0] < width),
        decimals=decimals if decimals in range(2, MOST_DECIMALS + 1) and not is_grouped else 0,
        suffix=suffix if is_lettered or UNIT.fullmatch(suffix) else "",
    )
    return None if found == NumberFormat() else found


def _literal(tokens: list[str]) -> str:
    """Without colours, or the blanks that align a column."""
    return "".join(each.strip('"').removeprefix("\\") for each in tokens if each[0] not in "[_*")


def _is_money(code: str) -> bool:
    # [$-409] only names a language.
    return any(category(each) == "Sc" for each in code.replace("[$-", ""))
