"""Guessing the code page of text that is not Unicode.

Each reading costs the bits that it would take to spell in the likeliest language of its code page,
and the cheapest wins. Statistics of whole words would need more text than a short table has.
"""

import re
from collections import Counter
from functools import cache
from itertools import pairwise, takewhile
from math import log2
from unicodedata import category

from solver.read.cells.vocabulary import topics_of
from solver.read.sheets.alphabets import ALPHABETS, SYLLABARIES, Alphabet

LATIN_PAGES = ("cp1252", "cp1250", "cp1254", "cp1257", "cp850", "mac_roman")
PAGE_BITS = {
    **dict.fromkeys((*ALPHABETS, *SYLLABARIES), 3),
    **{"cp1252": 0, "cp1257": 5, "cp850": 6, "mac_roman": 6, "koi8_r": 7},
}
HEADER_WORD_BITS = 20
# A reading must be clearly better to overrule the second opinion.
SECOND_OPINION_BITS, SECOND_OPINION_SHARE = 4, 0.93
NONSENSE_BITS = 7.5  # for each byte
PUNCTUATION_BITS, STRANGER_BITS, ODDITY_BITS = 8, 16, 9
HEADER_LINES, SAMPLE_BYTES = 10, 20_000
PUNCTUATION = "\xa0–—‘’“”„«»…×°·•´€£§№،؛؟\u200c\u3000、。，（）：・"
# Other code pages give whole words of accented letters, or signs inside words.
NOT_WESTERN = re.compile("\ufffd|[^\x00-\x7f\xa0]{4}|[a-z][¡-©¯-³µ¶¹¼-¿×÷ƒ†‡‰™][a-z]")
WORD = re.compile(r"[A-Za-z\x80-\U0010ffff]+")
BEYOND_ASCII = re.compile(r"[^\0-\x7f]")
ODD_IN_LATIN = re.compile(
    r"(?<=[À-ž]{2})[À-ž]|^[À-ž]{2}$"
    # Letters out of their usual place in a word.
    r"|[ºª][a-z]|[a-z]{2}[ºª]|[ðþ]ý$|[aeiouý]þ|ã(?![oes]|$)|\B[ųį][a-z]|đ[^aeiou]|đ$"
    r"|[ìù][a-z]|è[aeiouk]|ø[aou]|iæ$|đ(?:i|ur)$|ý[zþ]"
)
ODD_IN_OTHERS = re.compile(
    r"(?<=[a-zA-Z])[^\0-\xbf]|[^\0-\xbf](?=[a-zA-Z])"
    # Letters that only end a word, never end one, or never start one.
    r"|[ךםןףץςة](?=\w)|[כמנצσเแโใไ]$|^[ыьъةะัาำิ-ู็-์]"
    # A Greek word has one stress, and a Thai vowel sits on a consonant.
    r"|[άέήίόύώ](?=.*[άέήίόύώ])|(?<![ก-ฮ])[ัิ-ู็]"
)


def guess_code_page(data: bytes) -> str | None:
    telling = b"\n".join({line: None for line in data.splitlines() if not line.isascii()})
    # No code page has these separators inside a character.
    parts = [part for part in dict.fromkeys(re.split(rb"[\s,;]+", telling)) if not part.isascii()]
    whole = b" ".join(parts)
    sample = b" ".join(parts[:: len(whole) // SAMPLE_BYTES + 1])
    second = _second_opinion(telling)
    seconded = second and _decoded(whole, second)
    costs = {}
    for page, rarity in PAGE_BITS.items():
        if text := _decoded(whole, page):
            bits = _text_bits(sample.decode(page), page)
            if text == seconded:
                bits = bits * SECOND_OPINION_SHARE - SECOND_OPINION_BITS
            costs[page] = rarity + bits - HEADER_WORD_BITS * _header_words(data, page)
    best = min(costs, key=costs.__getitem__, default=None)
    if best and not second:
        words = {word for word in WORD.findall(sample.decode(best)) if not word.isascii()}
        size = sum(byte > 127 for byte in "".join(words).encode(best))
        if costs[best] - PAGE_BITS[best] > NONSENSE_BITS * size:
            return None
    return best


def is_surely_east_asian(data: bytes) -> bool:
    """For a few rows, whose pairs of bytes may well be UTF-8 by chance."""
    page = guess_code_page(data) if len(data) < SAMPLE_BYTES else None
    if page is None or page not in SYLLABARIES:
        return False
    wide = [each for each in data.decode(page) if not each.isascii()]
    is_usual = all(each in SYLLABARIES[page][0] for each in wide)
    return len(wide) > 1 and (is_usual or _header_words(data, page) > 0)


def _decoded(data: bytes, page: str) -> str | None:
    try:
        return data.decode(page)
    except UnicodeDecodeError:
        return None


def _second_opinion(telling: bytes) -> str:
    if not NOT_WESTERN.search(telling.decode("cp1252", errors="replace")):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(telling, cp_isolation=list(PAGE_BITS)[1:]).best()
    return best.encoding if best else ""


def _header_words(data: bytes, page: str) -> int:
    """The most that one of the first lines has. Those in ASCII tell no code pages apart."""
    # Many a word ends in "no", "id" or "name" by chance.
    weak = {"code", "title"} if page in LATIN_PAGES else set()

    def count(line: bytes) -> int:
        topics: set[str] = set()
        for word in WORD.findall(line[:1000].decode(page, errors="replace")):
            if not word.isascii() and _has_no_signs(word) and _oddities(word, page) < 1:
                topics |= topics_of(word) - topics_of(BEYOND_ASCII.sub("q", word))
        return len(topics - weak)

    lines = data[:SAMPLE_BYTES].splitlines()[:HEADER_LINES]
    return max(map(count, takewhile(lambda line: not _is_ascii_header(line), lines)), default=0)


def _is_ascii_header(line: bytes) -> bool:
    """Below it are names, which may look like header words by chance."""
    cells = re.split("[,;\t|]", line.decode()) if line.isascii() else []
    return sum(bool(topics_of(cell)) for cell in cells) > 1


def _has_no_signs(word: str) -> bool:
    return all(category(each)[0] in "LM" or each in PUNCTUATION for each in word)


def _text_bits(text: str, page: str) -> float:
    # A name that is repeated on many rows is no more evidence than it was on the first.
    words = {word for word in WORD.findall(text) if not word.isascii()}
    counts = Counter(each for word in words for each in word if not each.isascii())
    if page in SYLLABARIES:
        bits = sum(count * _wide_bits(each, page) for each, count in counts.items())
    else:
        bits = min(
            alphabet.rarity
            + sum(count * _letter_bits(each, alphabet, page) for each, count in counts.items())
            for alphabet in ALPHABETS[page]
            if re.search(alphabet.sign, text)
        )
    return bits + ODDITY_BITS * sum(_oddities(word, page) for word in words)


def _oddities(word: str, page: str) -> float:
    lower = word.lower()
    count: float = len((ODD_IN_LATIN if page in LATIN_PAGES else ODD_IN_OTHERS).findall(lower))
    if page in LATIN_PAGES:
        letters = set(filter(str.isalpha, BEYOND_ASCII.findall(word.replace("İ", "I").lower())))
        count += not any(letters.issubset(each.letters) for each in ALPHABETS[page])
    elif word.islower():
        count += 0.15  # a script without capitals, misread, has none
    if word.isupper():
        return count + (not word[1:].isascii()) / 3
    for before, letter in pairwise(word):
        if letter.isupper() and not (before + letter).isascii():
            count += 1.5 if before.islower() else 0.5
    return count


@cache
def _letter_bits(letter: str, alphabet: Alphabet, page: str) -> float:
    rank = max(map(alphabet.letters.find, (letter, letter.lower())))
    if rank >= 0:
        # Each letter is taken to be a fixed share rarer than the one before.
        size = len(alphabet.letters)
        return log2(max(size, 16) / 3) + 5 * rank / max(size, 16) + (page in LATIN_PAGES)
    if letter in PUNCTUATION:
        return PUNCTUATION_BITS
    # One class may have names from several countries.
    is_neighbours = any(letter.lower() in each.letters for each in ALPHABETS[page])
    if is_neighbours and letter.lower() not in "ðþý":
        return 8 if page == "cp1252" else 10
    return 12 if letter.isalpha() else STRANGER_BITS


def _wide_bits(character: str, page: str) -> float:
    usual, common = SYLLABARIES[page]
    code = character.encode(page, errors="replace")
    if page == "cp932" and "ぁ" <= character <= "ー":
        return 7
    if page == "cp932" and "ｦ" <= character <= "ﾟ":
        return 7.5  # for a single byte
    if character in usual or character in PUNCTUATION:
        return 9
    is_standard = page in ("cp932", "cp950") or code[-1] > 0xA0
    return 13.5 if is_standard and int.from_bytes(code) in common else 19
