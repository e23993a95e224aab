"""The differences between two states of a season, and applying edits that were made elsewhere."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from solver.read.cells.when import when_items
from solver.season.data import SCHEMAS, Edit, Editor, Key, Row, SeasonData

CLOSURES = "unavailable"


def difference(old: SeasonData, new: SeasonData) -> list[Edit]:
    """Rules are compared by what they say, since their ids may come from different seasons."""
    edits = []
    for table in SCHEMAS:
        before, after = old[table], new[table]
        if table == "rules":
            edits += _rule_difference(before.values(), after.values())
        elif before != after:
            edits += (Edit(table, row, None) for key, row in before.items() if key not in after)
            changed = ((key, row) for key, row in after.items() if before.get(key) != row)
            edits += (Edit(table, before.get(key), row) for key, row in changed)
    return edits


def _rule_difference(old: Iterable[Row], new: Iterable[Row]) -> list[Edit]:
    unmatched, added = defaultdict(list), []
    for row in old:
        unmatched[row[1:]].append(row)
    for row in new:
        if unmatched[row[1:]]:
            unmatched[row[1:]].pop()
        else:
            added.append(Edit("rules", None, row))
    return [Edit("rules", row, None) for rows in unmatched.values() for row in rows] + added


def apply_edits(editor: Editor, edits: Iterable[Edit]) -> list[Edit]:
    """Cell by cell. Returns those that met a cell which was not as they had found it."""
    disputed = []
    for edit in edits:
        table, before, after = edit
        schema, now = SCHEMAS[table], editor.get(table, edit.key)
        if now == after:
            continue
        if now is None or after is None:
            is_disputed = now != before
            result = after
        else:
            # A new row fills in the one that is there, and empties nothing.
            old = schema.cells(before or schema.blank(edit.key))
            new, present = schema.cells(after), schema.cells(now)
            cells = {column: new[column] for column in schema.columns if old[column] != new[column]}
            is_disputed = any(
                present[column] not in (old[column], new[column])
                for column in cells.keys() - {CLOSURES}
            )
            if CLOSURES in cells and present[CLOSURES] != old[CLOSURES]:
                cells[CLOSURES] = _merged(old[CLOSURES], new[CLOSURES], present[CLOSURES])
            result = schema.changed(now, cells)
        if is_disputed:
            disputed.append(edit)
        if result is None:
            editor.remove(table, edit.key)
        else:
            editor.put(table, result)
    return disputed


def _merged(old: str, new: str, present: str) -> str:
    """A room's closures share a cell, but each is made and ended by itself."""
    before, after = when_items(old), when_items(new)
    kept = (item for item in when_items(present) if item in after or item not in before)
    return ";".join(dict.fromkeys((*kept, *(item for item in after if item not in before))))


def apply_difference(
    editor: Editor, edits: Iterable[Edit], rule_ids: Mapping[Row, Key] | None = None
) -> list[Edit]:
    """As `apply_edits`, for a `difference`. `rule_ids` finds rules by other wordings."""
    by_wording, others, disputed = defaultdict(list), [], []
    for key, row in editor.original["rules"].items():
        by_wording[row[1:]].append(key)
    for edit in edits:
        if edit.table != "rules":
            others.append(edit)
        elif edit.after:
            editor.add_rule(edit.after)
        elif by_wording[wording := (edit.before or ())[1:]]:
            editor.remove("rules", by_wording[wording].pop())
        elif rule_ids and wording in rule_ids:
            editor.remove("rules", rule_ids[wording])
        else:
            disputed.append(edit)
    return disputed + apply_edits(editor, others)


def cells_touched(edits: Iterable[Edit]) -> set[tuple[str, Key, str]]:
    return {(edit.table, edit.key, column) for edit in edits for column in edit.columns}
