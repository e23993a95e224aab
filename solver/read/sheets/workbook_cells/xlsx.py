"""The appearance of xlsx sheets.

Parsing a sheet's XML again would take several times as long as calamine does, so it is only
searched for the few things that matter.
"""

import posixpath
import re
from collections.abc import Collection, Iterator
from functools import cache, cached_property
from xml.etree.ElementTree import Element, fromstring
from zipfile import ZipFile

from .appearance import UNCALCULATED, Appearance, Place
from .number_formats import number_format

BUILT_IN_FORMATS = {"2": "0.00", "9": "0%", "10": "0.00%"}
NAMESPACE_PREFIX = re.compile(rb"<([\w.-]+:)worksheet\b")
ROW_OR_CELL = re.compile(rb"<(row|c)\b([^>]*)>")
REFERENCE = re.compile(rb"""\sr=["']([A-Z]*)(\d+)""")
CELL = re.compile(rb"""<c(?:\s[^>]*?)??\sr=["']([A-Z]+)(\d+)""")
COLUMNS = re.compile(rb"""<col(?=[^>]*\smin=["'](\d+))(?=[^>]*\smax=["'](\d+))""")
HIDDEN = re.compile(rb"""hidden=["'](?:1|true)["'](?=[^<>]*>)""")
ERROR = re.compile(rb"""t=["']e["'][^<>]*(?<!/)>\s*(?:<f\b[^>]*>(?:[^<]*</f>)?\s*)?<v>([^<]+)""")
FORMULA = rb"<f\b(?:[^>]*/>|[^>]*>[^<]*</f>)\s*+"
WITHOUT_RESULT = re.compile(FORMULA + rb"(?!<v\b[^>/]*>[^<]|<is\b)(<v\b)?")
WITH_ZERO = re.compile(FORMULA + rb"<v>0</v>")
WITH_REAL_RESULT = re.compile(FORMULA + rb"<v\b[^>/]*>(?!0?<)")
IS_TEXT = re.compile(rb"""<c\b[^>]*\st=["']str["']""")
CELL_START = re.compile(rb"<c[\s>]")


class UnnumberedError(Exception):
    """A row or a cell does not state its place, which the format allows."""


class Xlsx:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._names = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
        path = next(path for kind, path in self._links("").values() if kind == "officeDocument")
        book, links = fromstring(self._read(path)), self._links(path)
        self._sheets = {
            sheet.get("name"): links[link][1]
            for sheet in book.iterfind("{*}sheets/{*}sheet")
            for key, link in sheet.items()
            if key.endswith("}id") and link in links
        }
        styles = dict(links.values()).get("styles")
        root = fromstring(self._read(styles)) if styles else Element("")
        self._formats, self._struck = _formats(root), _struck_styles(root)
        self._asks_for_calculation = any(
            each.get("fullCalcOnLoad") in ("1", "true") for each in book.iterfind("{*}calcPr")
        )

    def appearance(self, name: str) -> Appearance:
        xml = self._sheet(self._sheets[name])
        try:
            return self._search(xml)
        except UnnumberedError:
            return self._search(_numbered(xml))

    def _search(self, xml: bytes) -> Appearance:
        found = Appearance()
        for hit in ERROR.finditer(xml):
            found.errors[_place(xml, xml.rfind(b"<", 0, hit.start()))] = hit[1].decode()
        for start in self._uncalculated(xml):
            found.errors[_place(xml, start)] = UNCALCULATED
        for hit in HIDDEN.finditer(xml):
            tag = xml[xml.rfind(b"<", 0, hit.start()) : xml.find(b">", hit.end())]
            if columns := COLUMNS.match(tag):
                found.hidden_columns.append(range(int(columns[1]) - 1, int(columns[2])))
            elif tag.startswith(b"<row"):
                if not (row := REFERENCE.search(tag)):
                    raise UnnumberedError
                found.hidden_rows.append(range(int(row[2]) - 1, int(row[2])))
        found.formats = [
            (int(row) - 1, _column(letters), self._formats[style])
            for letters, row, style in self._styled(xml, self._formats)
        ]
        found.struck = [
            (int(row) - 1, _column(letters)) for letters, row, _ in self._styled(xml, self._struck)
        ]
        return found

    def _styled(self, xml: bytes, wanted: Collection[bytes]) -> list[tuple[bytes, bytes, bytes]]:
        """The column, row and style of each cell that has one of those styles."""
        if not wanted:
            return []
        styles = b"|".join(wanted)
        anywhere = re.compile(rb"""s=["'](?<=\ss=.)(%b)["']""" % styles)
        if not (count := len(anywhere.findall(xml))):
            return []
        # Nearly every program writes cells like this, and one call finds them much faster.
        cells = re.findall(rb'<c r="([A-Z]++)(\d++)" s="(%b)"' % styles, xml)
        if len(cells) < count:
            cells = []
            for hit in anywhere.finditer(xml):
                start = xml.rfind(b"<", 0, hit.start())
                if cell := CELL.match(xml, start):
                    cells.append((cell[1], cell[2], hit[1]))
                elif CELL_START.match(xml, start):
                    raise UnnumberedError
        return cells

    def _uncalculated(self, xml: bytes) -> Iterator[int]:
        """Where each such cell starts."""
        if b"<f" not in xml:
            return
        for hit in WITHOUT_RESULT.finditer(xml):
            start = xml.rfind(b"<", 0, hit.start())
            is_empty_text = hit[1] and IS_TEXT.match(xml, start)
            if CELL_START.match(xml, start) and not is_empty_text:
                yield start
        if self._asks_for_calculation and WITH_ZERO.search(xml) and not self._has_real_results:
            yield from (xml.rfind(b"<", 0, hit.start()) for hit in WITH_ZERO.finditer(xml))

    @cached_property
    def _has_real_results(self) -> bool:
        """XlsxWriter stores 0 for every formula, and asks for them to be calculated on opening."""
        return any(WITH_REAL_RESULT.search(self._sheet(path)) for path in self._sheets.values())

    def _sheet(self, path: str) -> bytes:
        xml = self._read(path)
        if prefix := NAMESPACE_PREFIX.search(xml, 0, 2000):
            return xml.replace(b"<" + prefix[1], b"<").replace(b"</" + prefix[1], b"</")
        return xml

    def _read(self, path: str) -> bytes:
        return self._archive.read(self._names[path.lower()])

    def _links(self, path: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of each part that this one refers to, by its id."""
        folder, name = posixpath.split(path)
        links = {}
        for link in fromstring(self._read(posixpath.join(folder, "_rels", f"{name}.rels"))):
            target = posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/")
            if target.lower() in self._names:
                links[link.attrib["Id"]] = (posixpath.basename(link.attrib["Type"]), target)
        return links


def _formats(styles: Element) -> dict[bytes, str]:
    """The code of each style that changes how a number is read."""
    codes = BUILT_IN_FORMATS | {
        each.get("numFmtId", ""): each.get("formatCode", "")
        for each in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    used = (codes.get(each.get("numFmtId", ""), "") for each in styles.iterfind("{*}cellXfs/{*}xf"))
    return {b"%d" % style: code for style, code in enumerate(used) if number_format(code)}


def _struck_styles(styles: Element) -> list[bytes]:
    fonts = {
        str(number)
        for number, font in enumerate(styles.iterfind("{*}fonts/{*}font"))
        if any(each.get("val") not in ("0", "false") for each in font.iterfind("{*}strike"))
    }
    used = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return [b"%d" % style for style, each in used if each.get("fontId") in fonts]


def _place(xml: bytes, start: int) -> Place:
    if not (cell := CELL.match(xml, start)):
        raise UnnumberedError
    return int(cell[2]) - 1, _column(cell[1])


@cache
def _column(letters: bytes) -> int:
    return sum((each - ord("@")) * 26**power for power, each in enumerate(letters[::-1])) - 1


def column_letters(column: int) -> str:
    before, last = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def _numbered(xml: bytes) -> bytes:
    """With its place on every row and cell."""
    row = column = 0

    def with_place(tag: re.Match[bytes]) -> bytes:
        nonlocal row, column
        stated = REFERENCE.search(tag[2])
        if tag[1] == b"row":
            row, column = int(stated[2]) if stated else row + 1, -1
            place = f"{row}"
        else:
            column = _column(stated[1]) if stated else column + 1
            place = f"{column_letters(column)}{row}"
        return tag[0] if stated else b'<%b r="%b"%b>' % (tag[1], place.encode(), tag[2])

    return ROW_OR_CELL.sub(with_place, xml)
