"""The output folder. Whatever a command outdates moves to `previous/`, so nothing old looks new and nothing is lost."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from fuzzygen.disk import writing
from fuzzygen.errors import InputError

MODELS = ("z_minus", "z_plus", "alpha")
MODEL_FILES = tuple(f"{name}.{suffix}" for name in MODELS for suffix in ("lp", "mps"))
SOLUTIONS = tuple(f"{name}.sol" for name in MODELS)
_TABLES = ("summary", "sites", "flows", "stock", "served", "values", "soft_rows")
RESULTS = {
    "run": ("result.json", "report.html", "report.xlsx", *(f"{table}.csv" for table in _TABLES)),
    **{
        command: (f"{command}_{second}.csv", *(f"{command}.{suffix}" for suffix in ("json", "csv", "html", "xlsx")))
        for command, second in (("sweep", "changes"), ("stress", "samples"), ("compare", "sites"))
    },
}
ALL_RESULTS = tuple(name for names in RESULTS.values() for name in names)


class Folder:
    def __init__(self, path: Path, inputs: Sequence[Path] = ()) -> None:
        self.path = path
        ours = {*MODEL_FILES, *SOLUTIONS, *ALL_RESULTS, "names.csv"}
        for given in inputs:
            inside = given.resolve().parent in (path.resolve(), (path / "previous").resolve())
            if given.resolve() == path.resolve() or (inside and given.resolve().name.lower() in ours):
                raise InputError(f"--out {path} would write over the input {given}. Choose another folder for --out.")
        if path.exists() and not path.is_dir():
            raise InputError(f"--out {path} is a file. Choose a folder.")

    def __truediv__(self, name: str) -> Path:
        return self.path / name

    def log(self, name: str) -> Path:
        return self.path / "logs" / name

    def retire(self, names: Iterable[str]) -> list[str]:
        present = [name for name in names if (self / name).is_file()]
        for name in present:
            with writing(self / name):
                (self / "previous").mkdir(exist_ok=True)
                (self / name).replace(self / "previous" / name)
        return present
