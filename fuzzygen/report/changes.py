"""The report of `diff`."""

import math
from collections.abc import Sequence
from typing import Any

from fuzzygen.report.content import FORMAT_VERSION, Cell, Report, ReportTable
from fuzzygen.support.changes import Change, ChangeGroup, Value
from fuzzygen.support.wording import format_count, format_exact, shortened_label

_MOST_LINES_OF_A_GROUP = 10
# Labels and texts are cut later than in other reports, since the difference may be anywhere in them.
_LABEL_WIDTH = 110
_TEXT_WIDTH = 200


def changes_report(title: str, groups: Sequence[ChangeGroup]) -> Report:
    """Return a report whose lead counts the changes, and whose footer lists them in words."""
    changes = []
    rows = []
    lines = []
    for group in groups:
        changes += [_change_dict(group, change) for change in group.changes]
        rows += [_change_row(group, change) for change in group.changes]
        lines += _describe_group(group)
    headings = ["family", "kind", "labels", "old", "old_text", "new", "new_text"]
    total = f"{format_count(len(changes), 'difference')}." if changes else "No differences."
    return Report(
        command="diff",
        title=title,
        lead=[total],
        overview=[],
        details={"changes": ReportTable("Changes", headings, rows)},
        data={"format_version": FORMAT_VERSION, "same": not groups, "changes": changes},
        footer=lines,
    )


def _change_dict(group: ChangeGroup, change: Change) -> dict[str, Any]:
    return {
        "family": group.family,
        "kind": group.kind,
        "labels": list(change.labels),
        "old": _json_value(change.old),
        "new": _json_value(change.new),
    }


def _json_value(value: Value) -> Value:
    """Return the value, or a word for it if it is infinite, which JSON cannot hold."""
    if isinstance(value, float) and not math.isfinite(value):
        return _value_text(value)
    return value


def _change_row(group: ChangeGroup, change: Change) -> list[Cell]:
    labels = ", ".join(change.labels)
    return [group.family, group.kind, labels, *_number_and_text(change.old), *_number_and_text(change.new)]


def _number_and_text(value: Value) -> tuple[float | None, str | None]:
    """Return the value in one of two cells, because a data frame's column holds numbers or text but not both."""
    return (None, value) if isinstance(value, str) else (value, None)


def _describe_group(group: ChangeGroup) -> list[str]:
    """Return a line for each of the group's first changes, and a summary if it has more."""
    lines = [_describe_change(group, change) for change in group.changes[:_MOST_LINES_OF_A_GROUP]]
    if len(group.changes) > _MOST_LINES_OF_A_GROUP:
        total = f"{len(group.changes):,} {group.kind} in all{_describe_relative_changes(group)}"
        lines.append(f"  … {group.family}: {total}. --json lists them.")
    return lines


def _describe_change(group: ChangeGroup, change: Change) -> str:
    labels = ", ".join(shortened_label(label, _LABEL_WIDTH) for label in change.labels)
    if group.kind == "changed":
        return f"{_subject(group.family, labels)}: {_value_text(change.old)} → {_value_text(change.new)}"
    line = f"{group.kind} {group.family}: {labels}"
    value = change.new if group.kind == "added" else change.old
    if value is not None:
        line += f" ({_value_text(value)})"
    return line


def _subject(family: str, labels: str) -> str:
    """Return the name of the thing that changed, such as "capacity of Leeds"."""
    if family == "setting":
        return labels
    return f"{family} of {labels}" if labels else family


def _describe_relative_changes(group: ChangeGroup) -> str:
    """Return a clause such as ", each by +5.0%", or nothing unless every change can be given as a percentage."""
    relative_changes = []
    for change in group.changes:
        if not isinstance(change.old, float) or not isinstance(change.new, float) or change.old == 0:
            return ""
        relative_changes.append(change.new / change.old - 1)
    if not all(map(math.isfinite, relative_changes)):
        return ""
    least = f"{min(relative_changes):+.1%}"
    most = f"{max(relative_changes):+.1%}"
    return f", each by {least}" if least == most else f", by {least} to {most}"


def _value_text(value: Value) -> str:
    return shortened_label(value, _TEXT_WIDTH) if isinstance(value, str) else format_exact(value or 0.0)
