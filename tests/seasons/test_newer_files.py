import pytest

from tests.library.test_itc2007 import EXAM
from tests.pages.conftest import as_file
from tests.seasons.office import ENROLMENTS, FILES, THURSDAY, Desk, checked, start_season

RULES = "rule,exams,value,weight\nnot,HIST3000,Fri,5\nnot,ECON1005,Mon,\nnot,ACCT1002,Tue,\n"


def export(more=""):
    return {"enrolments": ENROLMENTS + more}


def test_a_preview_says_what_would_change_and_stores_nothing(season):
    before = season.tables(), season["revision"]
    newer = {"enrolments": ENROLMENTS.replace("Zebedee,BIOL2001", "Zebedee,HIST3000")}
    preview = season.bring_in(newer, preview=True)
    (count,) = preview["tables"]
    assert count["examples"] == ["removed Zebedee from BIOL2001", "enrolled Zebedee in HIST3000"]
    assert (season.tables(), season["revision"]) == before
    assert season.bring_in(newer)["tables"] == preview["tables"]


def test_the_same_files_again_change_nothing(ann, database):
    season = start_season(ann, database, rules=RULES)
    assert season.bring_in(FILES | {"rules": RULES})["entry"] is None


@pytest.mark.parametrize(
    ("fields", "exam"),
    [
        ({"answers": "ACCT1O02=ACCT1002"}, "ACCT1002"),
        ({"answers": "ACCT1O02=ACCT1O02"}, "ACCT1O02"),
        ({"anyway": True}, "ACCT1O02"),
    ],
)
def test_a_near_miss_is_taken_as_it_is_answered(season, fields, exam):
    newer, before = export("Zebedee,ACCT1O02\n"), season.enrolments()
    assert season.bring_in(newer, preview=True)["near_misses"][0]["known"] == "ACCT1002"
    season.bring_in(newer, **fields)
    assert season.enrolments() == before | {("Zebedee", exam)}


def test_an_export_that_lost_its_zeros_keeps_the_students_details_and_rules(season):
    season.change("students", update=[{"student": "000000581", "extra time": "10%"}])
    season.change("rules", add=[{"rule": "not", "students": "000000581", "value": "Fri"}])
    before = season.tables()
    season.bring_in({"enrolments": ENROLMENTS.replace("000000581", "581")})
    assert season.tables() == before


def test_a_whole_export_with_both_spellings_of_a_number_is_queried(season):
    newer = export("581,ECON1005\n")
    assert "000000581" in season.bring_in(newer, 409)["error"]
    apart = season.bring_in(newer, answers="581=581", preview=True)
    assert "added the student 581" in apart["summary"]
    assert "581 as 000000581" in " ".join(season.revise(season.first_snapshot, newer)["warnings"])
    assert ("000000581", "ECON1005") in season.enrolments()


def test_edits_by_hand_are_kept_unless_overwritten(season):
    original = season.enrolments()
    season.enrol("Latecomer", "HIST3000")
    season.change("enrolments", remove=[{"student": "Zebedee", "exam": "BIOL2001"}])
    season.set_room("Hall", seats=45)
    by_hand = season.enrolments()
    newer = export() | {"rooms": "room,seats,building\nHall,40,North\nLab,22,North\n"}
    assert season.bring_in(newer)["kept"]
    assert season.enrolments() == by_hand
    assert season.column("rooms", "seats") == {"Hall": "45", "Lab": "22"}
    assert season.column("rooms", "building")["Hall"] == "North"
    season.bring_in(newer, overwrite=True)
    assert (season.enrolments(), season.column("rooms", "seats")["Hall"]) == (original, "40")


def test_a_rule_that_was_removed_or_changed_by_hand_does_not_come_back(ann, database):
    season = start_season(ann, database, rules=RULES)
    season.change("rules", update=[{"id": 1, "weight": 50}], remove=[{"id": 2}])
    by_hand = season.rows("rules")
    assert season.bring_in({"rules": RULES})["kept"]
    assert season.rows("rules") == by_hand
    season.bring_in({"rules": RULES}, overwrite=True)
    assert sorted(rule["weight"] for rule in season.rows("rules")) == ["", "", "5"]


def test_a_removed_exam_does_not_come_back_for_one_new_student(season):
    season.change("exams", remove=[{"exam": "BIOL2001"}])
    assert "enrolled Quirinus in BIOL2001" in season.bring_in(export("Quirinus,BIOL2001\n"))["kept"]
    assert "BIOL2001" not in season.column("exams", "title")


def test_a_course_with_no_exam_stays_so(season):
    season.change("exams", update=[{"exam": "HIST3000", "no exam": "yes"}])
    season.bring_in(export("Zebedee,HIST3000\n"))
    assert season.column("exams", "no exam")["HIST3000"] == "yes"
    assert season.api("GET", f"instances/{snapshot(season)}")["exams"] == 3


def snapshot(season):
    return season.api("POST", "runs", season=season.id)["instance"]


def rules_of(season, instance):
    return [rule["exams"] for rule in season.api("GET", f"instances/{instance}/rules")["rules"]]


def test_the_newest_snapshot_advances_the_season_and_keeps_later_edits(season):
    season.add_rule("not", "HIST3000", "Fri")
    second = season.revise(season.first_snapshot, export("Latecomer,ECON1005\n"))
    assert (second["season"], rules_of(season, second["id"])) == (season.id, ["HIST3000"])
    season.add_rule("not", "ACCT1002", "Fri")
    rules = season.api("GET", f"instances/{second['id']}/rules")["rules"]
    rules.append({"rule": "not", "exams": "ECON1005", "value": "Mon"})
    third = season.api("POST", f"instances/{second['id']}/rules", rules=rules)
    assert rules_of(season, third["id"]) == ["HIST3000", "ACCT1002", "ECON1005"]
    assert ("Latecomer", "ECON1005") in season.enrolments()


def test_an_older_snapshot_makes_a_scenario(season):
    first = season.first_snapshot
    season.revise(first, export("Latecomer,ECON1005\n"))
    before = season.tables()
    rules = [{"rule": "not", "exams": "ECON1005", "value": "Mon"}]
    forks = (
        season.revise(first, export("Other,ECON1005\n")),
        season.api("POST", f"instances/{first}/rules", rules=rules),
    )
    assert season["scenarios"] == [fork["scenario"] for fork in forks]
    assert all("scenario" in fork["warnings"][0] for fork in forks)
    assert season.tables() == before
    for fork in forks:
        season.api("POST", f"seasons/{fork['scenario']}/adopt")
    assert {("Latecomer", "ECON1005"), ("Other", "ECON1005")} <= season.enrolments()
    assert len(season.rows("rules")) == 1


def test_a_rule_applies_again_when_a_revision_brings_its_exam_back(ann, database):
    season = start_season(ann, database, rules=RULES)
    without = {"enrolments": ENROLMENTS.replace("Quirinus,HIST3000\n", "")}
    second = season.revise(season.first_snapshot, without)["id"]
    assert "HIST3000" not in rules_of(season, second)
    assert "HIST3000" in rules_of(season, season.revise(second, export())["id"])


def test_a_numbered_rule_follows_its_period_through_newer_files(season):
    season.add_rule("only", "HIST3000", "1")
    earlier = f"date,start,duration\n{','.join(THURSDAY.values())}\n"
    season.bring_in({"periods": earlier}, rows="add")
    assert season.rows("rules")[0]["value"] == "2027-01-08 09:00"


def test_a_competitions_problem_stays_one_when_enrolments_are_added(ann, database):
    started = checked(ann.api("POST", "instances", data={"files": [as_file(EXAM, "set.exam")]}))
    season = Desk(ann, database, started["season"])
    settings = season.rows("settings")
    season.bring_in({"enrolments": "student,exam\n9,1\n"}, rows="add")
    assert ("9", "1") in season.enrolments()
    assert season.rows("settings") == settings


def test_a_season_remembers_its_answers_for_the_next_export_of_the_same_shape(ann, database):
    export = "Tunnus,Kurssit\nk1,1;2\nk2,2;3\nk3,1;3\n"
    form = {"files": [as_file(export, "may.csv")], "periods": 4}
    (question,) = checked(ann.api("POST", "instances", data=form), 400)["questions"]
    answer = next(each for each in question["answers"] if '"Tunnus" is the student' in each["text"])
    form = {"files": [as_file(export, "may.csv")], "periods": 4, **answer["fields"]}
    season = Desk(ann, database, checked(ann.api("POST", "instances", data=form))["season"])
    season.bring_in({"june": export + "k4,2;3\n"})
    assert ("k4", "3") in season.enrolments()


def test_an_answer_about_newer_files_is_remembered_too(season):
    (question,) = season.bring_in({"students": "student,extra time\nZebedee,150%"}, 400)[
        "questions"
    ]
    season.bring_in(
        {"students": "student,extra time\nZebedee,150%"}, **question["answers"][0]["fields"]
    )
    season.bring_in({"students": "student,extra time\nZebedee,125%\nQuirinus,200%"})
    assert season.column("students", "extra time")["Quirinus"] == "100%"
