"""What newer files would change in a season."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from solver.errors import InputError, counted, quoted, some_of
from solver.model.problem import Problem
from solver.read.cells.when import when_items
from solver.read.options import ProblemOptions
from solver.read.recognition.scoping import Remembered
from solver.read.sheets.source import Source
from solver.read.tables.rules import rule_cells
from solver.revision.inheritance import DROPPED
from solver.revision.revise import renewed
from solver.season import consequences
from solver.season.data import ITC2007, SCHEMAS, Edit, Editor, Key, Row, SeasonData, season_data
from solver.season.from_problem import data_of
from solver.season.merging import apply_difference, difference
from solver.season.near_misses import KnownNames
from solver.season.sentences import describe_edit
from solver.season.to_problem import Built, build_problem

# A new exam with more students than this is unlikely to be a slip of the finger.
MOST_STUDENTS_OF_A_SLIP, MOST_SLIPS_SOUGHT = 2, 50
INHERITED_EXAMS = "the earlier exams does not list"


@dataclass(frozen=True)
class NewerFiles:
    sources: Sequence[Source]
    options: ProblemOptions
    rows: str = ""  # add, replace, or empty
    # For a near miss: the known name that it stands for, or itself if it is new.
    answers: Mapping[str, str] = field(default_factory=dict)
    overwrite: bool = False  # also the cells that were edited by hand
    can_be_asked: bool = True  # whether their sender has a way to answer


class NearMiss(NamedTuple):
    noun: str
    name: str
    known: str

    @property
    def question(self) -> str:
        return f"The files have a new {self.noun}, {self.name}. Is it {self.known}?"


@dataclass
class Update:
    edits: list[Edit]
    warnings: list[str]
    near_misses: list[NearMiss]  # that have no answer yet, and are taken as new
    withheld: list[Edit]  # so that edits by hand are kept
    # The problem as it was read, unless the season will differ from it.
    as_read: Problem | None
    remembered: Remembered  # how to read files of these shapes


def plan_update(
    data: SeasonData, files: NewerFiles, by_hand: Iterable[Edit], snapshot: Problem | None = None
) -> Update:
    """`by_hand` are the season's edits by hand, oldest first. A `snapshot` is of `data`."""
    built = build_problem(data, with_unexamined=True)
    has_unexamined = any(row["no exam"] for row in data.rows("exams"))
    old = snapshot if snapshot and not has_unexamined else built.problem
    new, given, remembered = renewed(old, files.sources, files.options, files.rows)
    before, matcher = data_of(old), _NameMatcher(data, files)
    after = matcher.respelt(data_of(new))
    edits = difference(before, after)
    # Inherited rules and closures were reworded or dropped. The season follows its own periods.
    if not new.is_itc2007:
        edits = [
            edit
            for edit in edits
            if (edit.table in given or edit.table not in ("rules", "rooms"))
            and edit.before != ITC2007  # no table can say that, so none unsays it
        ]
    editor = Editor(data)
    apply_difference(editor, edits, rule_ids_by_wording(built))
    if not old.students:
        _remove_untaken_exams(editor)
    withheld = [] if files.overwrite else _keep_edits_by_hand(editor, by_hand)
    consequences.keep_enrolled_rows(editor)
    # A season drops no rule, but notes that it is not in force. New exams are among the edits.
    from_reading = (
        each for each in new.warnings if not each.startswith((DROPPED, INHERITED_EXAMS))
    )
    warnings = [*from_reading, *matcher.warnings, *_reopenings(editor.edits())]
    consequences.follow_periods(editor)
    edits = editor.edits()
    if withheld:
        warnings.append(
            f"{counted(len(withheld), 'edit')} made by hand stayed, though the files would have "
            f"{some_of(map(describe_edit, withheld), most=3)}."
        )
    differs = (
        withheld or matcher.warnings or files.answers or (old.is_itc2007 and not new.is_itc2007)
    )
    is_as_read = old is snapshot and not differs
    return Update(
        edits, warnings, matcher.near_misses, withheld, new if is_as_read else None, remembered
    )


def rule_ids_by_wording(built: Built) -> dict[Row, Key]:
    """A problem words a rule without the names that are gone."""
    pairs = zip(rule_cells(built.problem), built.rule_ids, strict=False)
    return {SCHEMAS["rules"].row(cells)[1:]: (key,) for cells, key in pairs}


class _NameMatcher:
    def __init__(self, data: SeasonData, files: NewerFiles) -> None:
        self._data, self._files = data, files
        self.warnings: list[str] = []
        self.near_misses: list[NearMiss] = []

    def respelt(self, new: SeasonData) -> SeasonData:
        """With the season's own names, wherever the files mean those."""
        students, exams = self._spellings(new, "students", 0), self._spellings(new, "exams", 1)
        if not (students or exams):
            return new
        rows: dict[str, Iterable[Row]] = {name: its.values() for name, its in new.tables.items()}
        rows["enrolments"] = ((students.get(s, s), exams.get(e, e)) for s, e in new["enrolments"])
        rows["students"] = _joined(new["students"].values(), students)
        rows["exams"] = _joined(new["exams"].values(), exams)
        return season_data(rows)

    def _spellings(self, new: SeasonData, table: str, place: int) -> dict[str, str]:
        noun, known = SCHEMAS[table].noun, KnownNames(name for (name,) in self._data[table])
        enrolled = Counter(key[place] for key in new["enrolments"])
        spellings, sought = {}, 0
        for (name,) in new[table]:
            if name in known:
                continue
            same = known.same_as(name)
            # A whole export that has both 7 and 007 may mean two by them.
            has_both = same in enrolled and name in enrolled and self._files.rows != "add"
            if answer := self._files.answers.get(name):
                if answer != name and answer not in known:
                    raise InputError(f"There is no {noun} {quoted(answer)}. Check the answer.")
                spellings[name] = answer
            elif same and has_both and self._files.can_be_asked:
                self.near_misses.append(NearMiss(noun, name, same))
            elif same:
                spellings[name] = same
            else:
                is_small = table == "exams" and enrolled[name] <= MOST_STUDENTS_OF_A_SLIP
                sought += is_small
                may_be_slip = is_small and sought <= MOST_SLIPS_SOUGHT and name in enrolled
                if near := known.similar_to(name) if may_be_slip else known.lookalike_of(name):
                    self.near_misses.append(NearMiss(noun, name, near))
        if pairs := [f"{a} as {b}" for a, b in spellings.items() if a != b]:
            self.warnings.append(f"Read as a known {noun}: {some_of(pairs)}.")
        return spellings


def _joined(rows: Iterable[Row], spellings: Mapping[str, str]) -> Iterable[Row]:
    """Rows that turn out to have one name become one, with the cells that either has."""
    joined: dict[str, Row] = {}
    for row in sorted(rows, key=lambda row: row[0] in spellings):
        name = spellings.get(row[0], row[0])
        cells = zip(row[1:], joined.get(name, row)[1:], strict=True)
        joined[name] = (name, *(newer or older for newer, older in cells))
    return joined.values()


def _remove_untaken_exams(editor: Editor) -> None:
    """A season that began without students has last term's exams."""
    taken = {exam for _, exam in editor.data()["enrolments"]}
    for key in editor.original["exams"]:
        if taken and key[0] not in taken:
            editor.remove("exams", key)


def _keep_edits_by_hand(editor: Editor, by_hand: Iterable[Edit]) -> list[Edit]:
    """Take back whatever would change a cell that is as someone typed it. Returns those edits."""
    by_hand = list(by_hand)
    withheld = _keep_typed_cells(editor, by_hand)
    return [*withheld, *_keep_out_enrolments(editor, withheld), *_keep_out_rules(editor, by_hand)]


def _keep_out_enrolments(editor: Editor, withheld: Sequence[Edit]) -> Iterator[Edit]:
    """One new enrolment would bring back an exam that was removed, for that student alone."""
    removed = {edit.key[0] for edit in withheld if edit.table == "exams" and edit.before is None}
    for edit in editor.edits():
        if edit.table == "enrolments" and edit.after and edit.key[1] in removed:
            editor.remove("enrolments", edit.key)
            yield edit


def _keep_out_rules(editor: Editor, by_hand: Sequence[Edit]) -> Iterator[Edit]:
    """A rule that was removed or reworded would come back under a new id."""
    former = {edit.before[1:] for edit in by_hand if edit.table == "rules" and edit.before}
    for edit in editor.edits():
        if edit.table == "rules" and edit.after and not edit.before and edit.after[1:] in former:
            editor.remove("rules", edit.key)
            yield edit


def _keep_typed_cells(editor: Editor, by_hand: Iterable[Edit]) -> list[Edit]:
    typed: dict[tuple[str, Key], dict[str, str | None]] = {}
    for edit in by_hand:
        cells = SCHEMAS[edit.table].cells(edit.after) if edit.after else {}
        own = typed.setdefault((edit.table, edit.key), {})
        own |= {
            column: cells.get(column) for column in edit.columns if edit.before or cells[column]
        }
    withheld = []
    for edit in editor.edits():
        table, before, after = edit
        schema, own = SCHEMAS[table], typed.get((table, edit.key), {})
        cells = schema.cells(before) if before else {}
        kept = [c for c in edit.columns if c in own and own[c] == cells.get(c)]
        if not kept:
            continue
        if before is None:
            editor.remove(table, edit.key)
        elif after is None:
            editor.put(table, before)
        else:
            editor.put(table, schema.changed(after, {column: cells[column] for column in kept}))
            edit = Edit(table, editor.get(table, edit.key), after)
        withheld.append(edit)
    return withheld


def _reopenings(edits: Iterable[Edit]) -> Iterator[str]:
    for table, before, after in edits:
        if table == "rooms" and before and after:
            old, new = (
                when_items(SCHEMAS[table].cells(row)["unavailable"]) for row in (before, after)
            )
            if ended := [item for item in old if item not in new]:
                yield f"The room {before[0]} is no longer closed on {some_of(ended)}."
