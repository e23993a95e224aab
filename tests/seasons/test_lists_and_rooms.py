"""Patterns, staff, bookings and seating, as a season's data changes under them."""

from solver.season.data import SCHEMAS, season_data
from solver.season.stored import DATA_KIND, load_data
from solver.season.to_problem import build_problem
from solver.storage.envelope import seal
from tests.seasons.office import FRIDAY, start_season

EXAMS = "exam,staff\nACCT1002,Dr Li\nBIOL2001,Dr Oz\nECON1005,\nHIST3000,\n"


def with_data(season):
    """The problem that the season's tables make now."""
    tables = {name: list(map(SCHEMAS[name].row, season.rows(name))) for name in SCHEMAS}
    return build_problem(season_data(tables)).problem


def covered(season):
    problem = with_data(season)
    return [[problem.exams[n].name for n in problem.exams_under(rule)] for rule in problem.rules]


def closed(season):
    return {room.name: room.closed for room in with_data(season).rooms if room.closed}


def test_lists_follow_the_data_and_never_turn_into_all(season):
    season.add_rule("not", "ECON*", "1")
    season.add_rule("not", "all except HIST3000;ECON*", "2")
    season.bring_in({"exams": "exam\nECON2999\nZOOL1\n"}, rows="add")
    assert covered(season) == [["ECON1005", "ECON2999"], ["ACCT1002", "BIOL2001", "ZOOL1"]]
    gone = season.change("exams", remove=[{"exam": "ECON1005"}, {"exam": "ECON2999"}])
    assert any("not in force, as the season does not have ECON*" in n for n in gone["warnings"])
    assert covered(season) == [["ACCT1002", "BIOL2001", "ZOOL1"]]
    season.undo(gone["entry"])
    assert len(covered(season)) == 2
    season.change("rules", 400, add=[{"rule": "not", "exams": "PHYS*", "value": "1"}])


def test_a_rule_on_staff_is_kept_on_every_path(ann, database):
    season = start_season(ann, database, exams=EXAMS, rules="rule,staff,value\nnot,dr li,Fri\n")
    path = f"instances/{season.first_snapshot}/rules"
    rules = season.api("GET", path)["rules"]
    season.api("POST", path, rules=[*rules, {"rule": "not", "staff": "Dr Oz", "value": "Mon"}])
    season.change("exams", update=[{"exam": "ECON1005", "staff": "DR LI"}])
    assert covered(season) == [["ACCT1002", "ECON1005"], ["BIOL2001"]]
    season.change("exams", update=[{"exam": "BIOL2001", "staff": ""}])
    assert covered(season) == [["ACCT1002", "ECON1005"]]
    season.change("rules", 400, add=[{"rule": "not", "staff": "TBA", "value": "1"}])
    term = season.branch("next", name="Next", first_day="2027-06-07")
    assert [rule["staff"] for rule in term.rows("rules")] == ["dr li", "Dr Oz"]


def test_next_term_keeps_a_rule_that_only_left_a_student_out(season):
    season.change("rules", add=[{"rule": "not", "students": "all except Zebedee", "value": "Fri"}])
    term = season.branch("next", name="Next", first_day="2027-06-07")
    assert [rule["students"] for rule in term.rows("rules")] == ["all"]


def test_bookings_keep_their_hours_whatever_else_changes(season):
    day = FRIDAY["date"]
    season.set_room("Lab", unavailable="Mon")
    season.bring_in({"bookings": f"room,date,start,end\nHall,{day},08:00,09:30\nGym,{day},,\n"})
    assert closed(season) == {"Hall": (0,), "Lab": (2, 3)}
    season.bring_in({"rooms": "room,seats\nHall,40\nLab,20\nGym,9\n"})
    assert closed(season) == {"Hall": (0,), "Lab": (2, 3), "Gym": (0, 1)}
    later = FRIDAY | {"start": "09:30", "duration": "120"}
    moved = season.change("periods", remove=[FRIDAY], add=[later])
    assert "Hall" not in closed(season)
    season.undo(moved["entry"])
    added = season.change("bookings", add=[{"room": "hall", "date": day, "start": "2pm-3pm"}])
    assert added["summary"] == "added the booking of Hall on Fri 8 Jan 14:00 to 15:00"
    assert closed(season)["Hall"] == (0, 1)
    term = season.branch("next", name="Next", first_day="2027-06-07")
    assert term.rows("bookings") == []


def test_spaced_seats_and_openings_are_edited(season):
    season.set_room("Hall", **{"spaced seats": "15", "opens into": "lab"})
    season.set_room("Lab", **{"opens into": "Hall"})
    season.set_room("Lab", 400, **{"opens into": "Pool"})
    outcome = season.change("settings", update=[{"setting": "seating", "value": "spaced"}])
    assert any("no spaced seats are given for Lab" in each for each in outcome["warnings"])
    season.bring_in({"enrolments": "student,exam\nLate,ECON1005\n"}, rows="add")
    assert [(r.seats, r.opens_into) for r in with_data(season).rooms] == [(15, (1,)), (20, (0,))]
    season.set_room("Hall", **{"opens into": ""})
    assert season.column("rooms", "opens into") == {"Hall": "", "Lab": ""}


def test_a_season_that_was_stored_with_fewer_columns_opens():
    tables = {
        "rules": [["1", "not", "A", "", "Fri", "", "why", "yes"]],
        "rooms": [["Hall", "9", "", "", "0", "", "quiet"]],
    }
    data = load_data(seal(DATA_KIND, 2, {"tables": tables, "last_rule_id": 1}))
    (rule,), (room,) = data.rows("rules"), data.rows("rooms")
    assert (rule["review"], rule["staff"], room["group"], room["opens into"]) == (
        "yes",
        "",
        "quiet",
        "",
    )
    assert data["bookings"] == {}
