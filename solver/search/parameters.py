"""The engines' parameters. Section 5.1 of the paper gives the tenures and 4.1 the factors."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, fields
from typing import Any, Self

from solver.errors import InputError, quoted

LARGE = 10**9


def parameter(default: float, least: float, most: float = LARGE) -> Any:
    return field(default=default, metadata={"least": least, "most": most})


@dataclass(frozen=True)
class Parameters:
    """Checks each field against its range, and each `x_min` against its `x_max`."""

    def __post_init__(self) -> None:
        for each in fields(self):
            value, least, most = getattr(self, each.name), *each.metadata.values()
            kinds = (int, float) if each.type is float else (int,)
            if type(value) not in kinds or not least <= value <= most:
                number = "a number" if each.type is float else "a whole number"
                raise InputError(
                    f"{each.name} is {quoted(value)}. Give {number} from {least:,} to {most:,}."
                )
        for low in (each.name for each in fields(self) if each.name.endswith("_min")):
            high = low.removesuffix("_min") + "_max"
            if getattr(self, low) > getattr(self, high):
                raise InputError(f"{low} is above {high} ({getattr(self, high)}). Set both.")

    @classmethod
    def parse(cls, given: Mapping[str, object]) -> Self:
        """From numbers, or from text as typed."""
        names = [each.name for each in fields(cls)]
        if unknown := [name for name in given if name not in names]:
            cure = f"Use {', '.join(names)}." if names else "Choose tabu or tandem to set one."
            raise InputError(f"This engine has no parameter {quoted(unknown[0])}. {cure}")
        return cls(**{name: _as_number(value) for name, value in given.items()})


@dataclass(frozen=True)
class TabuParameters(Parameters):
    tenure_min: int = parameter(5, 0)
    tenure_max: int = parameter(10, 0)
    sample_size: int = parameter(15, 1, 100_000)
    idle_iterations: int = parameter(10_000, 1)
    hard_weight: int = parameter(0, 0)  # 0: above any change in the soft cost


@dataclass(frozen=True)
class TandemParameters(Parameters):
    first_tenure_min: int = parameter(20, 0)
    first_tenure_max: int = parameter(40, 0)
    second_tenure_min: int = parameter(5, 0)
    second_tenure_max: int = parameter(10, 0)
    idle_iterations: int = parameter(5_000, 1)
    satisfied_iterations: int = parameter(5, 1)  # the paper's K
    violated_iterations: int = parameter(10, 1)  # the paper's H
    factor_min: float = parameter(1.5, 1, 1000)
    factor_max: float = parameter(2.0, 1, 1000)
    least_weight: float = parameter(0.1, 0.000001)
    hard_weight: int = parameter(0, 0)


def _as_number(value: object) -> object:
    if isinstance(value, str):
        for kind in (int, float):
            with suppress(ValueError):
                return kind(value)
    return value
