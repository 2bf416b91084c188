"""Numba's cache never gives a kernel that is out of date, and compiling one can be interrupted."""

import importlib.util
import sys
from pathlib import Path

import pytest

from fuzzygen.solve.fixed_integers import OutOfTimeError
from fuzzygen.solve.kernels import compiled
from fuzzygen.solve.wrappers.compiling import Kernels, fill_cache
from fuzzygen.support.control import SolveControl

KERNEL = """
from fuzzygen.solve.kernels.compiled import compiled

@compiled
def double(value):
    return 2 * value

def warm_up():
    double(1.0)
"""
SUBROUTINE = """
from fuzzygen.solve.kernels.compiled import subroutine

@subroutine
def step():
    return {}
"""


def import_kernel(folder, neighbour, monkeypatch):
    """Import a new module called `kernel`, from a folder that also has a file with the text `neighbour`."""
    Path(folder).mkdir()
    Path(folder, "kernel.py").write_text(KERNEL)
    Path(folder, "neighbour.py").write_text(neighbour)
    specification = importlib.util.spec_from_file_location("kernel", Path(folder, "kernel.py").absolute())
    module = importlib.util.module_from_spec(specification)
    monkeypatch.setitem(sys.modules, "kernel", module)
    specification.loader.exec_module(module)
    return module


def cached_name(folder, neighbour, monkeypatch):
    """Return the name under which the kernel is cached."""
    return import_kernel(folder, neighbour, monkeypatch).double.py_func.__qualname__


def test_a_change_to_a_subroutine_in_another_file_outdates_the_cached_kernel(monkeypatch):
    before = cached_name("before", SUBROUTINE.format(1), monkeypatch)
    after = cached_name("after", SUBROUTINE.format(2), monkeypatch)
    assert after != before


def test_a_change_to_a_file_with_no_kernels_keeps_the_cached_kernel(monkeypatch):
    before = cached_name("before", "STEP = 1", monkeypatch)
    after = cached_name("after", "STEP = 2", monkeypatch)
    assert after == before


def test_with_no_cache_the_user_is_told_how_to_get_one_and_can_interrupt_the_compiling(monkeypatch, caplog):
    import_kernel("new", "", monkeypatch)
    monkeypatch.setattr(compiled, "cache_folder", lambda: None)
    kernels = Kernels("kernel")
    control = SolveControl()
    with caplog.at_level("INFO", "fuzzygen"):
        kernels.start(control)
    assert "set NUMBA_CACHE_DIR" in caplog.text
    assert not kernels.are_compiling
    control.stop.set()
    with pytest.raises(OutOfTimeError):
        kernels.wait_until_loaded(control)


def test_filling_the_cache_leaves_nothing_to_compile(monkeypatch):
    module = import_kernel("new", "", monkeypatch)
    monkeypatch.setattr(compiled, "cache_folder", Path)
    assert not compiled.loads_from_cache(module.warm_up)
    fill_cache("kernel")
    assert compiled.loads_from_cache(module.warm_up)
