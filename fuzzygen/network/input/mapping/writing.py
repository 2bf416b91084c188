"""A drafted mapping as TOML."""

import json
import os
import re
from pathlib import Path
from typing import Any

from fuzzygen.network.input.mapping.document import FORMAT
from fuzzygen.network.input.mapping.draft import Drafted, Drafter
from fuzzygen.network.input.schema import TABLE
from fuzzygen.support.wording import listing, printable, short

_NEEDED = {
    "demand": ("demand",),
    "plants": ("sites", "suppliers", "plants", "warehouses"),
    "lanes": ("inbound", "outbound", "direct", "lanes"),
}


def as_toml(draft: Drafter, folder: Path) -> str:
    lines = ["# How these files make up a network. Answer each question, then delete its line.", f"format = {FORMAT}"]
    tables = {entry.table for entry in draft.entries}
    if missing := [name for name, either in _NEEDED.items() if not tables & set(either)]:
        lines.append(f"question = {_toml(f'Where is the data for {listing(missing)}? Add an entry for each.')}")
    for entry in sorted(draft.entries, key=lambda entry: [*TABLE, "unknown"].index(entry.table)):
        lines += ["", *_lines(entry, folder)]
    if unused := [
        f"{block.place} ({short(block.title or block.headings[0])})".removesuffix(" ()") for block in draft.unused
    ]:
        lines += ["", f"# Not used, being results, notes or single figures: {printable('; '.join(unused))}"]
    return "\n".join(lines) + "\n"


def _lines(entry: Drafted, folder: Path) -> list[str]:
    block = entry.block
    try:
        file = Path(os.path.relpath(block.path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        file = block.path.resolve().as_posix()
    # Open ends let next month's export be longer, and a matrix wider.
    last = re.sub(r"\d", "", block.grid.source.extent(block.grid.box).rpartition(":")[2])
    cells = block.corner if all(block.headings[1:]) else f"{block.corner}:{last}"
    source = {"file": file, **({"sheet": block.sheet} if block.sheet else {}), "range": cells}
    remark = "; ".join(filter(None, [short(block.title, 60), entry.remark]))
    keys = {"source": source, **entry.keys, **({"question": " ".join(entry.questions)} if entry.questions else {})}
    return [
        f"[[{entry.table}]]" + (f"  # {remark}" if remark else ""),
        *(f"{key} = {_toml(value)}" for key, value in keys.items()),
    ]


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        pairs = (
            f"{key if re.fullmatch(r'[A-Za-z0-9_-]+', key) else _toml(key)} = {_toml(own)}"
            for key, own in value.items()
        )
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_toml, value))}]"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
