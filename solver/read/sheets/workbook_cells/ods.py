"""The appearance of ods sheets."""

import re
from io import BytesIO
from itertools import product
from xml.etree.ElementTree import Element, XMLPullParser, fromstring, iterparse
from zipfile import ZipFile

from .appearance import UNCALCULATED, Appearance
from .ods_styles import cell_formats, struck_styles

OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
PARAGRAPH = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}p"
CELLS = (f"{TABLE}table-cell", f"{TABLE}covered-table-cell")
# Without any of these, or a number format, calamine has told everything.
SIGNS = (b":formula", b"error", b"percentage", b"rows-spanned", b":visibility")
ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A|Err:\d+")


class Ods:
    def __init__(self, archive: ZipFile) -> None:
        xml = archive.read("content.xml")
        documents = [_before_body(xml)]
        if "styles.xml" in archive.namelist():
            documents.insert(0, fromstring(archive.read("styles.xml")))
        self._formats, self._struck = cell_formats(documents), struck_styles(documents)
        self._sheets: dict[str, Appearance] = {}
        if self._formats or self._struck or any(sign in xml for sign in SIGNS):
            self._parse(xml)

    def appearance(self, name: str) -> Appearance:
        return self._sheets.get(name, Appearance())

    def _parse(self, xml: bytes) -> None:
        sheet = _Sheet(self._formats, self._struck)
        for _, element in iterparse(BytesIO(xml)):
            if element.tag == f"{TABLE}table-row":
                sheet.add_rows(element)
                element.clear()
            elif element.tag == f"{TABLE}table-column":
                sheet.add_columns(element)
            elif element.tag == f"{TABLE}table":
                self._sheets[element.get(f"{TABLE}name", "")] = sheet.found
                sheet = _Sheet(self._formats, self._struck)


class _Sheet:
    def __init__(self, formats: dict[str, str], struck: set[str]) -> None:
        self.found = Appearance()
        self._formats, self._struck = formats, struck
        self._column_styles: dict[int, str] = {}
        self._rows = self._columns = range(0)

    def add_columns(self, element: Element) -> None:
        self._columns = columns = _next(self._columns, element, "columns")
        if _is_hidden(element):
            self.found.hidden_columns.append(columns)
        style = element.get(f"{TABLE}default-cell-style-name", "")
        if style in self._formats or style in self._struck:
            self._column_styles |= dict.fromkeys(columns, style)

    def add_rows(self, element: Element) -> None:
        self._rows = _next(self._rows, element, "rows")
        if _is_hidden(element):
            self.found.hidden_rows.append(self._rows)
        columns = range(0)
        for cell in element:
            if cell.tag in CELLS:
                columns = _next(columns, cell, "columns")
                self._add_cells(cell, columns, element.get(f"{TABLE}default-cell-style-name"))

    def _add_cells(self, cell: Element, columns: range, row_style: str | None) -> None:
        kind = cell.get(f"{OFFICE}value-type")
        usual = row_style or self._column_styles.get(columns.start)
        if kind and cell.get(f"{TABLE}style-name", usual) in self._struck:
            self.found.struck += product(self._rows, columns)
        if error := _error(cell):
            self.found.errors |= dict.fromkeys(product(self._rows, columns), error)
        elif kind in ("float", "percentage"):
            for row, column in product(self._rows, columns):
                style = cell.get(f"{TABLE}style-name", row_style or self._column_styles.get(column))
                if code := "0%" if kind == "percentage" else self._formats.get(style or ""):
                    self.found.formats.append((row, column, code))
        if (height := int(cell.get(f"{TABLE}number-rows-spanned", 1))) > 1:
            top, width = self._rows.start, int(cell.get(f"{TABLE}number-columns-spanned", 1))
            for left in columns:
                self.found.merged.append(((top, left), (top + height - 1, left + width - 1)))


def _before_body(xml: bytes) -> Element:
    """The styles come first, so they are had without parsing the cells."""
    parser: XMLPullParser[Element] = XMLPullParser(["start"])
    parser.feed(xml[: xml.find(b":body>")])
    root = next(iter(parser.read_events()))[-1]
    assert isinstance(root, Element)
    return root


def _next(before: range, element: Element, what: str) -> range:
    return range(before.stop, before.stop + int(element.get(f"{TABLE}number-{what}-repeated", 1)))


def _is_hidden(element: Element) -> bool:
    return element.get(f"{TABLE}visibility") in ("collapse", "filter")


def _error(cell: Element) -> str | None:
    is_marked = "error" in (cell.get(f"{CALC}value-type"), cell.get(f"{OFFICE}value-type"))
    if not is_marked and cell.get(f"{TABLE}formula") is None:
        return None
    paragraph = cell.find(PARAGRAPH)
    text = "" if paragraph is None else "".join(paragraph.itertext())
    # Older programs mark an error only by showing it.
    if is_marked or (ERROR.fullmatch(text) and cell.get(f"{OFFICE}string-value") != text):
        return text or "#ERROR!"
    has_value = any(key.startswith(OFFICE) and key.endswith("value") for key in cell.attrib)
    return None if has_value or paragraph is not None else UNCALCULATED
