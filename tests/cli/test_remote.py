import json
import zipfile

import pytest

from tests.support.problems import ENROLMENTS, EXAMPLE
from tests.support.servers import examplan

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("shared server")]


@pytest.fixture
def client(server, tmp_path):
    return lambda *words: examplan(*words, cwd=tmp_path, url=server.url, token=server.api.token)


def test_submit_waits_for_a_batch_and_fetches_its_zip(client, write, tmp_path):
    files = write(a_csv=ENROLMENTS, b_csv=ENROLMENTS + "dan,ART\n")
    axes = ("--each", "--engine", "tabu", "--engine", "tandem", "--seeds", 2)
    result = client(
        "submit", *files, "--periods", 4, *axes, "--iterations", 500, "-o", "all.zip", "--json"
    )
    assert result.returncode == 0
    assert "8 runs." in result.stderr
    assert json.loads(result.stdout)["counts"] == {"finished": 8}
    assert len(zipfile.ZipFile(tmp_path / "all.zip").namelist()) == 8 + 1


def test_one_run_is_submitted_watched_cancelled_and_downloaded(client, server, tmp_path):
    run_id = json.loads(client("submit", EXAMPLE, "--time", "1h", "--json").stdout)["id"]
    server.api.wait(run_id, lambda run: run["cost"])
    assert "cancelled" in client("cancel", run_id).stdout
    assert "department" in client("status").stdout
    assert client("download", run_id).stdout == f"Wrote department-run-{run_id}.csv.\n"
    assert len((tmp_path / f"department-run-{run_id}.csv").read_text().splitlines()) == 121


def test_an_infeasible_result_exits_1_and_a_refusal_2_leaving_no_upload(client, server, write):
    files = write(a_csv=ENROLMENTS)
    assert client("submit", *files, "--periods", 1, "--wait").returncode == 1
    stored = server.api.call("GET", "instances")
    refused = client("submit", *files, "--periods", 3, "--start-at", "teatime")
    assert (refused.returncode, "as 18:00" in refused.stderr) == (2, True)
    assert server.api.call("GET", "instances") == stored


def test_the_data_folders_token_goes_only_to_its_own_server(server):
    assert examplan("status", data=server.data).returncode == 0
    elsewhere = examplan("status", data=server.data, url=f"{server.url}/other")
    assert "There is no API token" in elsewhere.stderr
