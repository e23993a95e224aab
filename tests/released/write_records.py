"""A server's database and backup, with what the server answered about them."""

import gzip
import re
import sqlite3
from contextlib import closing

import requests

from benchmarks.local_server import Api, LocalServer
from tests.released.server_answers import (
    SETTINGS,
    ask,
    event_uids,
    resumed_from,
    student_links,
    submit,
)
from tests.support.servers import examplan

MEMBER, PASSWORD = "member", "an invented password"
SHORT, LONG = 3000, 160_000
OF_THE_PUBLISHED = (
    *("grid", "burdens", "rooms", "report", "report.csv", "clashes.csv", "student?name=S90"),
    *("doors.csv", *(f"timetable.{e}" for e in ("json", "xlsx", "ics", "sol"))),
)


def write_records(release, folder):
    """Returns the record, and the server's description of its API."""
    # With one worker, the two jobs take turns, and neither runs ahead to its end.
    with LocalServer(folder, workers=1, **SETTINGS) as server:
        tokens = {"admin": server.api.token, MEMBER: _add_member(server)}
        member = Api(server.url, tokens[MEMBER])
        _fill_as_member(member, release)
        _fill_as_admin(server.api, release)
        paused = [_paused_run(member, jobs) for jobs in (1, 2)]

    # Only a stop makes sure that the paused runs have handed in their last checkpoints.
    database = server.data / "examplan.sqlite3"
    with closing(sqlite3.connect(database)) as connection:
        connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        (problem,) = connection.execute("SELECT data FROM problems ORDER BY instance_id").fetchone()
    (release / "problem.stored").write_bytes(problem)
    _pack(database, release)
    _command(server, "backup", folder / "examplan.backup")
    _pack(folder / "examplan.backup", release)

    server.log.unlink()
    with server:
        links = student_links(server, tokens[MEMBER])
        record = {
            "tokens": tokens,
            "passwords": {MEMBER: PASSWORD},
            "links": links,
            "uids": event_uids(server, links),
            "answers": {
                who: {path: ask(server, path, tokens.get(who)) for path in paths}
                for who, paths in _questions(server.api, links).items()
            },
        }
        record["resumed"] = {run: _resume(server, run) for run in paused}
        openapi = server.api.call("GET", "openapi.json")
    starts = resumed_from(server)
    assert sum(0 < int(each) < LONG for each in starts.values()) == 3, "A job ended. Raise LONG."
    return record | {"resumed_from": starts}, openapi


def _add_member(server):
    printed = _command(server, "user", "add", MEMBER, "--email", "member@example.org")
    with requests.Session() as browser:
        submit(browser, re.search(r"http\S+", printed)[0])
        account = f"{server.url}/account"
        submit(browser, account, f"{account}/password", password=PASSWORD, again=PASSWORD)
    return _command(server, "user", "token", MEMBER).strip()


def _fill_as_member(api, release):
    """Problems 2 and 3 are both revisions of 1, and versions 3 and 4 mend version 2 for them."""
    tables = release / "tables"
    first = api.upload(sorted((tables / "problem").iterdir()), name="Summer")
    run = _finished_run(api, first, seed=1)
    (release / "timetable.csv").write_bytes(api.fetch("GET", f"runs/{run}/timetable.csv").content)
    kept = api.call("POST", f"runs/{run}/keep")["id"]
    move = api.call("POST", f"timetables/{kept}/chains", json={"exam": "LAW4"})[0]["moves"]
    moves = [{"exam": each["exam"], "period": each["period"]} for each in move]
    edit = {"moves": moves, "pins": ["LAW4", "BIO4"], "note": "Moved for the examiner"}
    edited = api.call("POST", f"timetables/{kept}/edit", json=edit)["id"]
    api.call("POST", "publications", json={"timetable": edited, "title": "Summer exams"})

    mended = []
    for name, cost in (("late.csv", None), ("dropped.csv", 10)):
        sent = {"files": {"files": (name, (tables / name).read_bytes())}, "data": {"rows": "add"}}
        revision = api.call("POST", f"instances/{first}/revisions", **sent)["id"]
        mending = _finished_run(api, revision, origin=edited, move_cost=cost)
        mended.append(api.call("POST", f"runs/{mending}/keep")["id"])
    api.call("PATCH", "publications/1", json={"timetable": mended[0], "title": "Summer, revised"})


def _fill_as_admin(api, release):
    """One problem stays private, and the other is shared and has a batch."""
    tables = release / "tables"
    private = api.upload([tables / "tight.csv"], periods=4, week="2,2,0,0,0,0,0")
    _finished_run(api, private, priority="high")
    shared = api.upload([tables / "problem/enrolments.csv", tables / "problem/periods.csv"])
    api.call("PATCH", f"instances/{shared}", json={"shared": True})
    batch = {"engines": ["tabu", "tandem"], "variants": [{}, {"periods": 9}], "name": "Trial"}
    asked = batch | {"instances": [shared], "iterations": SHORT}
    for run in api.call("POST", "batches", json=asked)["runs"]:
        assert api.wait_to_end(run["id"])["state"] == "finished"


def _finished_run(api, instance, **settings):
    run = api.start(instance, iterations=SHORT, **settings)
    assert api.wait_to_end(run)["state"] == "finished"
    return run


def _paused_run(api, jobs):
    """Late enough to have several checkpoints, and early enough that no job has ended."""
    run = api.start(1, iterations=LONG, seed=2, jobs=jobs)
    api.wait(run, lambda now: now["progress"] > 0.35)
    assert api.call("POST", f"runs/{run}/pause")["state"] == "paused"
    return run


def _resume(server, run):
    before = server.api.run(run)
    assert before["state"] == "paused", "It ended before the pause. Raise LONG."
    server.api.call("POST", f"runs/{run}/resume")
    after = server.api.wait_to_end(run)
    ending = {"state": after["state"], "iterations": after["iterations"]}
    if before["jobs"] > 1:  # its jobs hear of each other by the clock
        return ending
    timetable = ask(server, f"/api/v1/runs/{run}/timetable.csv", server.api.token)
    return ending | {"cost": after["cost"], "timetable": timetable}


def _questions(api, links):
    def each(kind):
        return [f"{kind}/{record['id']}" for record in reversed(api.call("GET", kind))]

    lists = ["instances", "runs", "batches", "timetables", "publications"]
    of_admin = [
        *lists,
        *(f"{path}/timetable.csv" for path in each("runs") + each("timetables")),
        *(f"timetables?instance={path.partition('/')[2]}" for path in each("instances")),
        *("batches/1", "batches/1/timetable.csv", "batches/1/timetables.zip"),
        *("runs/4", "runs/4/clashes.csv"),
    ]
    of_member = [
        *each("instances"),
        *(f"instances/{n}/{what}" for n in (1, 2, 3) for what in ("rules", "problem.xlsx")),
        *("runs/1", "runs/4", "runs/5", "timetables/2", "timetables/2/grid"),
        *(f"timetables/3/{what}" for what in OF_THE_PUBLISHED),
        *("publications/1", "publications/1/links.csv"),
        "compare?of=timetables/2&of=timetables/3&of=timetables/4&of=runs/1",
        "compare/notices.csv?of=timetables/3&of=timetables/4",
    ]
    return {
        "admin": [f"/api/v1/{path}" for path in of_admin],
        MEMBER: [f"/api/v1/{path}" for path in of_member],
        "anyone": ["/api/v1/runs/1", *(links[name]["calendar"] for name in ("S1", "S3", "S90"))],
    }


def _command(server, *arguments):
    done = examplan(*arguments, data=server.data)
    assert done.returncode == 0, done.stderr
    return done.stdout


def _pack(path, release):
    (release / f"{path.name}.gz").write_bytes(gzip.compress(path.read_bytes(), mtime=0))
