"""How a season stands, and what is to be done next."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from sqlalchemy import select

from dashboard.actions.loaded import current_problem, state_of
from dashboard.actions.seasons import contacts, impossibility
from dashboard.actions.seasons.publishing import Review
from dashboard.actions.timetable_view import TimetableView, draft_view
from dashboard.web.context import db
from solver.errors import counted
from solver.season.lengths import length_warnings
from store.db.tables import OPEN_STATES, Instance, Run, Season, State
from store.people.access import IS_LISTED
from store.seasons.drafts import publication_of


class Task(NamedTuple):
    title: str
    state: str  # in words
    page: str  # under the season's address
    action: str = ""  # what is to be done, if anything


def open_runs(season: Season) -> Sequence[Run]:
    """With any that has ended this moment, and is about to become the draft."""
    is_due = (Run.state == State.FINISHED) & Run.replaces_draft.is_not(None)
    own = select(Run).join(Instance).where(Instance.season_id == season.id, IS_LISTED)
    return (
        db().scalars(own.where(Run.state.in_(OPEN_STATES) | is_due).order_by(Run.id.desc())).all()
    )


@dataclass(frozen=True)
class Overview:
    season: Season

    @cached_property
    def summary(self) -> dict[str, Any]:
        return impossibility.summary_of(self.season)

    @cached_property
    def proof(self) -> dict[str, Any] | None:
        return impossibility.proof_of(self.season)

    @property
    def is_impossible(self) -> bool:
        return impossibility.is_impossible(self.season)

    @property
    def warnings(self) -> list[str]:
        return [*length_warnings(current_problem(self.season).problem), *self.summary["warnings"]]

    @cached_property
    def draft(self) -> TimetableView | None:
        return draft_view(self.season)

    @cached_property
    def review(self) -> Review | None:
        return Review(self.draft, publication_of(db(), self.season.main)) if self.draft else None

    @cached_property
    def runs(self) -> Sequence[Run]:
        return open_runs(self.season)

    @cached_property
    def tasks(self) -> list[Task]:
        return [*self._data_tasks(), self._draft_task(), self._last_task()]

    @property
    def next_task(self) -> Task | None:
        return next((task for task in self.tasks if task.action), None)

    def _data_tasks(self) -> Iterator[Task]:
        read, data = self.summary, state_of(self.season).data
        if read["enrolments"]:
            state = f"{counted(read['exams'], 'exam')}, {counted(read['students'], 'student')}"
            yield Task("Exams and students", state, "tables/exams")
        else:
            yield Task(
                "Exams and students", "No enrolments yet", "files", "Bring in the enrolments"
            )
        lacking = "Add periods" if read["periods"] < read["least_periods"] else ""
        state = f"{counted(read['periods'], 'period')}; at least {read['least_periods']} needed"
        yield Task("Dates", state, "dates", lacking)
        yield Task(
            "Rooms",
            counted(len(data["rooms"]), "room") if data["rooms"] else "None",
            "tables/rooms",
        )
        state = counted(len(data["rules"]), "rule") if data["rules"] else "None"
        if unsure := sum(bool(rule["review"]) for rule in data.rows("rules")):
            yield Task("Rules", f"{state}; {unsure} to review", "rules", "Review the rules")
        else:
            yield Task("Rules", state, "rules")
        if waiting := len(contacts.waiting_requests(self.season)):
            yield Task("Requests", f"{waiting} waiting", "requests", "Answer the requests")

    def _draft_task(self) -> Task:
        if any(run.replaces_draft is not None for run in self.runs):
            return Task("Draft", "A search is under way", "search", "Wait for the search")
        if self.draft is None:
            return Task("Draft", "None yet", "search", "Search for a timetable")
        if self.draft.verdict.needs_mending and self.is_impossible:
            return Task("Draft", "Cannot keep every hard rule", "rules", "Open the rules")
        if self.draft.verdict.needs_mending:
            return Task("Draft", "Needs mending", "search", "Mend the draft")
        return Task("Draft", "Keeps every hard rule", "grid")

    def _last_task(self) -> Task:
        if self.season.parent_id:
            return Task(
                "Adoption", "Its changes stay here until adopted", "publish", "Review and adopt"
            )
        if not (publication := publication_of(db(), self.season)):
            return Task("Published", "Not yet", "publish", "Review and publish")
        review = self.review
        if review and (review.changes.exams or review.changes.notices or review.corrections):
            return Task("Published", "Differs from the draft", "publish", "Review and publish")
        return Task("Published", f"Version {publication.version_id}", "publish")
