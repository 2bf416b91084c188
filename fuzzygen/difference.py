"""`diff` as a library call."""

from pathlib import Path

from fuzzygen.changes import Group
from fuzzygen.errors import InputError
from fuzzygen.files.diff import model_changes
from fuzzygen.files.reading import format_of, read_model_file
from fuzzygen.limits import Limits
from fuzzygen.network.diff import network_changes
from fuzzygen.network.load import load
from fuzzygen.opening import require_exists

_PHRASES = {
    "objective in open_plant": "plant fixed cost",
    "objective in open_warehouse": "warehouse fixed cost",
    "objective in make": "inbound lane cost",
    "objective in ship": "outbound lane cost",
    "objective in direct": "direct lane cost",
    "objective in stock": "holding cost",
    "right-hand side in demand": "demand",
}


def difference(old: Path, new: Path, limits: Limits) -> tuple[list[Group], list[str]]:
    """The changes, and any doubts about how a model file was read."""
    require_exists(old)
    require_exists(new)
    if bool(format_of(old)) != bool(format_of(new)):
        raise InputError(f"Of {old} and {new}, one is a model file and one is not. Give two of the same kind.")
    if format_of(old):
        before, after = (read_model_file(path, limits) for path in (old, new))
        phrases = _PHRASES if before.is_ours and after.is_ours else {}
        return model_changes(before, after, phrases), before.doubts.lines() + after.doubts.lines()
    instances = []
    for path in old, new:
        try:
            instances.append(load(path, {}, limits).instance)
        except InputError as error:
            raise InputError(f"In {path}: {error}") from error
    return network_changes(*instances), []
