"""The one place where bytes become text."""

import codecs
import re
import unicodedata

from solver.errors import Findings, InputError
from solver.formats.source import Source

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\x1a]")
# Other scripts' code pages give whole words of accented letters, which Western text never has.
NOT_WESTERN = re.compile("\ufffd|[^\x00-\x7f\xa0]{4}")
CONTROL = re.compile("[\x00-\x08\x0e-\x1f]")


def decode(source: Source, findings: Findings) -> str:
    """The file's text in one normal form, with newlines for line ends."""
    if source.data.startswith(WORKBOOK_SIGNATURES):
        raise InputError(
            f"{source.name}: workbooks are not read. Save each sheet as CSV UTF-8 and give those."
        )
    text = INVISIBLE.sub("", _decode_bytes(source, findings))
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if control := CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise InputError(f"{source.name}, line {line}: this is not text. Save it as CSV UTF-8.")
    return unicodedata.normalize("NFC", text)


def numbered_lines(source: Source, findings: Findings) -> list[tuple[int, str]]:
    """The lines that are not blank, each with its number in the file."""
    lines = enumerate(decode(source, findings).split("\n"), start=1)
    return [(number, line.strip()) for number, line in lines if line.strip()]


def _decode_bytes(source: Source, findings: Findings) -> str:
    marked = _marked_encoding(source.data)
    try:
        return source.data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        line = source.data.count(b"\n", 0, error.start) + 1
    place = f"{source.name}, line {line}"
    if marked or _is_mostly_utf8(source.data):
        raise InputError(
            f"{place}: a character is damaged, or in another encoding than the rest. "
            "Retype it, and save the file as CSV UTF-8."
        )
    text = source.data.decode("cp1252", errors="replace")
    if NOT_WESTERN.search(text):
        raise InputError(f"{place}: the encoding is unknown. Save the file as CSV UTF-8.")
    findings.warnings.append(
        f"{place}: this is not UTF-8, so the file was read as Windows-1252. "
        "If names look wrong, save it as CSV UTF-8."
    )
    return text


def _is_mostly_utf8(data: bytes) -> bool:
    text = data.decode("utf-8", errors="replace")
    beyond_ascii = len(text) - len(text.encode("ascii", errors="ignore"))
    return beyond_ascii >= 2 * text.count("\ufffd")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark: Latin letters and digits leave every other byte zero.
    head = data[:200]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return encoding
    return None
