import csv
import io
import zipfile
from datetime import UTC, datetime, timedelta

import pytest
from sqlalchemy import update

from solver import Timetable
from store.db.tables import Run, StoredProblem
from tests.pages.conftest import finish


def test_a_batch_is_every_instance_engine_seed_and_variant(ann):
    ann.upload(periods=5)
    ann.upload(periods=6)
    axes = {"engines": ["tabu", "tandem"], "seeds": [4, 9], "variants": [{}, "proximity=2"]}
    batch = ann.api("POST", "batches", json={"instances": [1, 2], "time": "10m", **axes}).json
    kinds = {(r["instance"], r["engine"], r["seed"], str(r["weights"])) for r in batch["runs"]}
    assert len(kinds) == len(batch["runs"]) == 16
    assert sorted(run["place"] for run in batch["runs"]) == list(range(1, 17))
    assert "number 16 in line, expected" in ann.browser.get("/batches/1").text
    assert "has searched" in ann.api("GET", "batches/1/timetables.zip").json["error"]
    assert "Name one" in ann.api("GET", "batches/1/timetable.csv").json["error"]
    for action, state in [("pause", "paused"), ("resume", "queued"), ("cancel", "cancelled")]:
        assert ann.api("POST", f"batches/1/{action}").json["counts"] == {state: 16}


@pytest.mark.parametrize(
    ("asked", "complaint"),
    [
        ({"instances": []}, "Choose at least one"),
        ({"instances": [1, 2]}, "no problem 2"),
        ({"engines": ["tabu", "magic"]}, "Use auto"),
        ({"seeds": 600, "engines": ["tabu", "tandem"]}, "1,200 runs"),
        ({"seeds": [1, None]}, "A seed"),
        ({"variants": [{}, "overnight=1"]}, "needs to know the days"),
        ({"variants": [5]}, "Write them as"),
        ({"start_at": "soon"}, "as 18:00"),
        ({"email": True}, "sends no e-mail"),
    ],
)
def test_a_refused_batch_stores_nothing(ann, asked, complaint):
    ann.upload(periods=5)
    assert complaint in ann.api("POST", "batches", json={"instances": [1]} | asked).json["error"]
    assert ann.api("GET", "runs").json == ann.api("GET", "batches").json == []


def test_variants_are_ranked_by_the_problems_own_weights_in_the_zip_and_on_top(ann, database):
    ann.upload(periods=5, name="=term")
    ann.api(
        "POST", "batches", json={"instances": [1], "variants": ["proximity=0", "proximity=9", {}]}
    )
    finish(database, 1, Timetable((0, 1, 0)))
    finish(database, 2, Timetable((0, 4, 0)))
    assert ann.api("GET", "batches/1/timetable.sol").text == "ART 0\nBIO 4\nCHE 0\n"
    assert "cost 6</a>" in ann.browser.get("/runs").text
    archive = zipfile.ZipFile(io.BytesIO(ann.api("GET", "batches/1/timetables.zip").data))
    assert archive.namelist() == ["term-run-2.csv", "term-run-1.csv", "summary.csv"]
    rows = csv.DictReader(io.StringIO(archive.read("summary.csv").decode()))
    assert [(r["problem"], r["rank"], r["run"], r["cost"], r["common cost"]) for r in rows] == [
        ("'=term", "1", "2", "54", "6"),
        ("'=term", "2", "1", "0", "48"),
        ("'=term", "", "3", "", ""),
    ]


def test_a_deadline_too_near_is_refused_and_a_missed_one_is_shown(ann, database):
    ann.upload(periods=5)
    soon = (datetime.now(UTC) + timedelta(minutes=5)).isoformat(timespec="seconds")
    asked = {"instances": [1], "finish_by": soon}
    refusal = ann.api("POST", "batches", json=asked | {"seeds": 1000}).json["error"]
    assert "need at least 500 s" in refusal
    ann.api("POST", "batches", json=asked)
    finish(database, 1, Timetable((0, 4, 0)))
    assert "missed" not in ann.browser.get("/batches/1").text
    with database.transaction() as session:
        session.execute(update(Run).values(finish_by=Run.ended_at - 90))
    for page in ("/batches/1", "/runs/1"):
        assert "missed by 1 min 30 s" in ann.browser.get(page).text


def test_a_run_is_copied_with_changes(ann):
    first = ann.start_run(engine="tabu", time="90s", seed=5, priority="high", weights="proximity=3")
    copy = ann.api("POST", "runs/1/copy", json={"seed": 6}).json
    kept = ("engine", "seconds_left", "priority", "weights", "instance")
    assert ([copy[name] for name in kept], copy["seed"]) == ([first[name] for name in kept], 6)
    form = ann.browser.get("/problems/1?copy=1", follow_redirects=True).text
    for filled in ('value="90s"', 'value="proximity=3"', 'value="tabu" selected', 'value="5"'):
        assert filled in form


def test_deleting_a_problem_leaves_no_trace_in_the_database_files(ann, database, tmp_path):
    rows = "".join(f"s{n * 7919},exam{n % 97}x\n" for n in range(9000))
    ann.upload("student,exam\n" + rows, periods=5)
    ann.api("POST", "runs", json={"instance": 1})
    with database.transaction() as session:
        data = session.get(StoredProblem, 1).data
    traces = [b"exam1x", *(data[at : at + 24] for at in range(0, len(data) - 24, 1000))]

    def found():
        stored = b"".join(path.read_bytes() for path in tmp_path.glob("test.sqlite3*"))
        return sum(trace in stored for trace in traces)

    assert found() > len(traces) / 2
    assert ann.api("DELETE", "instances/1").status_code == 204
    assert found() == 0
    assert ann.api("GET", "runs/1").status_code == 404
