"""Reading a problem from its files and options."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from solver.model.problem import Problem
from solver.read.assembly import Assembly
from solver.read.options import ProblemOptions
from solver.read.sheets.source import Source, gather_sources


def read_problem(
    *paths: str | os.PathLike[str],
    need_periods: bool = True,
    ample_periods: bool = False,
    **options: Any,
) -> Problem:
    """Read a problem from files, folders or zips. Raises `InputError` for bad input.

    With `ample_periods`, a problem that does not say how many it has gets as many as can be.
    """
    parsed = replace(ProblemOptions.parse(**options), ample_periods=ample_periods)
    problem = assemble_problem(gather_sources(map(Path, paths)), parsed, need_periods=need_periods)
    return replace(problem, name=Path(paths[0]).resolve().stem) if len(paths) == 1 else problem


def assemble_problem(
    sources: Sequence[Source], options: ProblemOptions, *, need_periods: bool = True
) -> Problem:
    return Assembly(sources, options).problem(need_periods=need_periods)
