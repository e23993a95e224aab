"""The one place where bytes become text."""

import codecs
import re
from unicodedata import normalize

from solver.errors import Findings, InputError, quoted
from solver.read.sheets.code_pages import guess_code_page, is_surely_east_asian
from solver.read.sheets.source import Source

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\x1a]")
MARKUP = re.compile(r"\s*<(!doctype|html|table|\?xml)", re.IGNORECASE)
CONTROL = re.compile("[\x00-\x08\x0e-\x1f]")


def decode(source: Source, findings: Findings, encoding: str | None = None) -> str:
    """The file's text in one normal form, with newlines for line ends."""
    text = normalised(_decode_bytes(source, findings, encoding))
    if MARKUP.match(text):
        raise InputError(
            f"{source.name}: this is a web page or XML. Open it, and save it as xlsx or CSV."
        )
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if control := CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise InputError(f"{source.name}, line {line}: this is not text. Save it as CSV UTF-8.")
    return text


def normalised(text: str) -> str:
    return normalize("NFC", INVISIBLE.sub("", text))


def numbered_lines(source: Source, findings: Findings) -> list[tuple[int, str]]:
    """The lines that are not blank, each with its number in the file."""
    lines = enumerate(decode(source, findings).split("\n"), start=1)
    return [(number, line.strip()) for number, line in lines if line.strip()]


def _decode_bytes(source: Source, findings: Findings, chosen: str | None) -> str:
    marked = _marked_encoding(source.data)
    try:
        return source.data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        line = source.data.count(b"\n", 0, error.start) + 1
    place = f"{source.name}, line {line}"
    if marked or (not chosen and _is_mostly_utf8(source.data)):
        raise InputError(
            f"{place}: a character is damaged, or in another encoding than the rest. "
            "Retype it, and save the file as CSV UTF-8."
        )
    try:
        text = source.data.decode(encoding := chosen or guess_code_page(source.data) or "none")
    except (UnicodeError, LookupError):
        raise InputError(
            f"{place}: the encoding is {f'not {chosen}' if chosen else 'unknown'}. "
            "Name it (--encoding cp1250), or save the file as CSV UTF-8."
        ) from None
    if not chosen:
        # Only letters: a word could be someone's name, and warnings are stored.
        letters = " ".join(sorted(each for each in set(text) if each > "\xa0")[:12])
        doubt = f"If {quoted(letters)} look wrong, name the encoding (--encoding cp1250)."
        note = f"{place}: this is not UTF-8, so the file was read as {encoding}."
        findings.warnings.append(f"{note} {doubt}" if letters else note)
    return text


def _is_mostly_utf8(data: bytes) -> bool:
    text = data.decode("utf-8", errors="replace")
    beyond_ascii = len(text) - len(text.encode("ascii", errors="ignore"))
    return beyond_ascii >= 2 * text.count("\ufffd") and not is_surely_east_asian(data)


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
