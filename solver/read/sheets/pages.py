"""What a printed report has on each of its pages."""

import re
from collections.abc import Collection, Sequence

PAGE = r"(page|seite|p[aá]gina|sayfa|strona):? \d+"
PAGE_OF = re.compile(rf".*\b{PAGE} ?(of|von|sur|de|di|van|z|/) ?\d+\W*", re.IGNORECASE)
PAGE_WORDS = re.compile(
    rf"\W*({PAGE}|end of (report|list|listing|data|file)|continued|(printed|generated|run date"
    r"|report date)\b.*|[\d,]+ (rows?|records?|entries|students)\b.*)\W*",
    re.IGNORECASE,
)


def is_of_page(filled: Sequence[str], titles: Collection[str]) -> bool:
    """Of a row's cells that are not empty. `titles` are those above the first page's header."""
    are_known = all(cell in titles or PAGE_WORDS.fullmatch(cell) for cell in filled)
    return are_known or any(PAGE_OF.fullmatch(cell) for cell in (filled[0], filled[-1]))
