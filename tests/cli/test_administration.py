import pytest
from click.testing import CliRunner

from examplan.cli import main
from store.people import accounts
from tests.support.servers import EXAMPLE_FILES, examplan


def test_people_are_managed_from_the_shell(database, database_url, tmp_path):
    def user(*words):
        environment = {"EXAMPLAN_DATABASE_URL": database_url, "EXAMPLAN_DATA": str(tmp_path)}
        return CliRunner().invoke(main, ["user", *words], env=environment).output.strip()

    def token_works():
        with database.transaction() as session:
            return accounts.user_by_token(session, token) is not None

    assert "/sign-in/" in user("add", "root", "--admin")
    assert "only administrator" in user("disable", "root")
    assert "Nobody is called" in user("reset", "ann")
    user("add", "ann")
    token = user("token", "ann")
    user("disable", "ann")
    assert user("list").splitlines()[1].split() == ["ann", "member", "disabled"]
    assert not token_works()
    user("enable", "ann")
    assert not token_works()
    token = user("token", "ann")
    assert token_works()
    assert "/sign-in/" in user("reset", "ann")
    user("token", "ann", "--revoke-all")
    assert not token_works()


@pytest.mark.xdist_group("shared server")
@pytest.mark.slow
def test_backup_and_restore_work_while_a_run_is_searched(server, tmp_path):
    api, file = server.api, tmp_path / "night.backup"
    run_id = api.start(api.upload(EXAMPLE_FILES), time="1h")
    api.wait(run_id, lambda run: run["seconds"] > 1)
    assert examplan("backup", file, data=server.data).returncode == 0
    api.fetch("DELETE", f"instances/{api.run(run_id)['instance']}")
    assert examplan("restore", file, "--replace", data=server.data).returncode == 0
    restored = api.run(run_id)["seconds"]
    assert restored > 1
    api.wait(run_id, lambda run: run["seconds"] > restored)
    api.call("POST", f"runs/{run_id}/cancel")


def test_a_wrong_data_folder_is_not_mistaken_for_an_empty_server(tmp_path):
    result = examplan("backup", tmp_path / "file", data=tmp_path)
    assert (result.returncode, "There is no database" in result.stderr) == (2, True)
    assert list(tmp_path.iterdir()) == []
