"""Problems from earlier releases may have names with NUL, which PostgreSQL refuses in text."""

import re

from sqlalchemy import event

from solver.read.cells.values import UNSTORABLE, storable
from store.db.tables import HistoryEntry

# It counts as white space, so no name that was read holds it.
MARK = "\x1f"
ESCAPED = re.compile(f"{MARK}([0-9a-f]{{4}})")


def escaped(name: str) -> str:
    """For a name that has to be found again."""
    return UNSTORABLE.sub(lambda match: f"{MARK}{ord(match[0]):04x}", name)


def unescaped(stored: str) -> str:
    return ESCAPED.sub(lambda match: chr(int(match[1], 16)), stored)


@event.listens_for(HistoryEntry.summary, "set", retval=True)
def _storable_summary(_entry: HistoryEntry, summary: str, *_: object) -> str:
    """Summaries quote names, such as those of the students who lose an exam."""
    return storable(summary)
