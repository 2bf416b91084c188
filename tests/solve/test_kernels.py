"""Numba's cache never gives a kernel that is out of date."""

import importlib.util
import sys
from pathlib import Path

KERNEL = """
from fuzzygen.solve.kernels.compiled import compiled

@compiled
def total(values):
    return values.sum()
"""
SUBROUTINE = """
from fuzzygen.solve.kernels.compiled import subroutine

@subroutine
def step():
    return {}
"""


def cached_name(folder, neighbour, monkeypatch):
    """Return the name under which a kernel is cached, when a file with the text `neighbour` is in its folder."""
    Path(folder).mkdir()
    Path(folder, "kernel.py").write_text(KERNEL)
    Path(folder, "neighbour.py").write_text(neighbour)
    specification = importlib.util.spec_from_file_location("kernel", Path(folder, "kernel.py").absolute())
    module = importlib.util.module_from_spec(specification)
    monkeypatch.setitem(sys.modules, "kernel", module)
    specification.loader.exec_module(module)
    return module.total.py_func.__qualname__


def test_a_change_to_a_subroutine_in_another_file_outdates_the_cached_kernel(monkeypatch):
    before = cached_name("before", SUBROUTINE.format(1), monkeypatch)
    after = cached_name("after", SUBROUTINE.format(2), monkeypatch)
    assert after != before


def test_a_change_to_a_file_with_no_kernels_keeps_the_cached_kernel(monkeypatch):
    before = cached_name("before", "STEP = 1", monkeypatch)
    after = cached_name("after", "STEP = 2", monkeypatch)
    assert after == before
