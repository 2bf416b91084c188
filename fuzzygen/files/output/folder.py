"""The output folder, and the names of the files that go in it.

The folder keeps three promises. Only one command uses it at a time. A file that is out of date is moved to `previous/`,
so that it cannot pass for a new one. A file that the user wrote or edited is never replaced.
"""

import logging
import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager, ExitStack, suppress
from functools import cached_property
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Self

from fuzzygen.files.output.manifest import OWN_FOLDER, Manifest, Owner, numbered, unnumbered
from fuzzygen.support.disk import (
    NotWrittenError,
    explaining_write_errors,
    rename,
    same_content,
    scratch_folder,
    temporary_file_beside,
    write_text,
)
from fuzzygen.support.errors import InputError
from fuzzygen.support.temporary_files import remove_abandoned_files
from fuzzygen.support.wording import format_list

if TYPE_CHECKING:
    from filelock import BaseFileLock

_MODELS = ("z_minus", "z_plus", "alpha", "alpha_upper", "level")
MODEL_FILES = tuple(f"{name}.{suffix}" for name in _MODELS for suffix in ("lp", "mps"))
SOLUTION_FILES = ("z_minus.sol", "z_plus.sol", "alpha.sol")
"""The files in which the user's own solver hands back its solutions."""

NETWORK_TABLES = ("sites.csv", "flows.csv", "stock.csv", "served.csv", "cost_to_serve.csv")
GENERAL_TABLES = ("values.csv", "soft_rows.csv")
OPTIONAL_TABLES = (
    "shortage.csv",
    "made.csv",
    "lane_use.csv",
    "goals.csv",
    "payoff.csv",
    "binding.csv",
    "today.csv",
    "without.csv",
    "alternatives.csv",
)
"""The tables that only some runs write, depending on the rules and the options that they use."""

RESULT_FILES = {
    "run": (
        "result.json",
        "report.html",
        "report.xlsx",
        "summary.csv",
        *NETWORK_TABLES,
        *OPTIONAL_TABLES,
        *GENERAL_TABLES,
    ),
    "sweep": ("sweep.json", "sweep.csv", "sweep.html", "sweep.xlsx", "sweep_changes.csv"),
    "stress": ("stress.json", "stress.csv", "stress.html", "stress.xlsx", "stress_samples.csv"),
    "compare": ("compare.json", "compare.csv", "compare.html", "compare.xlsx", "compare_sites.csv"),
}
"""The files of results that each command may write."""
ALL_RESULT_FILES = tuple(name for names in RESULT_FILES.values() for name in names)

_OUTPUT_NAMES = {*MODEL_FILES, *SOLUTION_FILES, *ALL_RESULT_FILES, "names.csv"}
_SCENARIO_FILE = re.compile(r"[0-9a-f]+\.json")
# The owners whose files are never replaced, each with the reason that the user is given.
_PROTECTED: dict[Owner, str] = {
    "user": "was not written by fuzzygen",
    "edited": "was changed after fuzzygen wrote it",
}

_log = logging.getLogger(__name__)


class OutputFolder:
    """The folder that a command writes to. It is made and locked when first needed, until the `with` block ends.

    Methods take a file's name as its path from the folder, and `folder / name` is its full path. Unless a method says
    otherwise, it raises `NotWrittenError` if a file is in the way or the disk refuses.
    """

    def __init__(self, path: Path, inputs: Sequence[Path] = (), note: Callable[[str], None] = lambda _: None) -> None:
        """Refuse a path where the command would write over one of its `inputs`. `note` shows the user a message."""
        for input_path in inputs:
            if _would_overwrite(path, input_path):
                cure = "Choose another folder for --out."
                raise InputError(f"--out {path} would write over the input {input_path}. {cure}")
        if path.exists() and not path.is_dir():
            raise InputError(f"--out {path} is a file. Choose a folder.")
        self.path = path
        self._note = note
        self._lock: BaseFileLock | None = None
        self._log_names: dict[str, str] = {}  # the name in this folder of each log that was asked for
        self._temporary_folders = ExitStack()

    def __enter__(self) -> Self:
        if self.path.is_dir():
            self._make_and_lock()
        return self

    def __exit__(self, *_: object) -> None:
        self._temporary_folders.close()
        if self._lock:
            # A solver writes its log itself, so the log's digest is known only at the end.
            with suppress(OSError, InputError):
                for name in self._log_names.values():
                    self._manifest.record(name, self / name)
            self._lock.release()

    def __truediv__(self, name: str) -> Path:
        return self.path / name

    def warn(self, message: str) -> None:
        """Show the user a warning."""
        self._note(f"Warning: {message}")

    # Whose a file is

    def check_replaceable(self, names: Iterable[str]) -> None:
        """Refuse to go on if writing these files would replace something of the user's."""
        owners = {name: self._manifest.owner(name) for name in names if (self / name).exists()}
        for protected_owner, reason in _PROTECTED.items():
            paths = [str(self / name) for name, owner in owners.items() if owner == protected_owner]
            if paths:
                subject = paths[0] if len(paths) == 1 else f"Each of {format_list(paths)}"
                cure = "Move or delete it, or choose another --out."
                raise NotWrittenError(f"{subject} {reason}, and is never replaced.", cure)

    def is_in_the_way(self, name: str) -> bool:
        """Return whether something of the user's has this name."""
        return (self / name).exists() and self._manifest.owner(name) in _PROTECTED

    def is_ours(self, name: str) -> bool:
        """Return whether a file seems to be fuzzygen's, and is not known to have been edited."""
        return (self / name).is_file() and self._manifest.owner(name) in ("ours", "unlisted")

    def is_unchanged(self, name: str) -> bool:
        """Return whether a file is known to be exactly as fuzzygen wrote it."""
        return (self / name).is_file() and self._manifest.owner(name) == "ours"

    # Writing

    def draft(self, name: str) -> AbstractContextManager[Path]:
        """Supply a temporary file, to fill and then `publish` under this name."""
        self._make_and_lock()
        return temporary_file_beside(self / name)

    def publish(self, draft: Path, name: str, digest: str = "") -> None:
        """Give a draft its name in one step, unless the file there is the same. `digest` is its SHA-256, if known."""
        is_changed = not same_content(draft, self / name)
        if is_changed:
            self.check_replaceable([name])
            if self._manifest.owner(name) == "unlisted":  # it may have been edited, so it is kept
                self.retire([name])
        self._manifest.record(name, draft, digest)
        if is_changed:
            rename(draft, self / name)
        _log.debug("%s %s", "wrote" if is_changed else "kept", self / name)

    def write(self, name: str, content: str | bytes) -> None:
        """Write a file, so that it is never seen half written."""
        with self.draft(name) as draft:
            draft.write_bytes(content.encode() if isinstance(content, str) else content)
            self.publish(draft, name)

    def save_result(self, name: str, content: str | bytes) -> None:
        """Write what a solve has found. If that fails, try a numbered name, and warn instead of raising an error."""
        try:
            self.write(name, content)
        except NotWrittenError as error:
            outcome = self._save_under_numbered_name(name, content)
            self.warn(f"{error.cause} {outcome}")

    def _save_under_numbered_name(self, name: str, content: str | bytes) -> str:
        """Try to save the content beside its own name, and return a sentence that says whether and where it was."""
        try:
            numbered_name = self._first_name_owned_by(("nobody",), name, first_number=2)
            self.write(numbered_name, content)
        except NotWrittenError:
            return f"The new {name} was not saved."
        return f"The new one is saved as {self / numbered_name}."

    def log_file(self, name: str) -> Path:
        """Return an empty file in `logs/` for a solver's log. If there can be none, warn and return a temporary one."""
        try:
            if name not in self._log_names:
                self._log_names[name] = self._first_name_owned_by(("nobody", "ours"), f"logs/{name}")
            path = self / self._log_names[name]
            with explaining_write_errors(path):
                path.parent.mkdir(exist_ok=True)
                path.write_bytes(b"")
        except NotWrittenError as error:
            self.warn(f"{error.cause} This log of the solver is not kept.")
            return self._temporary_logs / name
        return path

    @cached_property
    def _temporary_logs(self) -> Path:
        return self._temporary_folders.enter_context(scratch_folder())

    # Files that are out of date

    def retire(self, names: Iterable[str], why: str = "") -> None:
        """Move files that are out of date to `previous/`. A file of the user's stays, unless it is a solution.

        If `why` is given, it completes a note that tells the user where each report has gone.
        """
        for name in self._existing(names):
            owner = self._manifest.owner(name)
            if owner == "edited":
                self.warn(f"{self / name} is out of date. It was edited, so it is left where it is.")
            elif owner != "user" or name in SOLUTION_FILES:
                self._move_to_previous(name, owner)
                if why and name.endswith(".html"):
                    self._note(f"{self / name} and its tables are now in previous/, as {why}.")

    def _existing(self, names: Iterable[str]) -> list[str]:
        """Return those of these files that exist, and any numbered copies that were saved in their place."""
        if not self.path.is_dir():
            return []
        candidates = []
        for name in names:
            candidates += [name, *self._manifest.numbered_copies(name)]
        return [name for name in candidates if (self / name).is_file()]

    def _move_to_previous(self, name: str, owner: Owner) -> None:
        with explaining_write_errors(self / name):
            new_name = self._make_room_in_previous(name)
            # Only what is surely ours is listed there, and so may be replaced by the next version.
            if owner == "ours":
                self._manifest.record(new_name, self / name)
            else:
                self._manifest.forget(new_name)
            rename(self / name, self / new_name)
            self._manifest.forget(name)

    def _make_room_in_previous(self, name: str) -> str:
        """Return a name in `previous/` that may be written over. An earlier file that must be kept gets a number."""
        wanted = f"previous/{name}"
        (self / wanted).parent.mkdir(parents=True, exist_ok=True)
        owner = self._manifest.owner(wanted)
        if owner == "unlisted" or (owner == "user" and name in SOLUTION_FILES):
            rename(self / wanted, self / self._first_name_owned_by(("nobody",), wanted))
        return self._first_name_owned_by(("nobody", "ours"), wanted)

    def _first_name_owned_by(self, owners: tuple[Owner, ...], name: str, first_number: int = 1) -> str:
        """Return the first of flows.csv, flows.2.csv and so on that has one of these owners."""
        candidates = (numbered(name, number) for number in count(first_number))
        return next(candidate for candidate in candidates if self._manifest.owner(candidate) in owners)

    # The lock

    @cached_property
    def _manifest(self) -> Manifest:
        """The manifest. It is read only once the lock is held, so no other command can be changing it."""
        self._make_and_lock()
        return Manifest(self.path)

    def _make_and_lock(self) -> None:
        """Make the folder and take its lock, unless that is done. Raises `InputError` if another command has it."""
        if self._lock:
            return
        from filelock import FileLock, Timeout

        own_folder = self / OWN_FOLDER
        lock = FileLock(own_folder / "lock", blocking=False, thread_local=False)
        with explaining_write_errors(self.path):
            own_folder.mkdir(parents=True, exist_ok=True)
            try:
                lock.acquire()
            except Timeout as error:
                message = f"{self.path} is in use by another fuzzygen command. Wait for it, or choose another --out."
                raise InputError(message) from error
        self._lock = lock
        self._remove_dead_drafts()
        if not (own_folder / ".gitignore").exists():
            write_text(own_folder / ".gitignore", "*\n")

    def _remove_dead_drafts(self) -> None:
        """Remove the half-written files that a killed command has left."""
        remove_abandoned_files(self.path, lambda name: unnumbered(name) in _OUTPUT_NAMES)
        remove_abandoned_files(self / OWN_FOLDER, lambda name: name in ("manifest.json", ".gitignore"))
        remove_abandoned_files(self / "scenarios", _SCENARIO_FILE.fullmatch)


def _would_overwrite(folder: Path, input_path: Path) -> bool:
    """Return whether an input is the output folder itself, or has the place of one of the files that go in it."""
    input_path = input_path.resolve()
    if input_path == folder.resolve():
        return True
    is_inside = input_path.parent in (folder.resolve(), (folder / "previous").resolve())
    return is_inside and input_path.name.lower() in _OUTPUT_NAMES
