"""The output folder: one command at a time, nothing old left looking new, and nothing of the user's replaced."""

import logging
import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager, ExitStack, suppress
from functools import cached_property
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Self

from fuzzygen.files.manifest import OWN_FOLDER, Manifest, numbered, unnumbered
from fuzzygen.support.disk import NotWrittenError, draft_of, rename, same_content, scratch_folder, write_text, writing
from fuzzygen.support.drafts import remove_dead_drafts
from fuzzygen.support.errors import InputError
from fuzzygen.support.wording import listing

if TYPE_CHECKING:
    from filelock import BaseFileLock

MODELS = ("z_minus", "z_plus", "alpha")
MODEL_FILES = tuple(f"{name}.{suffix}" for name in (*MODELS, "alpha_upper", "level") for suffix in ("lp", "mps"))
SOLUTIONS = tuple(f"{name}.sol" for name in MODELS)
NETWORK_TABLES = ("sites.csv", "flows.csv", "stock.csv", "served.csv", "cost_to_serve.csv")
GENERAL_TABLES = ("values.csv", "soft_rows.csv")
_OF_SOME_RUNS = ("shortage", "made", "lane_use", "goals", "payoff", "binding", "today", "without", "alternatives")
RULE_TABLES = tuple(f"{name}.csv" for name in _OF_SOME_RUNS)
RESULTS = {
    "run": ("result.json", "report.html", "report.xlsx", "summary.csv", *NETWORK_TABLES, *RULE_TABLES, *GENERAL_TABLES),
    **{
        command: (*(f"{command}.{suffix}" for suffix in ("json", "csv", "html", "xlsx")), f"{command}_{second}.csv")
        for command, second in (("sweep", "changes"), ("stress", "samples"), ("compare", "sites"))
    },
}
ALL_RESULTS = tuple(name for names in RESULTS.values() for name in names)
_OWN_NAMES = {*MODEL_FILES, *SOLUTIONS, *ALL_RESULTS, "names.csv"}
_SCENARIO = re.compile(r"[0-9a-f]+\.json")

_log = logging.getLogger(__name__)


class Folder:
    """It is made and locked when first needed, and stays locked until the `with` block ends."""

    def __init__(self, path: Path, inputs: Sequence[Path] = (), note: Callable[[str], None] = lambda _: None) -> None:
        self.path, self._note = path, note
        self._lock: BaseFileLock | None = None
        self._logs: dict[str, str] = {}
        self._scratch = ExitStack()
        for given in inputs:
            inside = given.resolve().parent in (path.resolve(), (path / "previous").resolve())
            if given.resolve() == path.resolve() or (inside and given.resolve().name.lower() in _OWN_NAMES):
                raise InputError(f"--out {path} would write over the input {given}. Choose another folder for --out.")
        if path.exists() and not path.is_dir():
            raise InputError(f"--out {path} is a file. Choose a folder.")

    def __enter__(self) -> Self:
        if self.path.is_dir():
            self._hold()
        return self

    def __exit__(self, *_: object) -> None:
        self._scratch.close()
        if self._lock:
            with suppress(OSError, InputError):
                for name in self._logs.values():
                    self._manifest.record(name, self / name)
            self._lock.release()

    def __truediv__(self, name: str) -> Path:
        return self.path / name

    def claim(self, names: Iterable[str]) -> None:
        """Refuse to go on if writing these would replace something of the user's."""
        owners = {name: self._manifest.owner(name) for name in names if (self / name).exists()}
        for owner, fact in ("user", "was not written by fuzzygen"), ("edited", "was changed after fuzzygen wrote it"):
            if taken := [str(self / name) for name in owners if owners[name] == owner]:
                subject = taken[0] if len(taken) == 1 else f"Each of {listing(taken)}"
                cure = "Move or delete it, or choose another --out."
                raise NotWrittenError(f"{subject} {fact}, and is never replaced.", cure)

    def warn(self, message: str) -> None:
        self._note(f"Warning: {message}")

    def is_in_the_way(self, name: str) -> bool:
        return (self / name).exists() and self._manifest.owner(name) in ("user", "edited")

    def is_ours(self, name: str) -> bool:
        return (self / name).is_file() and self._manifest.owner(name) in ("ours", "unlisted")

    def is_unchanged(self, name: str) -> bool:
        return (self / name).is_file() and self._manifest.owner(name) == "ours"

    def draft(self, name: str) -> AbstractContextManager[Path]:
        """A temporary file to `publish` under this name."""
        self._hold()
        return draft_of(self / name)

    def publish(self, draft: Path, name: str, digest: str = "") -> None:
        if changed := not same_content(draft, self / name):
            self.claim([name])
            if self._manifest.owner(name) == "unlisted":
                self.retire([name])
        self._manifest.record(name, draft, digest)
        if changed:
            rename(draft, self / name)
        _log.debug("%s %s", "wrote" if changed else "kept", self / name)

    def write(self, name: str, content: str | bytes) -> None:
        with self.draft(name) as draft:
            draft.write_bytes(content.encode() if isinstance(content, str) else content)
            self.publish(draft, name)

    def save_result(self, name: str, content: str | bytes) -> None:
        """Writes what a solve has found. If that fails, it tries a numbered name, and warns instead of raising."""
        try:
            self.write(name, content)
        except NotWrittenError as error:
            self.warn(f"{error.cause} {self._save_beside(name, content)}")

    def _save_beside(self, name: str, content: str | bytes) -> str:
        """Returns a sentence that says where the content is."""
        try:
            stand_in = self._free_name(name, ("nobody",), first=2)
            self.write(stand_in, content)
        except NotWrittenError:
            return f"The new {name} was not saved."
        return f"The new one is saved as {self / stand_in}."

    def log(self, name: str) -> Path:
        """Returns a file for a solver to write in. It is a temporary one if this folder cannot take it."""
        try:
            if name not in self._logs:
                self._logs[name] = self._free_name(f"logs/{name}", ("nobody", "ours"))
            path = self / self._logs[name]
            with writing(path):
                path.parent.mkdir(exist_ok=True)
                path.write_bytes(b"")
        except NotWrittenError as error:
            self.warn(f"{error.cause} This log of the solver is not kept.")
            return self._spare_logs / name
        return path

    @cached_property
    def _spare_logs(self) -> Path:
        return self._scratch.enter_context(scratch_folder())

    def retire(self, names: Iterable[str], why: str = "") -> None:
        """Move what is out of date to `previous/`."""
        for name in self._existing(names):
            owner = self._manifest.owner(name)
            if owner == "edited":
                self.warn(f"{self / name} is out of date. It was edited, so it is left where it is.")
            elif owner != "user" or name in SOLUTIONS:
                with writing(self / name):
                    kept = self._place_in_previous(name)
                    # Only what is surely ours is listed there, and so may be replaced by the next version.
                    self._manifest.record(kept, self / name) if owner == "ours" else self._manifest.forget(kept)
                    rename(self / name, self / kept)
                    self._manifest.forget(name)
                if why and name.endswith(".html"):
                    self._note(f"{self / name} and its tables are now in previous/, as {why}.")

    def _existing(self, names: Iterable[str]) -> list[str]:
        """Returns those of these files that exist, and any that were saved in their place."""
        if not self.path.is_dir():
            return []
        candidates = []
        for name in names:
            candidates += [name, *self._manifest.stand_ins(name)]
        return [name for name in candidates if (self / name).is_file()]

    def _place_in_previous(self, name: str) -> str:
        place = f"previous/{name}"
        (self / place).parent.mkdir(parents=True, exist_ok=True)
        owner = self._manifest.owner(place)
        if owner == "unlisted" or (owner == "user" and name in SOLUTIONS):
            rename(self / place, self / self._free_name(place, ("nobody",)))
        return self._free_name(place, ("nobody", "ours"))

    def _free_name(self, name: str, owners: tuple[str, ...], first: int = 1) -> str:
        names = (numbered(name, number) for number in count(first))
        return next(name for name in names if self._manifest.owner(name) in owners)

    @cached_property
    def _manifest(self) -> Manifest:
        self._hold()
        return Manifest(self.path)

    def _hold(self) -> None:
        if self._lock:
            return
        from filelock import FileLock, Timeout

        lock = FileLock(self / OWN_FOLDER / "lock", blocking=False, thread_local=False)
        with writing(self.path):
            (self / OWN_FOLDER).mkdir(parents=True, exist_ok=True)
            try:
                lock.acquire()
            except Timeout as error:
                message = f"{self.path} is in use by another fuzzygen command. Wait for it, or choose another --out."
                raise InputError(message) from error
        self._lock = lock
        self._remove_dead_drafts()
        if not (self / OWN_FOLDER / ".gitignore").exists():
            write_text(self / OWN_FOLDER / ".gitignore", "*\n")

    def _remove_dead_drafts(self) -> None:
        remove_dead_drafts(self.path, lambda name: unnumbered(name) in _OWN_NAMES)
        remove_dead_drafts(self / OWN_FOLDER, lambda name: name in ("manifest.json", ".gitignore"))
        remove_dead_drafts(self / "scenarios", _SCENARIO.fullmatch)
