"""The main job, by a copy installed away from the checkout."""

import json
import shutil
import subprocess
import sys
import sysconfig
import venv

import pytest
from playwright.sync_api import expect

from benchmarks.local_server import LocalServer
from tests.support.problems import ROOT
from tests.support.servers import examplan

pytestmark = pytest.mark.slow

NOT_SOURCE = shutil.ignore_patterns(".*venv", ".git", ".*_cache", "examplan-data", "__pycache__")
OFFLINE = ("--quiet", "--no-deps", "--no-index", "--no-build-isolation")


def run(*command, cwd=None):
    subprocess.run(command, cwd=cwd, check=True)


def install(folder, source_kind):
    """Into a new environment that borrows only its dependencies from this one."""
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    repository, environment = folder / "repository", folder / "environment"
    shutil.copytree(ROOT, repository, ignore=NOT_SOURCE)
    git = ("git", "-c", "user.name=test", "-c", "user.email=test@example.invalid")
    for arguments in (("init", "-q"), ("add", "."), ("commit", "-qm", "copy", "--no-gpg-sign")):
        run(*git, *arguments, cwd=repository)
    source = f"git+{repository.as_uri()}"
    if source_kind == "wheel":
        run(sys.executable, "-m", "pip", "wheel", *OFFLINE, "-w", folder, source)
        source = next(folder.glob("*.whl"))
    venv.create(environment, symlinks=True)
    packages = next(environment.glob("lib/*/site-packages"))
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    run(environment / "bin/python", "-m", "pip", "install", *OFFLINE, "--ignore-installed", source)
    shutil.rmtree(repository)
    return [str(environment / "bin/examplan")]


@pytest.mark.parametrize("source_kind", ["wheel", "git"])
def test_hec_s_92_goes_from_upload_to_a_clash_free_download(data, page, tmp_path, source_kind):
    command = install(tmp_path, source_kind)
    stu = data / "toronto/hec-s-92.stu"
    with LocalServer(tmp_path, workers=1, command=command) as server:
        page.goto(server.link)
        page.get_by_role("link", name="Start a season").click()
        page.locator("#files").set_input_files([stu, stu.with_suffix(".crs")])
        page.get_by_label("Number of periods").fill("18")
        page.get_by_role("button", name="Start the season").click()
        expect(page.locator("#overview")).to_contain_text("81 exams, 2,823 students")
        page.get_by_role("link", name="Help with this page").click()
        expect(page.locator("h1")).to_have_text("The exams officer's guide")
        page.go_back()
        page.get_by_role("link", name="Search for a timetable").click()
        page.get_by_text("More settings").click()
        page.get_by_label("Another time").fill("1s")
        page.get_by_role("button", name="Start the search").click()
        expect(page.locator("#state")).to_have_text("Finished")
        shown = int(page.locator("#cost").inner_text().replace(",", ""))
        with page.expect_download() as download:
            page.get_by_role("link", name="Download timetable").click()
        download.value.save_as(tmp_path / "got.csv")
        page.goto("about:blank")

    arguments = ("check", stu, "--periods", 18, "--timetable", "got.csv", "--json")
    checked = json.loads(examplan(*arguments, command=command, cwd=tmp_path).stdout)
    assert (checked["hard"], checked["cost"]) == ({"clashes": 0}, shown)
    again = examplan(
        "solve", stu, "--periods", 18, "--iterations", 1, command=command, cwd=tmp_path
    )
    assert again.stderr.startswith("Searching")  # from the cache, with no word of compiling
