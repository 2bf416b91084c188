"""Knows which files in an output folder fuzzygen wrote, and whether they are still as it left them."""

import hashlib
import json
import re
import zipfile
from contextlib import suppress
from pathlib import Path
from typing import Literal

from fuzzygen.support.disk import NotWrittenError, write_text, writing

Owner = Literal["nobody", "ours", "unlisted", "edited", "user"]
"""`unlisted` is a file with the marks of ours that the manifest does not know, so it may have been edited."""

OWN_FOLDER = ".fuzzygen"
_VERSIONS_KEPT = 20  # so that a file which version control has put back is still ours
_MODEL = r"\A[\\*] \w+: [^\n]*(\n[\\*] [^\n]*)?Written\W+by\W+fuzzygen|^ objective:\n\\ \w+: |^ N objective\n\* \w+: "
_MARKS = {
    "lp": _MODEL,
    "mps": _MODEL,
    "json": r'\A\{\n  "(format_version": \d+,\n  "status|status": "infeasible)"',
    "html": r"<title>[^<]*: fuzzygen \w+</title>",
    "csv": r"\Akind,name,label\n|\A\ufeff(,(Z⁻|Compromise|Z⁺)|plan,kind,site,|lane,from,technology,"
    r"|(warehouse|customer),product,period,(low,high,)?(z_minus|compromise|z_plus)|variable,(z_minus|compromise|z_plus)"
    r"|constraint,limit,tolerance,|alpha,cost,gap,|α,Before,|network,(highest_level|demand,draw),|Scenario,Z⁻,"
    r"|kind,site,open_in|customer,units,cost,cost_a_unit|Site,Full|,Today,Recommended,|(Without|Rank),Cost,More,"
    r"|goal,sense,best,worst,weight,value,|optimised first,|plan,lane,from,"
    r"|kind,site,technology,product,period,(z_minus|compromise|z_plus))",
}


class Manifest:
    def __init__(self, folder: Path) -> None:
        self._folder, self._path = folder, folder / OWN_FOLDER / "manifest.json"
        self._digests: dict[str, list[str]] = {}
        # Without it nothing counts as ours, which is the safe side.
        with suppress(OSError, ValueError, KeyError, TypeError, AttributeError):
            stored = json.loads(self._path.read_text(encoding="utf-8"))["sha256"]
            self._digests = {name: list(digests) for name, digests in stored.items()}

    def owner(self, name: str) -> Owner:
        path = self._folder / name
        if not path.is_file():
            return "user" if path.exists() or path.is_symlink() else "nobody"
        with writing(path):
            if name in self._digests:
                return "ours" if _digest(path) in self._digests[name] else "edited"
            return "unlisted" if _has_our_marks(path) else "user"

    def stand_ins(self, name: str) -> list[str]:
        """Returns the numbered names under which fuzzygen saved this file, because its own name was not free."""
        stem = name.rpartition(".")[0] + "."
        similar = (listed for listed in self._digests if listed.startswith(stem) and listed != name)
        return [listed for listed in similar if unnumbered(listed) == name]

    def record(self, name: str, content: Path, digest: str = "") -> None:
        """Called before the content takes that name, so that a crash between the two disowns nothing."""
        digest, earlier = digest or _digest(content), self._digests.get(name, [])
        if digest not in earlier:
            self._digests[name] = [digest, *earlier][:_VERSIONS_KEPT]
            self._save()

    def forget(self, name: str) -> None:
        if self._digests.pop(name, None):
            self._save()

    def _save(self) -> None:
        write_text(self._path, json.dumps({"format_version": 1, "sha256": self._digests}, indent=1, sort_keys=True))


def numbered(name: str, number: int) -> str:
    """Returns flows.2.csv for flows.csv and 2. The number 1 is not shown."""
    stem, _, suffix = name.rpartition(".")
    return name if number == 1 else f"{stem}.{number}.{suffix}"


def unnumbered(name: str) -> str:
    return re.sub(r"\.\d+(?=\.\w+$)", "", name)


def saved_as(folder: Path, name: str) -> Path | None:
    """Returns the file that holds what fuzzygen saved for this name, or None if it could not be saved."""
    manifest = Manifest(folder)
    for candidate in name, *manifest.stand_ins(name):
        with suppress(NotWrittenError):
            if manifest.owner(candidate) == "ours":
                return folder / candidate
    return None


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _has_our_marks(path: Path) -> bool:
    """The first release kept no manifest, and nor does a clone of a repository that holds only the model files."""
    if path.suffix == ".xlsx":
        with suppress(zipfile.BadZipFile, KeyError), zipfile.ZipFile(path) as book, book.open("xl/workbook.xml") as xml:
            return re.search(rb'"answer".*name="(summary|sweep|stress|compare)"', xml.read(4000)) is not None
    with path.open(encoding="utf-8", errors="replace") as file:
        return (
            path.suffix[1:] in _MARKS and re.search(_MARKS[path.suffix[1:]], file.read(8000), re.MULTILINE) is not None
        )
