"""The number styles of an ods file, as the format codes of xlsx."""

from collections.abc import Iterable
from xml.etree.ElementTree import Element

from .number_formats import number_format

STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
NUMBER = "{urn:oasis:names:tc:opendocument:xmlns:datastyle:1.0}"
MOST_DIGITS, MOST_PARENTS = 30, 10


def cell_formats(documents: Iterable[Element]) -> dict[str, str]:
    """The code of each cell style that changes how a number is read."""
    numbers, cells = {}, {}
    for document in documents:
        for style in document.iterfind(f"*/*[@{STYLE}name]"):
            if style.tag == f"{NUMBER}number-style":
                numbers[style.get(f"{STYLE}name", "")] = style
            elif style.get(f"{STYLE}family") == "table-cell":
                cells[style.get(f"{STYLE}name", "")] = style
    codes = {name: _code(_for_positive(style, numbers)) for name, style in numbers.items()}
    used = {name: codes.get(_number_style(style, cells), "") for name, style in cells.items()}
    return {name: code for name, code in used.items() if number_format(code)}


def struck_styles(documents: Iterable[Element]) -> set[str]:
    """The cell styles that strike their text through."""
    return {
        style.get(f"{STYLE}name", "")
        for document in documents
        for style in document.iterfind(f"*/*[@{STYLE}family='table-cell']")
        for text in style.iterfind(f"{STYLE}text-properties")
        if text.get(f"{STYLE}text-line-through-style", "none") != "none"
    }


def _number_style(style: Element, cells: dict[str, Element]) -> str:
    for _ in range(MOST_PARENTS):
        if name := style.get(f"{STYLE}data-style-name"):
            return name
        style = cells.get(style.get(f"{STYLE}parent-style-name", ""), style)
    return ""


def _for_positive(style: Element, numbers: dict[str, Element]) -> Element | None:
    if (case := style.find(f"{STYLE}map")) is None:
        return style
    is_by_sign = case.get(f"{STYLE}condition") in ("value()>=0", "value()>0")
    return numbers.get(case.get(f"{STYLE}apply-style-name", "")) if is_by_sign else None


def _code(style: Element | None) -> str:
    parts = () if style is None else style
    return "".join(
        _digits(part) if part.tag == f"{NUMBER}number" else _quoted(part)
        for part in parts
        if part.tag in (f"{NUMBER}number", f"{NUMBER}text")
    )


def _digits(number: Element) -> str:
    def count(element: Element, name: str, otherwise: int = 0) -> int:
        return min(int(element.get(NUMBER + name, otherwise)), MOST_DIGITS)

    inserts = {count(each, "position"): _quoted(each) for each in number}
    zeros = count(number, "min-integer-digits")
    whole = "".join(
        ("0" if place < zeros else "#") + inserts.get(place, "")
        for place in reversed(range(max(zeros, max(inserts, default=0) + 1)))
    )
    grouping = "#," if number.get(f"{NUMBER}grouping") == "true" else ""
    decimals = count(number, "min-decimal-places", count(number, "decimal-places"))
    return grouping + whole + ("." + "0" * decimals if decimals else "")


def _quoted(text: Element) -> str:
    return '"{}"'.format((text.text or "").replace('"', ""))
