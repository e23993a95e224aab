"""What to run and for how long. Importing this does not load Numba."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

from solver.errors import InputError, quoted
from solver.limits import MOST_COUNT, MOST_JOBS, MOST_SECONDS
from solver.read.cells.values import search_seconds, whole_number
from solver.read.options import read_assignments
from solver.search.parameters import Parameters, TabuParameters, TandemParameters

DEFAULT_SECONDS = 60.0
# Far from the small seeds that people choose, so that no job repeats another run.
SEED_STRIDE = 1_000_000_007
ENGINE_PARAMETERS: dict[str, type[Parameters]] = {
    "auto": Parameters,
    "tabu": TabuParameters,
    "tandem": TandemParameters,
}


@dataclass(frozen=True)
class Settings:
    """The search ends at whichever limit comes first. With neither, it gets a minute."""

    engine: str = "auto"
    seconds: float | None = None
    iterations: int | None = None
    seed: int = 0
    parameters: Mapping[str, object] = field(default_factory=dict)
    jobs: int = 1

    def __post_init__(self) -> None:
        if self.engine not in ENGINE_PARAMETERS:
            raise InputError(
                f"The engine is {quoted(self.engine)}. Use {', '.join(ENGINE_PARAMETERS)}."
            )
        if self.seconds is None and self.iterations is None:
            object.__setattr__(self, "seconds", DEFAULT_SECONDS)
        if self.seconds is not None and not 0 < self.seconds <= MOST_SECONDS:
            raise InputError(f"The time is {self.seconds}. Give 0 to {MOST_SECONDS:,} seconds.")
        if self.iterations is not None:
            object.__setattr__(self, "iterations", _read_iterations(self.iterations))
        object.__setattr__(self, "seed", _read_seed(self.seed))
        object.__setattr__(self, "jobs", _read_jobs(self.jobs))
        self.engine_parameters()

    @classmethod
    def parse(
        cls,
        engine: object = None,
        time: object = None,
        iterations: object = None,
        seed: object = None,
        parameters: object = None,
        jobs: object = None,
    ) -> Self:
        """From text as typed, or from JSON values. Empty text is no value."""
        if isinstance(parameters, str):
            parameters = read_assignments(parameters, "parameter")
        if not isinstance(parameters, Mapping | None):
            raise InputError('The parameters must be a map of names to numbers: {"name": 1}.')
        return cls(
            str(engine).strip().lower() if is_given(engine) else "auto",
            search_seconds(time) if is_given(time) else None,
            _read_iterations(iterations) if is_given(iterations) else None,
            _read_seed(seed) if is_given(seed) else 0,
            dict(parameters or {}),
            _read_jobs(jobs) if is_given(jobs) else 1,
        )

    def each_job(self) -> list[Self]:
        """Each job gets the whole budget. The first has this seed, and the others their own."""
        seeds = ((self.seed + job * SEED_STRIDE) % (MOST_COUNT + 1) for job in range(self.jobs))
        return [replace(self, seed=seed, jobs=1) for seed in seeds]

    def engine_parameters(self) -> Parameters:
        return ENGINE_PARAMETERS[self.engine].parse(self.parameters)

    def share_spent(self, seconds: float, iterations: int) -> float:
        shares = (
            seconds / self.seconds if self.seconds else 0.0,
            iterations / self.iterations if self.iterations else 0.0,
        )
        return min(1.0, max(shares))


def is_given(value: object) -> bool:
    return value is not None and bool(str(value).strip())


def _read_iterations(value: object) -> int:
    return whole_number(value, "The number of iterations", 1, MOST_COUNT)


def _read_jobs(value: object) -> int:
    return whole_number(value, "The number of jobs", 1, MOST_JOBS)


def _read_seed(value: object) -> int:
    return whole_number(value, "The seed", 0, MOST_COUNT)
