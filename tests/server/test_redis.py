"""Against a real Redis: its socket, its certificate, and sharing it."""

import shutil
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

import pytest
import redis
import requests
import trustme

from benchmarks.local_server import LocalServer, wait_for
from examplan.up import embedded_redis
from examplan.up.embedded_redis import SocketFolder
from store.config import Config
from store.errors import SetupError
from store.queue import queue_name, workers
from tests.support.databases import free_port
from tests.support.redis import behind_tls, redis_server, server_tls
from tests.support.servers import EXAMPLE_FILES, QUICK
from worker.broker import Broker, make_celery


@pytest.fixture(scope="module")
def port(tmp_path_factory):
    with redis_server(tmp_path_factory.mktemp("redis")) as opened:
        yield opened


@pytest.fixture
def authority(tmp_path):
    made = trustme.CA()
    made.cert_pem.write_to_path(tmp_path / "authority.pem")
    return made


def broker_at(url, **more):
    settings = {f"EXAMPLAN_{name.upper()}": str(value) for name, value in more.items()}
    return Broker(make_celery(Config.from_environment({"EXAMPLAN_REDIS_URL": url, **settings})))


def search(server):
    run_id = server.api.start(server.api.upload(EXAMPLE_FILES), iterations=2000)
    assert server.api.wait_to_end(run_id)["state"] == "finished"
    return run_id


@pytest.mark.skipif(sys.platform != "linux", reason="systemd is Linux's")
def test_systemd_tmpfiles_spares_the_sockets_folder(tmp_path, monkeypatch):
    if not shutil.which("systemd-tmpfiles"):
        pytest.skip("systemd-tmpfiles is not installed")
    (swept := tmp_path / "swept").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(swept))
    monkeypatch.setattr(embedded_redis, "LONGEST_PARENT", 1000)
    with closing(SocketFolder()) as folder:
        folder.socket.touch()
        (swept / "other").touch()
        (tmp_path / "rule.conf").write_text(f"e {swept} - - - 0\n")
        subprocess.run(["systemd-tmpfiles", "--clean", tmp_path / "rule.conf"], check=True)
        assert list(swept.rglob("*")) == [folder.socket.parent, folder.socket]


def test_a_folder_that_took_the_deleted_ones_place_is_not_used():
    with closing(SocketFolder()) as folder:
        folder.socket.parent.rmdir()
        folder.socket.parent.mkdir()
        with pytest.raises(SetupError, match="Start examplan again"):
            folder.mend()
    folder.socket.parent.rmdir()


@pytest.mark.slow
def test_up_brings_back_a_redis_that_lost_its_socket_or_is_frozen(own_server):
    url = own_server.part("scheduler").environ()["EXAMPLAN_REDIS_URL"]
    socket = Path(url.partition("://")[2])
    for harm in (lambda _: shutil.rmtree(socket.parent), lambda process: process.suspend()):
        harm(before := own_server.part("--unixsocket"))
        wait_for(lambda before=before: own_server.part("--unixsocket") != before)
        search(own_server)
    assert own_server.log.read_text().count("no longer answers") == 2


@pytest.mark.slow
def test_rediss_checks_the_certificate_and_the_name(port, authority, tmp_path, caplog):
    trusting = {"redis_ca_file": tmp_path / "authority.pem"}
    with behind_tls(port, server_tls(authority)) as secure:
        assert broker_at(f"rediss://127.0.0.1:{secure}/0", **trusting).answers()
        assert not broker_at(f"rediss://127.0.0.1:{secure}/0").answers()
        assert "EXAMPLAN_REDIS_CA_FILE" in caplog.text
        in_url = f"rediss://127.0.0.1:{secure}/0?ssl_ca_certs={tmp_path}/authority.pem"
        assert broker_at(in_url + "&ssl_cert_reqs=CERT_REQUIRED").answers()
    with behind_tls(port, server_tls(authority, "other.example")) as misnamed:
        assert not broker_at(f"rediss://127.0.0.1:{misnamed}/0", **trusting).answers()


@pytest.mark.parametrize(
    ("url", "file", "cure"),
    [
        ("rediss://127.0.0.1/0?ssl_cert_reqs=none", "", "Remove ssl_cert_reqs"),
        ("rediss://127.0.0.1/0?ssl_check_hostname=false", "", "Remove ssl_check_hostname"),
        ("redis://127.0.0.1/0", "authority.pem", "with rediss://"),
        ("rediss://127.0.0.1/0", "absent.pem", "REDIS_CA_FILE .* cannot be read"),
        ("rediss://127.0.0.1/0", __file__, "holds no certificate"),
    ],
)
def test_a_setting_that_would_not_verify_is_refused(authority, tmp_path, url, file, cure):
    with pytest.raises(SetupError, match=cure):
        broker_at(url, redis_ca_file=file and tmp_path / file)


@pytest.mark.slow
def test_a_server_works_over_tls_among_another_programs_celery_settings(
    port, authority, tmp_path, monkeypatch
):
    for name in ("BROKER_URL", "BROKER_READ_URL", "BROKER_WRITE_URL", "RESULT_BACKEND"):
        monkeypatch.setenv(f"CELERY_{name}", f"redis://127.0.0.1:{port}/9")
    for name in ("CELERY_CONFIG_MODULE", "CELERY_LOADER", "DJANGO_SETTINGS_MODULE"):
        monkeypatch.setenv(name, "another_program.settings")
    with behind_tls(port, server_tls(authority)) as secure:
        tls = {
            "redis_url": f"rediss://127.0.0.1:{secure}/1",
            "redis_ca_file": tmp_path / "authority.pem",
        }
        with LocalServer(tmp_path, 1, **QUICK, **tls) as server:
            search(server)
            with redis.Redis("127.0.0.1", port) as client:
                assert "9" not in {each["db"] for each in client.client_list()}
    assert "examplan is ready" in server.log.read_text()
    assert "WARNING" not in server.log.read_text()


@pytest.mark.slow
def test_a_server_and_a_copy_of_its_database_share_a_redis(port, tmp_path):
    settings = {"redis_url": f"redis://127.0.0.1:{port}/2", **QUICK}
    (tmp_path / "copy/data").mkdir(parents=True)
    with LocalServer(tmp_path, 1, **settings) as first:
        copy = LocalServer(tmp_path / "copy", 1, **settings)
        shutil.copy(first.data / "admin.token", copy.data)
        with (
            closing(sqlite3.connect(first.data / "examplan.sqlite3")) as source,
            closing(sqlite3.connect(copy.data / "examplan.sqlite3")) as target,
        ):
            source.backup(target)  # heartbeats and all
        with copy:
            wait_for(lambda: "is ready with 1 slots" in copy.log.read_text())
            for _ in range(3):
                search(first)
            assert "run=" not in copy.log.read_text()
            told = first.log.read_text().count("run=1 ")
            search(copy)
            assert first.log.read_text().count("run=1 ") == told


def test_every_part_follows_the_one_that_started_last(session):
    known = {}
    for part in ("first", "second", "third"):
        workers.beat(session, part, 1)
        known[part] = queue_name.agree(session, part, queue_name.make_newer(session))
    assert len(set(known.values())) == 3
    assert queue_name.agree(session, "first", known["first"]) == known["third"]
    workers.sign_off(session, "third")
    assert queue_name.current(session) == known["third"]


@pytest.mark.slow
def test_up_names_a_redis_that_is_away_and_works_once_it_is_there(tmp_path):
    port = free_port()
    with LocalServer(tmp_path, 1, redis_url=f"redis://127.0.0.1:{port}/0") as server:
        assert "- Redis does not answer. Read the log" in server.log.read_text()
        assert "examplan is ready" not in server.log.read_text()
        with redis_server(tmp_path, port):
            wait_for(lambda: requests.get(f"{server.url}/healthz", timeout=60).ok)
            server.stop()
