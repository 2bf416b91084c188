"""The output of `diff`."""

import math
from collections.abc import Sequence

from fuzzygen.report.content import FORMAT_VERSION, Cell, Report, ReportTable
from fuzzygen.support.changes import Change, Group, Value
from fuzzygen.support.wording import count, exact, short

_SHOWN_OF_A_GROUP = 10


def changes_report(title: str, groups: Sequence[Group]) -> Report:
    """The lead is the count, and the footer the changes in words."""
    changes = [
        {
            "family": group.family,
            "kind": group.kind,
            "labels": list(change.labels),
            "old": _plain(change.old),
            "new": _plain(change.new),
        }
        for group in groups
        for change in group.changes
    ]
    rows: list[list[Cell]] = [
        [group.family, group.kind, ", ".join(change.labels), *_parted(change.old), *_parted(change.new)]
        for group in groups
        for change in group.changes
    ]
    table = ReportTable("Changes", ["family", "kind", "labels", "old", "old_text", "new", "new_text"], rows)
    data = {"format_version": FORMAT_VERSION, "same": not groups, "changes": changes}
    total = f"{count(len(changes), 'difference')}." if changes else "No differences."
    return Report("diff", title, [total], [], {"changes": table}, data, footer=_lines(groups))


def _parted(value: Value) -> tuple[float | None, str | None]:
    """A frame's column holds numbers or text, not both."""
    return (None, value) if isinstance(value, str) else (value, None)


def _lines(groups: Sequence[Group]) -> list[str]:
    lines = []
    for group in groups:
        lines += [_line(group, change) for change in group.changes[:_SHOWN_OF_A_GROUP]]
        if len(group.changes) > _SHOWN_OF_A_GROUP:
            lines.append(
                f"  … {group.family}: {len(group.changes):,} {group.kind} in all{_spread(group)}. --json lists them."
            )
    return lines


def _line(group: Group, change: Change) -> str:
    labels = ", ".join(short(label, 110) for label in change.labels)
    if group.kind == "changed":
        subject = labels if group.family == "setting" else f"{group.family} of {labels}" if labels else group.family
        return f"{subject}: {_shown(change.old)} → {_shown(change.new)}"
    value = change.new if group.kind == "added" else change.old
    return f"{group.kind} {group.family}: {labels}" + ("" if value is None else f" ({_shown(value)})")


def _spread(group: Group) -> str:
    pairs = [(change.old, change.new) for change in group.changes]
    rises = [new / old - 1 for old, new in pairs if isinstance(old, float) and isinstance(new, float) and old]
    if len(rises) < len(pairs) or not all(map(math.isfinite, rises)):
        return ""
    least, most = f"{min(rises):+.1%}", f"{max(rises):+.1%}"
    return f", each by {least}" if least == most else f", by {least} to {most}"


def _shown(value: Value) -> str:
    return short(value, 200) if isinstance(value, str) else exact(value or 0.0)


def _plain(value: Value) -> Value:
    return _shown(value) if isinstance(value, float) and not math.isfinite(value) else value
