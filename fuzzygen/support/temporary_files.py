"""Names the temporary files that fuzzygen writes beside their targets, and removes those of killed processes."""

import os
import re
import secrets
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from fuzzygen.support import host

_DRAFT = re.compile(r"\.(?P<target>.+)\.(?P<process>[1-9][0-9]{0,9})-[0-9a-f]{8}\.part")


def temporary_path(target: Path) -> Path:
    """Return a new hidden name beside the target. It holds the number of this process, to tell if it is abandoned."""
    return target.with_name(f".{target.name}.{os.getpid()}-{secrets.token_hex(4)}.part")


def remove_abandoned_files(folder: Path, is_target: Callable[[str], object]) -> None:
    """Remove the drafts whose process has ended, of the files whose names `is_target` accepts.

    The caller must have no draft of its own in the folder yet. A draft that cannot be removed stays.
    """
    with suppress(OSError):
        for path in folder.glob(".*.part"):
            draft = _DRAFT.fullmatch(path.name)
            if draft and is_target(draft["target"]) and not _is_another_live_process(int(draft["process"])):
                with suppress(OSError):
                    path.unlink()


def _is_another_live_process(process: int) -> bool:
    # In a container, each run may have the number of the one before.
    if process == os.getpid():
        return False
    # On Windows the signal below would interrupt the process. There, a file that is being written cannot be removed.
    if host.WINDOWS:
        return False
    try:
        os.kill(process, 0)  # signal 0 only asks whether the process exists
    except (ProcessLookupError, OverflowError):
        return False
    except PermissionError:  # it belongs to another user
        return True
    return True
