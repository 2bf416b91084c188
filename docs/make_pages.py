"""Writes the pages that come from the registry of rules: `python docs/make_pages.py`."""

import inspect
import math
from dataclasses import replace
from pathlib import Path

from fuzzygen.network.input.schema import SETTINGS, TABLES
from fuzzygen.network.rules import RULES

HERE = Path(__file__).parent
NOTICE = "<!-- Written by make_pages.py from fuzzygen/network/rules/. -->"
DECLARING = ("sites", "suppliers", "plants", "warehouses", "demand")


def if_left_out(spec, field):
    if field.required:
        return f"required, or `{field.unless}`" if field.unless else "required"
    if field.kind == "label":
        return "there is just one" if spec.name in DECLARING or field.name == "mode" else "all"
    if field.kind == "choice" or math.isnan(field.default) or spec.name == "demand":
        return "–"
    return "unlimited" if field.default == math.inf else f"{field.default:g}"


def in_english(words):
    return ", ".join(word for word, language in words.items() if language == "en")


def section(spec, first="Column"):
    lines = [f"| {first} | Meaning | If left out | Also called |", "|---|---|---|---|"]
    for field in spec.fields:
        synonyms = in_english(field.words)
        lines.append(f"| `{field.name}` | {field.note} | {if_left_out(spec, field)} | {synonyms} |")
    return "\n".join(lines)


def tables():
    parts = [
        f"{NOTICE}\n# Tables and columns",
        "`demand` and some sites are required. [Instances](instances.md) has the rules that all tables share. "
        "Names in Spanish, Portuguese, French and German are in `fuzzygen/tables/words.toml`.",
    ]
    told = {}
    for spec in TABLES:
        parts += [f"## {spec.name}", f"{spec.note} Also called: {in_english(spec.words)}."]
        again = [field for field in spec.fields if field.kind != "label" and repr(field) in told]
        again = again if len(again) > 3 else []
        parts.append(section(replace(spec, fields=tuple(field for field in spec.fields if field not in again))))
        if again:
            home = told[repr(again[0])]
            parts.append(f"And as in [{home}](#{home}): {', '.join(f'`{field.name}`' for field in again)}.")
        told = {repr(field): spec.name for field in spec.fields} | told
    return "\n\n".join([*parts, section(SETTINGS, "Setting")]) + "\n"


def mathematics():
    parts = [
        f"{NOTICE}\n# The mathematics of each rule",
        "The objective is the sum of the costs below, and every variable is at least 0. `open` is binary. "
        "A rule that the data do not use leaves no trace in the files.",
    ]
    for rule in RULES:
        example = f"../tests/promises/models/{rule.name}.tight.lp"
        parts += [f"## {rule.title}", inspect.getdoc(rule), f"[A model with this rule]({example})"]
    return "\n\n".join(parts) + "\n"


PAGES = {HERE / f"{page.__name__}.md": page for page in (tables, mathematics)}

if __name__ == "__main__":
    for path, page in PAGES.items():
        path.write_text(page(), encoding="utf-8")
