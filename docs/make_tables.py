"""Writes tables.md from the schema: `python docs/make_tables.py`."""

import math
from pathlib import Path

from fuzzygen.network.schema import SETTINGS, TABLES

PAGE = Path(__file__).with_name("tables.md")


def if_left_out(spec, field):
    if field.required:
        return "required"
    if field.kind == "label":
        return "there is just one" if spec.name in ("plants", "warehouses", "demand") else "all"
    if field.kind == "choice" or math.isnan(field.default) or spec.name == "demand":
        return "–"
    return "unlimited" if field.default == math.inf else f"{field.default:g}"


def section(spec, first="Column"):
    lines = [f"| {first} | Meaning | If left out | Also called |", "|---|---|---|---|"]
    for field in spec.fields:
        synonyms = ", ".join(filter(None, field.synonyms.split(",")))
        lines.append(f"| `{field.name}` | {field.note} | {if_left_out(spec, field)} | {synonyms} |")
    return "\n".join(lines)


def page():
    parts = [
        "<!-- Written by make_tables.py from fuzzygen/network/schema.py. -->\n# Tables and columns",
        "`plants` and `demand` are required. [Instances](instances.md) has the rules that all tables share.",
    ]
    for spec in TABLES:
        parts += [f"## {spec.name}", f"{spec.note} Also called: {', '.join(spec.synonyms.split(','))}.", section(spec)]
    return "\n\n".join([*parts, section(SETTINGS, "Setting")]) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
