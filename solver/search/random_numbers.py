"""SplitMix64 random numbers. The state is one word in an array, so a checkpoint can hold it."""

import numpy as np
from numpy.typing import NDArray

from solver.search.encoding.graph import Ints
from solver.search.jit.compilation import kernel

Generator = NDArray[np.uint64]


@kernel
def random_bits(generator: Generator) -> np.uint64:
    generator[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = generator[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.uint64(bits ^ (bits >> np.uint64(31)))


@kernel
def random_fraction(generator: Generator) -> float:
    """Uniform in [0, 1)."""
    return float(random_bits(generator) >> np.uint64(11)) * 2.0**-53


@kernel
def random_below(generator: Generator, bound: int) -> int:
    return int(random_fraction(generator) * bound)


@kernel
def shuffle(generator: Generator, values: Ints) -> None:
    for last in range(len(values) - 1, 0, -1):
        other = random_below(generator, last + 1)
        values[last], values[other] = values[other], values[last]
