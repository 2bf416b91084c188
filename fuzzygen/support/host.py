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
    """Return a command line that the user can copy into a POSIX shell, or on Windows into cmd or PowerShell."""
    if WINDOWS:
        return " ".join(map(_quoted_for_windows, words))
    return shlex.join(words)


def _quoted_for_windows(word: str) -> str:
    """Return one argument, in double quotes if it needs them. No other quotes work in both cmd and PowerShell."""
    if re.fullmatch(r"[\w.:\\/=+-]+", word):
        return word
    # A quote is doubled. So are the backslashes before a quote, the closing one included; others stand for themselves.
    escaped = re.sub(r'(\\*)("|$)', r"\1\1\2\2", word)
    return f'"{escaped}"'


def fuzzygen_command() -> list[str]:
    """Return the words of the command that starts fuzzygen again, even if it is not on the PATH."""
    if not shutil.which("fuzzygen"):
        script = Path(sys.argv[0])
        if script.stem == "fuzzygen":
            return [sys.argv[0]]
        if script.parts[-2:] == ("fuzzygen", "__main__.py"):
            return [sys.executable, "-m", "fuzzygen"]
    return ["fuzzygen"]


def path_for_c_library(path: Path) -> bytes | None:
    """Return the bytes by which C's `fopen` knows a path, or None if there are none.

    On Windows they are in the ANSI code page, which cannot spell every name.
    """
    try:
        return str(path).encode(locale.getencoding()) if WINDOWS else os.fsencode(path)
    except UnicodeEncodeError:
        return None
