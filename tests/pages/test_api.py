import pytest

from tests.support.problems import ENROLMENTS


def test_an_upload_answers_with_what_was_read(ann):
    response = ann.upload(periods=1, seats=50)
    assert response.status_code == 201
    assert {"id": 1, "name": "term", "exams": 3, "students": 3}.items() <= response.json.items()
    assert "Use at least 2 periods" in response.json["obstacles"][0]
    assert ann.api("GET", "instances/1").json == response.json


@pytest.mark.parametrize(
    ("content", "fields", "complaint"),
    [
        (ENROLMENTS, {}, "term.csv does not say how many periods"),
        (ENROLMENTS + "dan,\n", {"periods": 4}, "term.csv, line 8: the exam is missing"),
        (ENROLMENTS, {"periods": "four"}, "Give a whole number"),
        (ENROLMENTS, {"periods": 4, "seat": 9}, 'The field "seat": Unknown'),
    ],
)
def test_a_bad_upload_is_explained_and_stores_nothing(ann, content, fields, complaint):
    response = ann.upload(content, **fields)
    assert response.status_code == 400
    assert complaint in response.json["error"]
    assert ann.api("GET", "instances").json == []


@pytest.mark.parametrize(
    ("body", "status", "complaint"),
    [
        ("{}", 400, '"instance": Give either'),
        ("[1]", 400, "request body"),
        ("{oops", 400, "request body"),
        ('{"instance": 2}', 404, "no problem 2"),
        ('{"instance": 99999999999999999999999}', 404, "no problem"),
        ('{"instance": 1.5}', 400, '"instance"'),
        ('{"instance": 1, "time": "soon"}', 400, "such as 90s"),
        ('{"instance": 1, "time": [1]}', 400, "such as 90s"),
        ('{"instance": 1, "seed": 1e40}', 400, "The seed"),
        ('{"instance": 1, "engin": "tabu"}', 400, '"engin": Unknown'),
        ('{"instance": 1, "engine": "\\ud800"}', 400, "Use auto"),
    ],
)
def test_a_bad_run_request_is_explained(ann, body, status, complaint):
    ann.upload(periods=4)
    response = ann.api("POST", "runs", data=body)
    assert response.status_code == status
    assert complaint in response.json["error"]


def test_a_waiting_run_has_no_score_and_obeys_its_controls(ann):
    run = ann.start_run(time="10m", seed=3)
    expected = {"state": "queued", "progress": 0, "feasible": None, "cost": None}
    assert (expected | {"seconds_left": 600}).items() <= run.items()
    assert "Wait until it has started" in ann.api("GET", "runs/1/timetable.csv").json["error"]
    actions = ["pause", "pause", "resume", "cancel", "cancel"]
    states = [ann.api("POST", f"runs/1/{action}").json["state"] for action in actions]
    assert states == ["paused", "paused", "queued", "cancelled", "cancelled"]
    assert ann.api("POST", "runs/1/resume").status_code == 409


@pytest.mark.parametrize(
    ("method", "path", "status"),
    [("GET", "nothing", 404), ("PUT", "runs/1", 405), ("GET", "runs/1/timetable.doc", 400)],
)
def test_every_error_is_json(ann, method, path, status):
    ann.start_run()
    response = ann.api(method, path)
    assert (response.status_code, list(response.json)) == (status, ["error"])


def test_healthz_needs_no_sign_in_and_says_what_is_down(app):
    response = app.test_client().get("/healthz")
    assert response.status_code == 503
    down = dict.fromkeys(("broker", "scheduler", "worker", "delivery"), False)
    assert response.json == {"database": True} | down


def test_null_is_a_fields_default_or_else_a_missing_field(ann):
    ann.upload(periods=5)
    change = {"base": 1, "table": "exams", "also": None}
    assert ann.api("POST", "seasons/1/changes", json=change).status_code == 200
    assert '"q": Missing' in ann.api("POST", "seasons/1/search", json={"q": None}).json["error"]


@pytest.mark.parametrize("base", [-(2**70), 2, 2**70])
def test_a_base_that_the_season_never_had_is_refused(ann, base):
    ann.upload(periods=5)
    for path, more in (("edit", {}), ("changes", {"table": "exams"})):
        answer = ann.api("POST", f"seasons/1/{path}", json={"base": base, **more})
        assert "the season is at revision 1" in answer.json["error"]
