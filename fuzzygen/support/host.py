"""What differs between Windows and the rest: how a command is quoted, and how a path reaches a C library."""

import locale
import os
import re
import shlex
import shutil
import sys
from collections.abc import Iterable
from pathlib import Path

WINDOWS = os.name == "nt"


def shell_line(words: Iterable[str]) -> str:
    """A command to copy into a POSIX shell; or on Windows into cmd or PowerShell, which know only double quotes."""
    return " ".join(map(_windows_word, words)) if WINDOWS else shlex.join(words)


def _windows_word(word: str) -> str:
    if re.fullmatch(r"[\w.:\\/=+-]+", word):
        return word
    # Backslashes stand for themselves, unless a quote follows.
    return '"' + re.sub(r'(\\*)("|$)', lambda found: 2 * found[1] + 2 * found[2], word) + '"'


def own_command() -> list[str]:
    """How to start fuzzygen again: it need not be on the PATH."""
    started = Path(sys.argv[0])
    if not shutil.which("fuzzygen") and started.stem == "fuzzygen":
        return [sys.argv[0]]
    if not shutil.which("fuzzygen") and started.parts[-2:] == ("fuzzygen", "__main__.py"):
        return [sys.executable, "-m", "fuzzygen"]
    return ["fuzzygen"]


def narrow_path(path: Path) -> bytes | None:
    """The path as C's `fopen` takes it, which on Windows is in the ANSI code page. None if that cannot spell it."""
    try:
        return str(path).encode(locale.getencoding()) if WINDOWS else os.fsencode(path)
    except UnicodeEncodeError:
        return None
