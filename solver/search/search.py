"""A search as a value that can be stepped, saved and restored."""

from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass, replace
from statistics import fmean
from typing import Any, Self

from solver.errors import InputError, StoredFormatError
from solver.limits import MOST_COUNT
from solver.model.checks import check_origin, check_timetable
from solver.model.origin import Origin
from solver.model.problem import Problem
from solver.model.timetable import Timetable
from solver.search.encoding.encoded import encode
from solver.search.engine import check_engine, reads_graph_only
from solver.search.older_checkpoints import has_only_timetables_for
from solver.search.settings import Settings
from solver.seating.seater import with_rooms
from solver.seating.shares import with_old_shares
from solver.storage.envelope import seal, unseal
from solver.storage.timetable import origin_from_json

CHECKPOINT_KIND, CHECKPOINT_VERSION = "examplan checkpoint", 4
# How often jobs share their best. Under an iteration limit they keep in step, to be repeatable.
SHARING_SECONDS, SHARING_ITERATIONS = 0.1, 20_000


@dataclass(frozen=True)
class Progress:
    seconds: float
    iterations: int
    share: float  # of the budget, from 0 to 1
    done: bool
    current_cost: int | None = None  # of the timetable under search, which may not be the best


class Search:
    """With an iteration limit, the result depends on the problem and the settings alone.

    It starts from any `origin`. `on_compile` is called if the kernels have to be compiled first.
    """

    def __init__(
        self,
        problem: Problem,
        settings: Settings | None = None,
        *,
        origin: Origin | None = None,
        on_compile: Callable[[], None] = lambda: None,
    ) -> None:
        # Numba takes most of a second to load, and only a search needs it.
        from solver.search.jit.compilation import loading_kernels
        from solver.search.job import Job

        if not (problem.periods and problem.exams and problem.students):
            raise InputError("A search needs a problem with exams, students and periods.")
        self.settings = settings or Settings()
        if max(problem.spans) > len(problem.periods):
            raise InputError("An exam spans more periods than there are. Add periods.")
        check_engine(problem, self.settings.engine, has_origin=bool(origin))
        if origin:
            check_origin(problem, origin)
        self._problem, self.origin = problem, origin
        graph_only = reads_graph_only(self.settings.engine)
        self._encoded = encoded = encode(problem, origin, graph_only=graph_only)
        self._fingerprint = encoded.fingerprint()
        with loading_kernels(on_compile):
            self._jobs = [Job(encoded, each) for each in self.settings.each_job()]
        if origin and encoded.origin_penalty:
            periods = tuple(encoded.origin_penalty.origin_period.tolist())
            seating = encoded.seating(Timetable(origin.periods, origin.rooms))
            for job in self._jobs:
                job.engine.start_from(periods, seating)

    @property
    def best(self) -> Timetable:
        """The best timetable so far: fewest hard violations, then lowest cost."""
        engine = min((job.engine for job in self._jobs), key=lambda each: each.best_rank)
        timetable = self._encoded.timetable(engine.best, engine.best_seating)
        if self.origin and timetable.rooms:
            return with_old_shares(self._problem, self.origin, timetable)
        return with_rooms(self._problem, timetable)

    @property
    def best_cost(self) -> int:
        """With the penalty for any moves away from the origin."""
        return int(min(job.engine.best_rank for job in self._jobs)[1])

    @property
    def progress(self) -> Progress:
        jobs = self._jobs
        is_unbeatable = any(job.is_unbeatable for job in jobs)
        share = 1.0 if is_unbeatable else min(job.share(self.settings) for job in jobs)
        iterations = sum(job.engine.iterations for job in jobs)
        seconds = fmean(job.seconds for job in jobs)
        return Progress(seconds, iterations, share, share >= 1, self._current_cost())

    def advance(self, seconds: float = 0.25, *, iterations: int | None = None) -> Progress:
        """Search for about `seconds`, or less if `iterations` or the budget are spent first."""
        last = MOST_COUNT if iterations is None else self._least_iterations() + iterations
        if len(self._jobs) == 1:
            self._jobs[0].advance(self.settings, seconds, last)
        else:
            self._advance_together(seconds, last)
        return self.progress

    def set_limits(self, seconds: float | None = None, iterations: int | None = None) -> None:
        """Replace the budget. Both limits count from the start of the search."""
        self.settings = replace(self.settings, seconds=seconds, iterations=iterations)
        for job in self._jobs:
            job.conclude_if_spent(self.settings)

    def save(self) -> bytes:
        """A checkpoint that holds everything but the problem."""
        # Defaults are written out, so that a release with other defaults goes on the same way.
        settings = replace(self.settings, parameters=asdict(self.settings.engine_parameters()))
        jobs = [job.state() for job in self._jobs]
        body = {
            "problem": self._fingerprint,
            "settings": asdict(settings),
            "jobs": jobs,
            "origin": self.origin and asdict(self.origin),
        }
        return seal(CHECKPOINT_KIND, CHECKPOINT_VERSION, body)

    @classmethod
    def restore(
        cls, problem: Problem, checkpoint: bytes, *, on_compile: Callable[[], None] = lambda: None
    ) -> Self:
        """Raises `StoredFormatError` if the checkpoint is damaged or for another problem."""
        body = unseal(CHECKPOINT_KIND, CHECKPOINT_VERSION, checkpoint)
        origin = origin_from_json(body["origin"]) if body.get("origin") else None
        search = cls(problem, Settings(**body["settings"]), origin=origin, on_compile=on_compile)
        is_exact = body["problem"] == search._fingerprint
        if not (is_exact or has_only_timetables_for(problem, search._encoded, body)):
            raise StoredFormatError("This checkpoint belongs to another problem.")
        for job, state in zip(search._jobs, body["jobs"], strict=True):
            job.restore(state, is_exact=is_exact)
        return search

    def adopt(self, timetable: Timetable) -> None:
        """Go on from a timetable. An exam in a forbidden period takes the nearest other."""
        check_timetable(self._problem, timetable)
        periods = self._encoded.permitted_periods(timetable)
        seating = self._encoded.seating(timetable)
        for job in self._jobs:
            job.engine.adopt(periods, seating)

    # The server runs each job as a search of its own, and passes these between them.

    @property
    def shared_best(self) -> dict[str, Any] | None:
        return self._jobs[0].engine.shared_best

    def receive(self, shared_bests: Iterable[dict[str, Any] | None]) -> None:
        for shared_best in filter(None, shared_bests):
            for job in self._jobs:
                job.engine.receive(shared_best)

    def _current_cost(self) -> int | None:
        """None for a mend, whose engines cannot tell the cost from the penalty for moves."""
        if self.origin:
            return None
        return round(fmean(job.engine.current_cost for job in self._jobs))

    def _least_iterations(self) -> int:
        return min(job.engine.iterations for job in self._jobs)

    def _advance_together(self, seconds: float, last: int) -> None:
        """Kernels let go of the interpreter's lock, so threads use every core."""
        until, in_step = self.progress.seconds + seconds, self.settings.iterations is not None
        with ThreadPoolExecutor(len(self._jobs)) as threads:
            while (left := until - self.progress.seconds) > 0 and not self.progress.done:
                if (reached := self._least_iterations()) >= last:
                    break
                meeting = (reached // SHARING_ITERATIONS + 1) * SHARING_ITERATIONS
                stop = min(last, meeting) if in_step else last
                leg = self.settings, min(max(left, 1e-3), SHARING_SECONDS), stop
                for future in [threads.submit(job.advance, *leg) for job in self._jobs]:
                    future.result()
                if not in_step or self._least_iterations() == meeting:
                    self.receive([job.engine.shared_best for job in self._jobs])


def solve(
    problem: Problem,
    *,
    engine: str = "auto",
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    parameters: Mapping[str, object] | None = None,
    jobs: int = 1,
    origin: Origin | None = None,
) -> Timetable:
    """Run a whole search and return its best timetable. The arguments are those of `Settings`."""
    settings = Settings(engine, seconds, iterations, seed, parameters or {}, jobs)
    search = Search(problem, settings, origin=origin)
    while not search.advance().done:
        pass
    return search.best
