"""The other tests here are only as strict as these comparisons."""

import pytest

from tests.released.recorded import RELEASES, losses, new_demands


def test_the_first_release_is_found():
    assert "c98c153" in [release.name for release in RELEASES]


@pytest.mark.parametrize(
    "new", [{}, {"a": None}, {"a": []}, {"a": [{}]}, {"a": [{"b": 2}]}, {"a": [{"b": True}]}]
)
def test_a_changed_or_missing_value_is_a_loss(new):
    assert len(losses({"a": [{"b": 1}]}, new)) == 1


def test_a_key_may_be_added_unless_callers_must_give_it():
    old, new = {"f": {}}, {"f": {"x": {"required": True}, "y": {}}, "g": {"z": {"required": True}}}
    assert losses(old, new) == []
    assert new_demands(old, new) == ["[f][x] is new and required"]
