"""The shifting penalty (the paper's 4.1)."""

from solver.search.encoding.graph import COMPONENTS
from solver.search.jit.compilation import kernel
from solver.search.random_numbers import random_fraction
from solver.search.tabu.colouring import Colouring
from solver.search.tabu.state import Memory, Strategy


@kernel
def reset_weights(strategy: Strategy, memory: Memory) -> None:
    for component in range(COMPONENTS):
        memory.weight[component] = strategy.full_weight[component]
        memory.streak[component] = 0


@kernel
def shift_weights(strategy: Strategy, now: Colouring, memory: Memory) -> None:
    for component in range(COMPONENTS):
        weight, streak = memory.weight[component], memory.streak[component]
        streak = max(streak, 0) + 1 if now.amount[component] else min(streak, 0) - 1
        if streak >= strategy.violated_iterations:
            weight, streak = weight * _random_factor(strategy, memory), 0
        elif -streak >= strategy.satisfied_iterations:
            weight, streak = weight / _random_factor(strategy, memory), 0
        bounded = min(max(weight, strategy.least_weight), strategy.full_weight[component])
        memory.weight[component], memory.streak[component] = bounded, streak


@kernel
def _random_factor(strategy: Strategy, memory: Memory) -> float:
    width = strategy.factor_max - strategy.factor_min
    return strategy.factor_min + width * random_fraction(memory.generator)
