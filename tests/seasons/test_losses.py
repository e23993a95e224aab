"""Ways in which work could vanish, or a timetable be wrong, without anyone being told."""

import pytest

from tests.seasons.office import FRIDAY, LATE, MONDAY, STUDENTS, THURSDAY, start_season

pytestmark = pytest.mark.searches


def test_a_late_student_outlasts_a_later_rule_and_publication(season, bob):
    season.search()
    season.bring_in(LATE, rows="add")
    season.mend()
    season.publish()
    page = season.student_pages()["Latecomer"]
    colleague = season.seen_by(bob)
    colleague.add_rule("not", "ECON1005", str(season.periods()["ECON1005"]), base=1)
    colleague.mend()
    colleague.publish()
    assert "ECON1005" in season.read(page)


def test_a_fork_of_what_is_published_needs_anyway(season):
    season.search()
    early = season["draft"]
    season.revise(season.first_snapshot, LATE, rows="add")
    season.mend()
    path = f"publications/{season.publish()['id']}"
    rules = [{"rule": "not", "exams": "ECON1005", "value": "1"}]
    fork = season.api("POST", f"instances/{season.first_snapshot}/rules", rules=rules)
    run = season.finish(season.api("POST", "runs", instance=fork["id"], origin=early))
    version = season.api("POST", f"runs/{run['id']}/keep")["id"]
    for lacking in (version, early):
        assert "Latecomer" in season.api("PATCH", path, 409, timetable=lacking)["error"]
    season.api("PATCH", path, timetable=version, anyway=True)
    assert "Latecomer" in season.call("GET", "history")[0]["summary"]


def test_two_people_who_each_save_a_rule_keep_both(season, bob):
    base = season["revision"]
    season.add_rule("not", "ECON1005", "Fri", base)
    season.seen_by(bob).add_rule("not", "HIST3000", "Mon", base)
    assert [rule["exams"] for rule in season.rows("rules")] == ["ECON1005", "HIST3000"]


def test_mending_keeps_a_hard_rule_that_was_just_added(season):
    season.search()
    before = season.periods()
    assert season.add_rule("not", "HIST3000", str(before["HIST3000"]))["needs_mending"]
    season.publish(409)
    season.mend()
    assert [exam for exam, n in season.periods().items() if n != before[exam]] == ["HIST3000"]


def test_publishing_while_a_mend_runs_does_not_discard_its_result(season):
    season.search()
    season.add_rule("not", "HIST3000", str(season.periods()["HIST3000"]))
    run = season.call("POST", "mend")
    season.publish(anyway=True)
    season.finish(run)
    assert season.call("GET", "review")["faults"] == []


def test_a_finished_search_does_not_replace_moves_made_meanwhile(season):
    season.search()
    run = season.call("POST", "mend")
    adjusted = season.place(HIST3000=1)["id"]
    season.finish(run)
    assert season["draft"] == adjusted


@pytest.mark.parametrize("way", ["typed", "files", "revisions"])
def test_a_number_without_its_zeros_is_the_known_student_and_shows_the_clash(season, way):
    season.search()
    season.place(ACCT1002=1, ECON1005=1, BIOL2001=3, HIST3000=5)
    late = {"enrolments": "student,exam\n581,ECON1005\n"}
    if way == "typed":
        answer = season.enrol("581", "ECON1005")
    elif way == "files":
        answer = season.bring_in(late, rows="add")
    else:
        answer = season.revise(season.first_snapshot, late, rows="add")
    assert "000000581" in " ".join(answer["warnings"])
    assert {student for student, _ in season.enrolments()} == set(STUDENTS)
    assert "1 student clashes: ACCT1002 with ECON1005." in season.call("GET", "review")["faults"]


def test_a_slip_in_a_code_is_queried_and_makes_no_exam(season):
    before = season.tables()
    assert "ACCT1002" in season.enrol("Zebedee", "ACCT1O02", status=400)["error"]
    slip = {"enrolments": "student,exam\nZebedee,ACCT1O02\n"}
    assert "ACCT1002" in season.bring_in(slip, 409, rows="add")["error"]
    assert season.tables() == before


def test_a_second_closure_of_a_room_keeps_the_first(season):
    for day in ("2027-01-08", "2027-01-11"):
        season.bring_in({"rooms": f"room,seats,unavailable\nHall,40,{day}\n"}, rows="add")
    closures = season.column("rooms", "unavailable")["Hall"]
    assert "2027-01-08" in closures
    assert "2027-01-11" in closures


def test_each_closure_of_a_room_is_adopted_and_undone_by_itself(season):
    first = season.set_room("Hall", unavailable="2027-01-08")["entry"]
    scenario = season.branch()
    scenario.set_room("Hall", unavailable="2027-01-08;2027-01-11")
    season.set_room("Hall", unavailable="2027-01-08;2027-01-12")
    scenario.call("POST", "adopt")
    assert season.column("rooms", "unavailable")["Hall"] == "2027-01-08;2027-01-12;2027-01-11"
    season.undo(first)
    assert season.column("rooms", "unavailable")["Hall"] == "2027-01-12;2027-01-11"


def test_a_batch_searches_the_current_data(season):
    season.enrol("Latecomer", "ECON1005")
    (run,) = season.api("POST", "batches", seasons=[season.id])["runs"]
    assert season.api("GET", f"instances/{run['instance']}")["students"] == 4
    form = season.read("/batches/new")
    assert (f'name="seasons" value="{season.id}"' in form, 'name="instances"' in form) == (
        True,
        False,
    )


def test_a_pin_whose_period_goes_is_announced(season):
    season.search()
    season.place(["HIST3000", "ECON1005"], HIST3000=1, ECON1005=5, ACCT1002=2, BIOL2001=3)
    effect = season.change("periods", remove=[FRIDAY])["effect"]
    assert "The pin on HIST3000 has ended, because its period is gone." in effect
    assert "No period has been chosen for HIST3000" in season.publish(409, anyway=True)["error"]
    season.mend()
    assert season.call("GET", "grid")["pins"] == ["ECON1005"]
    assert season.periods()["ECON1005"] == 4


@pytest.mark.parametrize("closure", ["3", "2027-01-11 09:00"])
def test_a_closure_whose_period_goes_is_announced_and_returns_with_it(season, closure):
    season.set_room("Hall", unavailable=closure)
    assert "closes nothing" in season.change("periods", remove=[MONDAY])["warnings"][0]
    season.change("periods", add=[MONDAY | {"duration": "180"}, THURSDAY])
    assert season.column("rooms", "unavailable")["Hall"] == "2027-01-11 09:00"


def test_a_student_who_would_lose_an_exam_stops_the_publication(season):
    season.search()
    season.publish()
    season.change("students", remove=[{"student": "Quirinus"}])
    losses = season.call("GET", "review")["losses"]
    assert sorted(losses) == [["Quirinus", "ACCT1002"], ["Quirinus", "HIST3000"]]
    assert "Quirinus" in season.publish(409)["error"]
    season.publish(anyway=True)


def test_sharing_shows_colleagues_the_current_data(ann, bob, database):
    season = start_season(ann, database)
    newest = season.revise(season.first_snapshot, LATE, rows="add")["id"]
    season.api("PATCH", f"instances/{season.first_snapshot}", shared=True)
    season.enrol("Later", "HIST3000")
    assert season.seen_by(bob).tables() == season.tables()
    assert season.seen_by(bob).api("GET", f"instances/{newest}")["students"] == 4


@pytest.mark.parametrize("start", ["08:30", "09:30"])
def test_a_closure_names_the_new_start_of_a_period_that_moves(season, start):
    season.set_room("Hall", unavailable="2027-01-11 09:00")
    season.change("periods", remove=[MONDAY], add=[MONDAY | {"start": start, "duration": "180"}])
    assert season.column("rooms", "unavailable")["Hall"] == f"2027-01-11 {start}"


def test_saving_the_calendar_says_which_provisional_periods_it_kept(season):
    season.search()
    season.change("exams", add=[{"exam": "LATE1000"}, {"exam": "LATE2000"}])
    saved = season.place(LATE2000=2)
    assert saved["note"].endswith("the provisional period of LATE1000 was kept")


def test_codes_that_are_joined_by_spaces_never_make_a_new_exam(season):
    season.enrol("Latecomer", "econ1005 HIST 3000")
    assert {("Latecomer", "ECON1005"), ("Latecomer", "HIST3000")} < season.enrolments()
    assert "Put ; between" in season.enrol("Later", "ECON1005 HIST3001", status=400)["error"]
    assert len(season.rows("exams")) == 4
    season.change("exams", add=[{"exam": "ECON1005 resit"}])
    season.enrol("Later", "ECON1005 resit")
    season.enrol("Later", "Art history")
