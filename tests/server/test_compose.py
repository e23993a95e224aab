"""compose.yaml's own commands and environment, as local processes."""

import re
import signal
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest
import yaml

from benchmarks.local_server import Api, clean_environment, wait_for
from examplan.up.embedded_redis import server_binary
from tests.support.databases import free_port
from tests.support.problems import ROOT
from tests.support.servers import EXAMPLE_FILES

pytestmark = pytest.mark.slow

TEXT = (ROOT / "compose.yaml").read_text()
SERVICES = yaml.safe_load(TEXT)["services"]
TOOLS = Path(sys.executable).parent


def test_the_file_follows_the_compose_specification():
    command = [
        TOOLS / "check-jsonschema",
        "--builtin-schema",
        "compose-spec",
        ROOT / "compose.yaml",
    ]
    assert subprocess.run(command).returncode == 0


def test_the_deployment_is_closed_by_default_and_restarts_itself():
    assert [name for name, service in SERVICES.items() if "ports" in service] == ["dashboard"]
    assert all(service["healthcheck"] and service["restart"] for service in SERVICES.values())
    assert "container_name" not in SERVICES["worker"]
    cache = re.search(r"NUMBA_CACHE_DIR=(\S+)", (ROOT / "Dockerfile").read_text())[1]
    assert SERVICES["worker"]["volumes"] == [f"kernels:{cache}"]
    assert set(re.findall(r"PASSWORD(:.)", TEXT.replace("PASSWORD: ", ""))) == {":?"}
    assert re.findall(r"^USER (\w+)", (ROOT / "Dockerfile").read_text(), re.M) == ["examplan"]


class Deployment:
    """Swaps only what a container would provide: host names, ports, programs and /data."""

    def __init__(self, stack, folder, database_url):
        self.stack, self.folder, self.port = stack, folder, free_port()
        redis_port = free_port()
        self.swaps = {
            "postgres:5432/examplan": database_url.partition("@")[2],
            "redis:6379": f"127.0.0.1:{redis_port}",
            "6379": str(redis_port),
            "8000": str(self.port),
            "0.0.0.0": "127.0.0.1",
        }

    def local(self, text):
        text = re.sub(r"\$\{\w+:-(.*?)\}", r"\1", re.sub(r"\$\{\w+:\?.*?\}", "password", text))
        return re.sub(
            "|".join(map(re.escape, self.swaps)), lambda found: self.swaps[found[0]], text
        )

    def call(self, launch, name, words, host):
        program = server_binary() if words[0] == "redis-server" else TOOLS / words[0]
        settings = {
            key: self.local(value) for key, value in SERVICES[name].get("environment", {}).items()
        }
        environment = clean_environment({}) | settings | {"EXAMPLAN_DATA": str(self.folder / host)}
        loopback = ["--bind", "127.0.0.1"] if name == "redis" else []
        with (self.folder / f"{host}.log").open("a") as log:
            command = [program, *map(self.local, words[1:]), *loopback]
            return launch(command, env=environment, cwd=self.folder, stdout=log, stderr=log)

    def start(self, name, host):
        process = self.stack.enter_context(
            self.call(subprocess.Popen, name, SERVICES[name]["command"], host)
        )
        self.stack.callback(process.terminate)
        return process

    def is_healthy(self, name):
        return (
            self.call(subprocess.call, name, SERVICES[name]["healthcheck"]["test"][1:], "check")
            == 0
        )


@pytest.fixture
def deployment(postgres, tmp_path):
    with ExitStack() as stack:
        yield Deployment(stack, tmp_path, postgres.new_database())


def test_the_services_work_together_with_no_shared_disk_and_stop_cleanly(deployment, tmp_path):
    deployment.start("redis", "redis")
    parts = [deployment.start(name, name) for name in ("dashboard", "scheduler")]
    workers = [deployment.start("worker", host) for host in ("first", "second")]
    logs = [tmp_path / f"{host}.log" for host in ("first", "second")]
    wait_for(lambda: all("is ready" in log.read_text() for log in logs))
    for name in ("dashboard", "scheduler", "worker"):
        wait_for(lambda name=name: deployment.is_healthy(name))

    api = Api(
        f"http://127.0.0.1:{deployment.port}", (tmp_path / "dashboard/admin.token").read_text()
    )
    instance = api.upload(EXAMPLE_FILES)
    assert api.wait_to_end(api.start(instance, iterations=20_000))["feasible"]
    long_runs = [api.start(instance, time="1h") for _ in range(3)]
    for run_id in long_runs:
        api.wait(run_id, lambda run: run["seconds"])

    # The slices are 30 s long, so these checkpoints come from the signal.
    for process in workers:
        process.send_signal(signal.SIGTERM)
    assert [process.wait(20) for process in workers] == [0, 0]
    for run_id in long_runs:
        assert api.run(run_id)["state"] == "queued"
        assert any(f"run={run_id} token=1 queued" in log.read_text() for log in logs)
    assert not deployment.is_healthy("worker")
    assert not (tmp_path / "first").exists()
    for process in parts:
        process.terminate()
    assert [process.wait(20) for process in parts] == [0, 0]
