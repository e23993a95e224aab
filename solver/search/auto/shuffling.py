"""Shuffled starts for small problems.

There, hard rules often leave no way from one timetable to another by moves that keep them all.
"""

from random import Random

import numpy as np

from solver.search.auto.annealer import Annealer
from solver.search.auto.plan import Plan
from solver.search.auto.pool import Candidate

# A problem with links or rooms is small up to so many exams times periods.
SMALL = 1000
REPAIR_SWEEPS = 200


def is_small(annealer: Annealer) -> bool:
    return bool(annealer.links) and len(annealer.core) * len(annealer.tables.seats) <= SMALL


def shuffled_parent(annealer: Annealer, random: Random, plan: Plan) -> Candidate:
    """With some exams put anywhere, or all for a fresh start, and then repaired."""
    periods = np.array(plan.parent.periods)
    count = random.randint(0, min(3, len(periods))) if plan.reheat else len(periods)
    for exam in random.sample(range(len(periods)), count):
        periods[exam] = random.randrange(len(annealer.tables.seats))
    annealer.breakout.begin(periods)
    annealer.breakout.run(REPAIR_SWEEPS)
    annealer.adopt_breakout(annealer.core)
    annealer.repair(REPAIR_SWEEPS, annealer.fresh_violation_weights(), seats_too=True)
    shuffled = annealer.complete(*annealer.best)
    return plan.parent if shuffled.violations or not count else shuffled
