"""What is still looked for among the sheets."""

from dataclasses import dataclass, field
from typing import Literal

from solver.read.recognition.known_names import KnownEnrolments

EnrolmentsAre = Literal["needed", "optional", "elsewhere"]


@dataclass(frozen=True)
class Needs:
    enrolments: EnrolmentsAre
    periods: bool = False
    known: KnownEnrolments = field(default_factory=KnownEnrolments)  # from an earlier problem
