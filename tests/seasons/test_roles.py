import pytest

from tests.seasons.office import ENROLMENTS


@pytest.mark.parametrize(("role", "status"), [("viewer", 403), ("contact", 403), (None, 404)])
def test_only_editors_change_a_season(season, cat, role, status):
    other = season.seen_by(cat)
    if role:
        season.call("PUT", "members/cat", role=role)
    entry = season.set_room("Hall", seats=9)["entry"]
    other.set_room("Hall", status, entry, seats=8)
    other.bring_in({"enrolments": ENROLMENTS}, status)
    other.call("PATCH", "", status, name="Mine")
    for path in ("mend", "publish", "scenarios", "what-ifs", "next", f"history/{entry}/undo"):
        other.call("POST", path, status)
    assert season["revision"] == entry
    assert (other.send("GET", "tables/students").status_code == 200) == (role == "viewer")


def test_only_the_owner_gives_roles_shares_and_deletes(season, bob):
    editor = season.seen_by(bob)
    editor.undo(season["revision"], 403)
    editor.call("DELETE", "members/bob", 403)
    editor.call("PATCH", "", 403, shared=True)
    editor.call("DELETE", "", 403)
