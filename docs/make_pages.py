"""Writes the pages that come from the code: `python docs/make_pages.py`."""

import inspect
import math
import re
from dataclasses import replace
from pathlib import Path

import typer

import fuzzygen
from fuzzygen.cli.app import app
from fuzzygen.network.formulation.rules import RULES
from fuzzygen.network.input.schema import SETTINGS, TABLES

HERE = Path(__file__).parent
NOTICE = "<!-- Written by make_pages.py, from the code. -->"
DECLARING = ("sites", "suppliers", "plants", "warehouses", "demand")


def if_left_out(spec, field):
    if field.required:
        return f"required, or `{field.unless}`" if field.unless else "required"
    if field.kind == "label":
        return "there is just one" if spec.name in DECLARING or field.name == "mode" else "all"
    if field.kind in ("choice", "place") or math.isnan(field.default) or spec.name == "demand":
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
        "More names, and those in Spanish, Portuguese, French and German, are in `fuzzygen/tables/words.toml`.",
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


def as_latex(block):
    """A docstring's rows: each a formula in words, and after a wide gap, what it is for."""
    signs = {"Σ": r"\sum", "·": r"\cdot", "≤": r"\le", "≥": r"\ge", "−": "-", "α": r"\alpha", "≠": r"\ne"}
    lines = []
    for line in block[1].splitlines():
        formula, *scope = re.split(r" {3,}", line.strip(), maxsplit=1)
        formula = re.sub(
            r"[A-Za-z][\w' ,]*[\w,]|[A-Za-z]", lambda words: rf"\text{{{words[0]}}}", formula.replace("_", " ")
        )
        formula = "".join(f"{signs[char]} " if char in signs else char for char in formula)
        lines.append(" & ".join([formula, *(rf"\text{{{words}}}" for words in scope)]))
    return "```math\n\\begin{array}{ll}\n" + " \\\\\n".join(lines) + "\n\\end{array}\n```"


def commands():
    group = typer.main.get_command(app)
    parts, flags = [f"{NOTICE}\n# Commands", "`fuzzygen COMMAND --help` says the same, with examples."], {}
    rows = ["| Command | Does |", "|---|---|"]
    for name, command in group.commands.items():
        arguments = [one.metavar or one.name.upper() for one in command.params if one.param_type_name == "argument"]
        rows.append(f"| `{' '.join([name, *arguments])}` | {' '.join(command.help.split())} |")
        for one in (one for one in command.params if one.param_type_name == "option"):
            usage = " ".join(filter(None, [one.opts[0], one.metavar]))
            flags.setdefault((usage.replace("|", " / "), one.help or ""), []).append(name)
    options = ["| Option | Means | For |", "|---|---|---|"]
    for (usage, text), names in sorted(flags.items()):
        means = re.sub(r" *\[default: (.*)\]", r" By default: \1.", text).replace("<", "&lt;")
        options.append(f"| `{usage}` | {means} | {', '.join(names)} |")
    return "\n\n".join([*parts, "\n".join(rows), "\n".join(options)]) + "\n"


def api():
    """MkDocs fills each line in from its docstring."""
    return "\n\n".join([f"{NOTICE}\n# Python reference", *(f"::: fuzzygen.{name}" for name in fuzzygen.__all__)]) + "\n"


def mathematics():
    parts = [
        f"{NOTICE}\n# The mathematics of each rule",
        "The objective is the sum of the costs below, and every variable is at least 0. `open` is binary. "
        "A rule that the data do not use leaves no trace in the files.",
    ]
    for rule in RULES:
        example = f"../tests/promises/models/{rule.name}.tight.lp"
        parts += [
            f"## {rule.title}",
            re.sub(r"(?s)```text\n(.*?)\n```", as_latex, inspect.getdoc(rule)),
            f"[A model with this rule]({example})",
        ]
    return "\n\n".join(parts) + "\n"


PAGES = {HERE / f"{page.__name__}.md": page for page in (tables, mathematics, commands, api)}

if __name__ == "__main__":
    for path, page in PAGES.items():
        path.write_text(page(), encoding="utf-8")
