import re
import shlex
import shutil
import subprocess

import pytest

from tests.support.problems import ROOT
from tests.support.servers import examplan


def test_the_library_example_runs(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    exec(re.search(r"```python\n(.*?)```", (ROOT / "docs/library.md").read_text(), re.S)[1], {})
    assert (tmp_path / "timetable.csv").read_text().startswith("exam,period")


@pytest.mark.slow
def test_the_walk_through_breaks_no_hard_rule(tmp_path):
    text = (ROOT / "docs/walk-through.md").read_text().replace("\\\n", "")
    subprocess.run(re.search("^printf .*", text, re.M)[0], shell=True, cwd=tmp_path, check=True)
    for command in re.findall(r"^examplan (.*)", text, re.M):
        words = shlex.split(command.replace("--time 1m", "--iterations 20000"))
        assert examplan(*words, cwd=tmp_path).returncode == 0, command
    assert (tmp_path / "timetable.pdf").read_bytes().startswith(b"%PDF")
    assert ",moved,Wed 19 May 16:00" in (tmp_path / "tell.csv").read_text()


def test_links_between_pages_lead_somewhere():
    for page in (ROOT / "README.md", *ROOT.glob("docs/*.md")):
        for target, anchor in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", page.read_text()):
            if target.startswith("https://"):
                continue
            assert (page.parent / target).exists(), f"{page.name}: {target}"
            if anchor:
                heading = "# " + anchor.replace("-", " ")
                text = (page.parent / target).read_text().lower()
                assert heading in text.replace("-", " ").replace("'", "")
