import json

import pytest

from tests.support.servers import examplan

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("shared server")]

EXPORT = "student,exam\nann,ACCT1002\nann,BIO\nbob,BIO\n"


def test_a_nightly_export_is_previewed_queried_and_brought_in(server, write, tmp_path):
    def run(*words):
        return examplan(*words, cwd=tmp_path, url=server.url, token=server.api.token)

    def enrolments():
        return server.api.call("GET", f"seasons/{season}/tables/enrolments")

    files = [("first.csv", EXPORT.encode())]
    season = server.api.upload_files(files, {"periods": 3, "name": "Nightly"})["season"]
    (newer,) = write(newer_csv=EXPORT.replace("student,exam", "who,what") + "bob,ACCT1O02\n")
    update = ("update", "nightly", newer, "--column", "student=who", "--column", "exam=what")
    assert "Nightly" in run("seasons").stdout

    preview = run(*update, "--dry-run", "--json")
    assert preview.returncode == 1
    assert json.loads(preview.stdout)["near_misses"][0]["known"] == "ACCT1002"
    refused = run(*update)
    assert (refused.returncode, "ACCT1O02=ACCT1002" in refused.stderr) == (2, True)
    assert len(enrolments()) == 3

    answered = run(*update, "--answer", "ACCT1O02=ACCT1002")
    assert (answered.returncode, "enrolled bob in ACCT1002" in answered.stdout) == (0, True)
    assert {"student": "bob", "exam": "ACCT1002"} in enrolments()
    assert "0 seasons named" in run("update", "Nowhere", newer).stderr
