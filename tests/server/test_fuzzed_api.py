"""schemathesis sends what the API's own description allows, and what it does not."""

import json
import subprocess
import sys

import pytest

from benchmarks.local_server import LocalServer
from solver.examples.generator import Recipe
from solver.examples.office import office_tables
from solver.export.csv_text import csv_files
from solver.export.registry import TIMETABLE_FORMATS
from solver.season.data import SCHEMAS
from tests.support.problems import OFFICE_DATES

pytestmark = pytest.mark.slow

# Random ids would reach nothing but 404.
LIKELY = {
    "integer": [1, 2**63],
    "table": list(SCHEMAS),
    "ending": [ending[1:] for ending in TIMETABLE_FORMATS],
    "name": ["admin"],
}


def with_likely_values(description):
    for path in description["paths"].values():
        for parameter in path.get("parameters", ()):
            schema = parameter["schema"]
            if likely := LIKELY.get(schema["type"]) or LIKELY.get(parameter["name"]):
                schema.setdefault("enum", likely)
    return description


def fuzz(server, folder, *options):
    api = server.api
    api.upload_files(csv_files(office_tables(Recipe(12, 40))).items(), OFFICE_DATES)
    api.wait_to_end(api.call("POST", "runs", json={"season": 1, "iterations": 100})["id"])
    api.call("POST", "seasons/1/publish", json={"anyway": True})
    api.call("POST", "batches", json={"seasons": [1], "iterations": 100})
    description = with_likely_values(api.call("GET", "openapi.json"))
    (folder / "openapi.json").write_text(json.dumps(description))
    command = [
        *(sys.executable, "-m", "schemathesis.cli", "run", "openapi.json", "--url", server.url),
        *("--header", f"Authorization: Bearer {api.token}", "--checks", "not_a_server_error"),
        *("--generation-database", "none", "--suppress-health-check", "all", *options),
    ]
    # Deleting comes last, so that the rest have records to work on.
    for methods in ("--exclude-method", "--include-method"):
        yield subprocess.run(
            [*command, methods, "DELETE"], cwd=folder, capture_output=True, text=True
        )


def test_no_request_gives_a_server_error_or_a_traceback(tmp_path):
    with LocalServer(tmp_path, workers=1) as server:
        options = "--phases", "fuzzing", "--max-examples", "12", "--seed", "1", "--no-shrink"
        for done in fuzz(server, tmp_path, *options):
            assert done.returncode == 0, done.stdout + done.stderr
            assert "passed" in done.stdout
    assert "Traceback" not in server.log.read_text()
