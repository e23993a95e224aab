"""Edits in words, for a season's history and for previews."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

from solver.errors import counted, some_of
from solver.model.calendar import start_label
from solver.read.cells.when import when_items
from solver.season.data import SCHEMAS, Edit, Row
from solver.season.rule_sentences import rule_sentence

VERBS = ("added", "changed", "removed")
MOST_SPELT_OUT, EXAMPLES_OF_EACH_VERB = 3, 20


@dataclass(frozen=True)
class TableCount:
    table: str
    added: int
    changed: int
    removed: int
    examples: list[str]  # in words, removals first


def describe_edits(edits: Sequence[Edit]) -> str:
    """What follows the name of whoever made them, such as "added the room Hall"."""
    if not edits:
        return "changed nothing"
    if len(edits) <= MOST_SPELT_OUT:
        return "; ".join(map(describe_edit, edits))
    counts, phrases = count_edits(edits), []
    for verb in VERBS:
        amounts = [
            counted(n, SCHEMAS[table].noun) for (table, its), n in counts.items() if its == verb
        ]
        if amounts:
            phrases.append(f"{verb} {', '.join(amounts)}")
    return "; ".join(phrases)


def count_by_table(edits: Sequence[Edit]) -> list[TableCount]:
    grouped: dict[str, dict[str, list[Edit]]] = defaultdict(lambda: {verb: [] for verb in VERBS})
    for edit in edits:
        grouped[edit.table][verb_of(edit)].append(edit)
    counts = []
    for table, by_verb in grouped.items():
        shown = (edit for verb in reversed(VERBS) for edit in by_verb[verb][:EXAMPLES_OF_EACH_VERB])
        added, changed, removed = map(len, by_verb.values())
        counts.append(TableCount(table, added, changed, removed, list(map(describe_edit, shown))))
    return counts


def count_edits(edits: Sequence[Edit]) -> Counter[tuple[str, str]]:
    """By table and verb."""
    return Counter((edit.table, verb_of(edit)) for edit in edits)


def verb_of(edit: Edit) -> str:
    return "added" if edit.before is None else "removed" if edit.after is None else "changed"


def describe_edit(edit: Edit) -> str:
    """Its verbs must also read well after "would have"."""
    table, before, after = edit
    if table == "enrolments":
        student, exam = edit.key
        return f"enrolled {student} in {exam}" if after else f"removed {student} from {exam}"
    if table == "settings" and edit.key == ("seating",) and after:
        return f"set the seating to {after[1] or 'full'}"
    if before is None or after is None:
        return f"{verb_of(edit)} {row_label(table, after or before or ())}"
    old, new = SCHEMAS[table].cells(before), SCHEMAS[table].cells(after)
    label = row_label(table, before)
    if table == "rules" and rule_words(old) != rule_words(new):
        return f"changed {label} to “{rule_words(new)}”"
    return "; ".join(
        _cell_change(label, column, old[column], new[column]) for column in edit.columns
    )


def row_label(table: str, row: Row) -> str:
    if table == "rules":
        return f"the rule “{rule_words(SCHEMAS[table].cells(row))}”"
    if table == "periods":
        return f"the period {start_label(datetime.fromisoformat(' '.join(row[:2])))}"
    if table == "bookings":
        room, day, start, end = row
        since = start_label(datetime.fromisoformat(f"{day} {start}"))
        return f"the booking of {room} on {since} to {end}"
    if table == "enrolments":
        return f"the enrolment of {row[0]} in {row[1]}"
    return f"the {SCHEMAS[table].noun} {row[0]}"


def rule_words(cells: Mapping[str, str]) -> str:
    return rule_sentence(cells)


def _cell_change(label: str, column: str, old: str, new: str) -> str:
    if column == "no exam":
        return f"said that {label} is {'not held' if new else 'held after all'}"
    if column == "review":
        return f"put {label} up for review" if new else f"confirmed {label}"
    if column == "unavailable":
        return _closures(label, when_items(old), when_items(new))
    if column == "opens into":
        return f"said that {label} opens into {some_of(new.split(';')) or 'no other'}"
    if not new:
        return f"emptied the {column} of {label}"
    return (
        f"changed the {column} of {label} from {old} to {new}"
        if old
        else f"set the {column} of {label} to {new}"
    )


def _closures(label: str, old: list[str], new: list[str]) -> str:
    changes = {
        "closed": [item for item in new if item not in old],
        "reopened": [item for item in old if item not in new],
    }
    phrases = [
        f"{verb} {label} on {some_of(items).replace('..', ' to ')}"
        for verb, items in changes.items()
        if items
    ]
    return "; ".join(phrases) or f"reworded the closures of {label}"
