"""A release's library and commands are all still there. Later releases only add to them."""

import pytest

from solver import read_problem
from tests.released.recorded import RELEASES, losses, new_demands, recorded
from tests.released.surface import command_surface, library_surface


@pytest.fixture(params=RELEASES, ids=lambda path: path.name)
def release(request):
    return request.param


def breaks(release, part, now):
    old = recorded(release, "surface")[part]
    return losses(old, now) + new_demands(old, now)


def test_the_library_keeps_its_names_signatures_and_members(release):
    assert breaks(release, "library", library_surface(release)) == []


def test_read_problem_takes_every_option(release):
    tables, unset = (
        release / "tables" / "problem",
        dict.fromkeys(recorded(release, "surface")["options"]),
    )
    assert read_problem(tables, **unset) == read_problem(tables)
    with pytest.raises(TypeError):
        read_problem(tables, no_such_option=None)


def test_the_commands_keep_their_flags_and_arguments(release):
    assert breaks(release, "commands", command_surface()) == []
