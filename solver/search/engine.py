"""What every engine provides, and which problems each can search."""

from typing import Any, Protocol

from solver.costs.days import LEVEL_DAYS
from solver.errors import InputError
from solver.model.problem import Problem
from solver.rules.registry import kind_of
from solver.rules.rooms import RoomRule
from solver.rules.wording import describe_rule
from solver.search.encoding.links import needs_links
from solver.search.encoding.rooms import Seating
from solver.search.settings import Settings


class Engine(Protocol):
    """Periods are by node. Making an engine loads its kernels, so that is never search time."""

    @property
    def iterations(self) -> int: ...

    @property
    def best(self) -> tuple[int, ...]:
        """The periods of the best timetable so far."""

    @property
    def best_seating(self) -> Seating:
        """Its rooms; empty if the engine gives none."""

    @property
    def best_rank(self) -> tuple[float, float]:
        """Its hard violations and its cost."""

    @property
    def current_cost(self) -> float:
        """That of the timetable under search, as far as it is placed. Asking changes nothing."""

    @property
    def shared_best(self) -> dict[str, Any] | None:
        """What other jobs should know, as JSON; None if the engine searches alone."""

    def receive(self, shared_best: dict[str, Any]) -> None:
        """Take note of another job's `shared_best`."""

    def adopt(self, periods: tuple[int, ...], seating: Seating) -> None:
        """Go on from this timetable too. It uses no forbidden period."""

    def start_from(self, periods: tuple[int, ...], seating: Seating) -> None:
        """Begin at an origin. A node with the period after the last has none yet."""

    def run(self, iterations: int, settings: Settings, seconds: float) -> bool:
        """Search on, `seconds` into the budget. True means that no better timetable exists."""

    def conclude(self) -> None:
        """The budget is spent, so turn any work under way into a timetable."""

    def state(self) -> dict[str, Any]:
        """All that a checkpoint must hold, as JSON."""

    def restore(self, state: dict[str, Any]) -> None:
        """Go on exactly as the engine would have that gave this `state`."""

    def restore_timetables(self, state: dict[str, Any]) -> None:
        """Go on from the state of a search that gave no rooms, or had other costs."""


def reads_graph_only(engine: str) -> bool:
    """The paper's engines know no links, and of rooms only the total of their seats."""
    return engine != "auto"


def check_engine(problem: Problem, engine: str, *, has_origin: bool = False) -> None:
    if not reads_graph_only(engine):
        return
    if has_origin and problem.rooms:
        raise InputError(f"The engine {engine} cannot keep exams in their rooms. Use auto.")
    for index, rule in enumerate(problem.rules):
        if needs_links(problem, rule) or isinstance(kind_of(rule), RoomRule):
            raise InputError(
                f"The engine {engine} cannot honour {describe_rule(problem, index)}. "
                "Use the engine auto, or drop the rule."
            )
    if LEVEL_DAYS.applies_to(problem):
        raise InputError(
            f"The engine {engine} cannot level the days. Use auto, or the weight level_days=0."
        )
    if problem.staff_pairs and problem.weights.staff != 0:
        raise InputError(
            f"The engine {engine} cannot keep staff from having two exams at once. "
            "Use the engine auto, or the weight staff=0."
        )
