"""Settings that hold for every test."""

import gc
import os

import pytest
from hypothesis import HealthCheck, settings

from fuzzygen.solve.wrappers.compiling import compile_all

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_configure(config):
    """Compile the kernels before any test. Otherwise a search without them would stand in for the one under test."""
    if not hasattr(config, "workerinput"):
        compile_all()


def pytest_collection_finish():
    """Keep the garbage collector from walking all that the tests have imported, again and again."""
    gc.freeze()


@pytest.fixture(autouse=True)
def in_a_fresh_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """In CI every solver and program is installed, so a skip there is a fault."""
    report = yield
    if report.skipped and os.environ.get("FUZZYGEN_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"skipped, which FUZZYGEN_NO_SKIPS forbids: {report.longrepr}"
    return report
