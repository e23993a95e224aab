"""What the product makes of a problem whose answer is known."""

from dataclasses import dataclass

from solver import Problem, Timetable, Verdict, decide, score, solve

ITERATIONS = 100_000


@dataclass(frozen=True)
class Comparison:
    problem: Problem
    best: Timetable | None  # None if the problem is impossible
    searched: Timetable
    verdict: Verdict

    @property
    def optimum(self) -> int | None:
        return score(self.problem, self.best).cost if self.best else None

    @property
    def cost(self) -> int | None:
        """None if hard rules are broken."""
        result = score(self.problem, self.verdict.timetable)
        return result.cost if result.feasible else None

    @property
    def is_right(self) -> bool:
        """A cost below the optimum shows that the model is wrong."""
        if self.optimum is None:
            return self.verdict.impossible is True
        return self.verdict.impossible is False and (self.cost or 0) >= self.optimum

    @property
    def is_repaired(self) -> bool:
        return self.verdict.timetable != self.searched


def compare(
    problem: Problem, best: Timetable | None, iterations: int = ITERATIONS, seed: int = 0
) -> Comparison:
    searched = solve(problem, iterations=iterations, seed=seed)
    return Comparison(problem, best, searched, decide(problem, searched, repeatable=True))
