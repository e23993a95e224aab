"""What a sheet shows and calamine does not tell."""

from dataclasses import dataclass, field

UNCALCULATED = "#UNCALCULATED"

Place = tuple[int, int]  # row and column, from 0


@dataclass
class Appearance:
    errors: dict[Place, str] = field(default_factory=dict)
    formats: list[tuple[int, int, str]] = field(default_factory=list)  # row, column and code
    merged: list[tuple[Place, Place]] = field(default_factory=list)  # first and last cell
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    struck: list[Place] = field(default_factory=list)  # cells that are struck through
