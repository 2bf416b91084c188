"""Knows which files in an output folder fuzzygen wrote, and whether they are still as it left them."""

import hashlib
import json
import re
import zipfile
from contextlib import suppress
from pathlib import Path
from typing import Literal

from fuzzygen.support.disk import NotWrittenError, explaining_write_errors, write_text

Owner = Literal["nobody", "ours", "unlisted", "edited", "user"]
"""Whose a file is.

- `nobody`: There is no such file.
- `ours`: The file is exactly as fuzzygen once wrote it.
- `unlisted`: The file looks like fuzzygen's, but the manifest does not know it, so it may have been edited.
- `edited`: fuzzygen wrote a file of this name, but this one differs.
- `user`: Anything else, including a folder or a broken link of that name.
"""

OWN_FOLDER = ".fuzzygen"
"""The folder, inside an output folder, that holds the manifest and the lock."""

_VERSIONS_KEPT = 20  # so that a file which version control has put back is still ours

# How the files that fuzzygen writes begin.
_TEXT_OPENING_LENGTH = 8000
_WORKBOOK_OPENING_LENGTH = 4000
_MODEL_SIGNATURES = (
    r"\A[\\*] \w+: [^\n]*(\n[\\*] [^\n]*)?Written\W+by\W+fuzzygen",
    # A user's template may have replaced the header, but each family still has its comment.
    r"^ objective:\n\\ \w+: ",
    r"^ N objective\n\* \w+: ",
)
_RESULT_HEADINGS = (
    r",(Z⁻|Compromise|Z⁺)",
    r"plan,kind,site,",
    r"lane,from,technology,",
    r"(warehouse|customer),product,period,(low,high,)?(z_minus|compromise|z_plus)",
    r"variable,(z_minus|compromise|z_plus)",
    r"constraint,limit,tolerance,",
    r"alpha,cost,gap,",
    r"α,Before,",
    r"network,(highest_level|demand,draw),",
    r"Scenario,Z⁻,",
    r"kind,site,open_in",
    r"customer,units,cost,cost_a_unit",
    r"Site,Full",
    r",Today,Recommended,",
    r"(Without|Rank),Cost,More,",
    r"goal,sense,best,worst,weight,value,",
    r"optimised first,",
    r"plan,lane,from,",
    r"kind,site,technology,product,period,(z_minus|compromise|z_plus)",
)
_SIGNATURES_BY_SUFFIX = {
    ".lp": _MODEL_SIGNATURES,
    ".mps": _MODEL_SIGNATURES,
    ".json": (r'\A\{\n  "(format_version": \d+,\n  "status|status": "infeasible)"',),
    ".html": (r"<title>[^<]*: fuzzygen \w+</title>",),
    # A table of results starts with a byte order mark, and names.csv does not.
    ".csv": (r"\Akind,name,label\n", r"\A\ufeff(" + "|".join(_RESULT_HEADINGS) + ")"),
}
_WORKBOOK_SIGNATURE = rb'"answer".*name="(summary|sweep|stress|compare)"'


class Manifest:
    """The SHA-256 digests of the recent versions of each file that fuzzygen wrote in a folder.

    A file's name is its path from that folder, with `/` between the parts. Every change is saved at once.
    """

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._path = folder / OWN_FOLDER / "manifest.json"
        self._digests: dict[str, list[str]] = {}  # the newest first
        # If the manifest is missing or damaged, nothing counts as ours, which is the safe side.
        with suppress(OSError, ValueError, KeyError, TypeError, AttributeError):
            stored = json.loads(self._path.read_text(encoding="utf-8"))["sha256"]
            self._digests = {name: list(digests) for name, digests in stored.items()}

    def owner(self, name: str) -> Owner:
        """Return whose a file is. Raises `NotWrittenError` if the file cannot be read."""
        path = self._folder / name
        if not path.is_file():
            return "user" if path.exists() or path.is_symlink() else "nobody"
        with explaining_write_errors(path):
            if name in self._digests:
                return "ours" if _digest(path) in self._digests[name] else "edited"
            return "unlisted" if _looks_like_ours(path) else "user"

    def numbered_copies(self, name: str) -> list[str]:
        """Return the numbered names under which fuzzygen saved a file because its own name was not free."""
        stem, _, _ = name.rpartition(".")
        similar = (listed for listed in self._digests if listed.startswith(f"{stem}.") and listed != name)
        return [listed for listed in similar if unnumbered(listed) == name]

    def record(self, name: str, content: Path, digest: str = "") -> None:
        """Record the file at `content` as a version of `name`. Its digest is computed if it is not given.

        Call this before the file takes that name, so that a crash between the two steps disowns nothing.
        """
        digest = digest or _digest(content)
        earlier = self._digests.get(name, [])
        if digest not in earlier:
            self._digests[name] = [digest, *earlier][:_VERSIONS_KEPT]
            self._save()

    def forget(self, name: str) -> None:
        """Forget every version of a file."""
        if self._digests.pop(name, None):
            self._save()

    def _save(self) -> None:
        write_text(self._path, json.dumps({"format_version": 1, "sha256": self._digests}, indent=1, sort_keys=True))


def numbered(name: str, number: int) -> str:
    """Return flows.2.csv for flows.csv and 2. The number 1 is not shown."""
    stem, _, suffix = name.rpartition(".")
    return name if number == 1 else f"{stem}.{number}.{suffix}"


def unnumbered(name: str) -> str:
    """Return flows.csv for flows.2.csv, and a name with no number as it is."""
    return re.sub(r"\.\d+(?=\.\w+$)", "", name)


def saved_as(folder: Path, name: str) -> Path | None:
    """Return the file that holds what fuzzygen saved for this name, or None if it could not be saved."""
    manifest = Manifest(folder)
    for candidate in name, *manifest.numbered_copies(name):
        with suppress(NotWrittenError):
            if manifest.owner(candidate) == "ours":
                return folder / candidate
    return None


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _looks_like_ours(path: Path) -> bool:
    """Return whether a file begins as fuzzygen's files of that kind do.

    The first release kept no manifest, and nor does a clone of a repository that holds only the model files.
    """
    if path.suffix == ".xlsx":
        with suppress(zipfile.BadZipFile, KeyError), zipfile.ZipFile(path) as book, book.open("xl/workbook.xml") as xml:
            return re.search(_WORKBOOK_SIGNATURE, xml.read(_WORKBOOK_OPENING_LENGTH)) is not None
    with path.open(encoding="utf-8", errors="replace") as file:
        opening = file.read(_TEXT_OPENING_LENGTH)
    signatures = _SIGNATURES_BY_SUFFIX.get(path.suffix, ())
    return any(re.search(signature, opening, re.MULTILINE) for signature in signatures)
