import gc
import os

import pytest
from hypothesis import HealthCheck, settings

from benchmarks.public_data import DATA, MISSING
from tests.support.examples import share_of
from tests.support.kernels import compile_variants
from tests.support.old_sqlite import NO_MICROMAMBA

pytest_plugins = ["tests.support.browser", "tests.support.databases", "tests.support.servers"]

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=share_of(60),
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")
# Numba's compiler makes so many objects that Python's usual 700 keeps the collector busy.
gc.set_threshold(50_000)


def pytest_sessionstart(session):
    # Once, and not in every parallel test process at the same time.
    config = session.config
    if not (hasattr(config, "workerinput") or "not searches" in config.option.markexpr):
        compile_variants()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    # `.ci/run` installs everything else. The public data is not ours to hand out.
    reason = str(report.longrepr) if report.skipped and os.environ.get("EXAMPLAN_NO_SKIPS") else ""
    if reason and not any(excuse in reason for excuse in (MISSING, NO_MICROMAMBA)):
        report.outcome = "failed"
        report.longrepr = f"EXAMPLAN_NO_SKIPS forbids this skip: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def data():
    if not DATA.is_dir():
        pytest.skip(MISSING)
    return DATA


@pytest.fixture
def write(tmp_path):
    """Writes files from keywords, `rules_csv` as rules.csv, and returns their paths."""

    def write_files(**files):
        paths = [tmp_path / ".".join(name.rsplit("_", 1)) for name in files]
        for path, content in zip(paths, files.values(), strict=True):
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return paths

    return write_files
