"""Writes the pages that come from the code: `python docs/make_pages.py`."""

import inspect
import math
import re
from pathlib import Path

import typer

import fuzzygen
from fuzzygen.cli.app import app
from fuzzygen.network.formulation.rules import RULES
from fuzzygen.network.input.schema import SETTINGS, TABLES

HERE = Path(__file__).parent
NOTICE = "<!-- Written by make_pages.py, from the code. -->"
DECLARING_TABLES = ("sites", "suppliers", "plants", "warehouses", "demand")
MOST_REPEATED_FIELDS = 3  # A table that shares more than this with an earlier one refers to that one.
LATEX_SIGNS = {"Σ": r"\sum", "·": r"\cdot", "≤": r"\le", "≥": r"\ge", "−": "-", "α": r"\alpha", "≠": r"\ne"}


def as_page(title, parts):
    """Return the text of a generated page."""
    return "\n\n".join([f"{NOTICE}\n# {title}", *parts]) + "\n"


def if_left_out(spec, field):
    """Say what it means when a table lacks this column."""
    if field.required:
        return f"required, or `{field.unless}`" if field.unless else "required"
    if field.kind == "label":
        return "there is just one" if spec.name in DECLARING_TABLES or field.name == "mode" else "all"
    if field.kind in ("choice", "place") or math.isnan(field.default) or spec.name == "demand":
        return "–"
    return "unlimited" if field.default == math.inf else f"{field.default:g}"


def in_english(words):
    """List the English ones among the other names of a table or a column."""
    return ", ".join(word for word, language in words.items() if language == "en")


def table_of_fields(spec, fields, heading="Column"):
    """Return a Markdown table that describes some of a table's fields."""
    lines = [f"| {heading} | Meaning | If left out | Also called |", "|---|---|---|---|"]
    for field in fields:
        synonyms = in_english(field.words)
        lines.append(f"| `{field.name}` | {field.note} | {if_left_out(spec, field)} | {synonyms} |")
    return "\n".join(lines)


def tables():
    """Return the page of tables and columns."""
    parts = [
        "`demand` and some sites are required. [Instances](instances.md) has the rules that all tables share. "
        "More names, and those in Spanish, Portuguese, French and German, are in `fuzzygen/tables/words.toml`.",
    ]
    first_table_with = {}
    for spec in TABLES:
        parts += [f"## {spec.name}", f"{spec.note} Also called: {in_english(spec.words)}."]
        repeated = [field for field in spec.fields if field.kind != "label" and repr(field) in first_table_with]
        if len(repeated) > MOST_REPEATED_FIELDS:
            parts.append(table_of_fields(spec, [field for field in spec.fields if field not in repeated]))
            earlier = first_table_with[repr(repeated[0])]
            names = ", ".join(f"`{field.name}`" for field in repeated)
            parts.append(f"And as in [{earlier}](#{earlier}): {names}.")
        else:
            parts.append(table_of_fields(spec, spec.fields))
        for field in spec.fields:
            first_table_with.setdefault(repr(field), spec.name)
    parts.append(table_of_fields(SETTINGS, SETTINGS.fields, "Setting"))
    return as_page("Tables and columns", parts)


def as_latex(block):
    """Typeset the formulas in a rule's docstring. Each line is a formula in words, and after a wide gap, its scope."""
    rows = []
    for line in block[1].splitlines():
        formula, *scope = re.split(r" {3,}", line.strip(), maxsplit=1)
        formula = formula.replace("_", " ")
        formula = re.sub(r"[A-Za-z][\w' ,]*[\w,]|[A-Za-z]", lambda words: as_latex_text(words[0]), formula)
        for sign, latex in LATEX_SIGNS.items():
            formula = formula.replace(sign, f"{latex} ")
        rows.append(" & ".join([formula, *map(as_latex_text, scope)]))
    return "```math\n\\begin{array}{ll}\n" + " \\\\\n".join(rows) + "\n\\end{array}\n```"


def as_latex_text(words):
    """Mark some words as text within a formula."""
    return rf"\text{{{words}}}"


def commands():
    """Return the page of commands and options."""
    command_rows = ["| Command | Does |", "|---|---|"]
    commands_with = {}
    for name, command in typer.main.get_command(app).commands.items():
        usage = [name]
        for parameter in command.params:
            if parameter.param_type_name == "argument":
                usage.append(parameter.metavar or parameter.name.upper())
            else:
                commands_with.setdefault((usage_of(parameter), parameter.help or ""), []).append(name)
        command_rows.append(f"| `{' '.join(usage)}` | {' '.join(command.help.split())} |")
    option_rows = ["| Option | Means | For |", "|---|---|---|"]
    for (usage, help_text), names in sorted(commands_with.items()):
        meaning = re.sub(r" *\[default: (.*)\]", r" By default: \1.", help_text).replace("<", "&lt;")
        option_rows.append(f"| `{usage}` | {meaning} | {', '.join(names)} |")
    introduction = "`fuzzygen COMMAND --help` says the same, with examples."
    return as_page("Commands", [introduction, "\n".join(command_rows), "\n".join(option_rows)])


def usage_of(option):
    """Return an option as it is typed, with no bar that would end a cell of a Markdown table."""
    flag = option.opts[0]
    return f"{flag} {option.metavar.replace('|', ' / ')}" if option.metavar else flag


def api():
    """Return the Python reference. MkDocs fills in each line from the docstring of the name on it."""
    return as_page("Python reference", [f"::: fuzzygen.{name}" for name in fuzzygen.__all__])


def mathematics():
    """Return the page that has the docstring of each rule."""
    parts = [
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
    return as_page("The mathematics of each rule", parts)


PAGES = {HERE / f"{page.__name__}.md": page for page in (tables, mathematics, commands, api)}

if __name__ == "__main__":
    for path, page in PAGES.items():
        path.write_text(page(), encoding="utf-8")
