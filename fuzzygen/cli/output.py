"""Prints what a command has found, and ends it with the right exit code."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

import typer

from fuzzygen.cli.console import say, warn
from fuzzygen.commands.emit import Checked, Emitted
from fuzzygen.commands.importing import Imported
from fuzzygen.commands.results import Result, Study
from fuzzygen.commands.run import require_agreement
from fuzzygen.files.output.manifest import saved_as
from fuzzygen.report.content import FORMAT_VERSION, Report, json_text
from fuzzygen.report.finishing import doubts_dict
from fuzzygen.solve.backends.advice import commands_for
from fuzzygen.support.errors import CheckError, InputError
from fuzzygen.support.host import fuzzygen_command, shell_line
from fuzzygen.support.options import Options, flag
from fuzzygen.support.wording import format_count, format_list, quoted

# `report` must be given these options again, or it would find that the files are of another model.
_REPEATED = ("out", "soft", "format", "formulation", "templates", "z_minus", "z_plus", "gap", "measure", "shape")


def show_data(data: dict[str, Any], text: str, as_json: bool) -> None:
    """Print the data as JSON if the user asked for that, and else the text."""
    if as_json:
        sys.stdout.write(json_text({"format_version": FORMAT_VERSION, **data}))
    elif text:
        say(text)


def show(report: Report, as_json: bool, page: Path | None = None) -> None:
    """Print a report as JSON or as tables. `page` is where it was saved as HTML, if it was."""
    if not as_json:
        from fuzzygen.report.writers.terminal import print_report

        print_report(report)
    show_data(report.data, f"Saved {page}, with the tables beside it." if page else "", as_json)


def show_result(result: Result, as_json: bool) -> None:
    """Print the result of `run` or `report`. Then fail if it is disputed, was not saved, or was interrupted."""
    from fuzzygen.report.run import run_report

    report = run_report(result, brief=True)
    page = None
    if result.disputed_figures:
        # Only the last table, which is that of the cross-check, can be trusted.
        report = replace(report, lead=[], overview=report.overview[-1:], footer=[])
    elif result.out:
        page = saved_as(result.out, "report.html")
    if as_json:
        warn(report.cautions)
    show(report, as_json, page)
    require_agreement(result)
    _require_saved(result.out, "result.json")
    exit_if_interrupted(result.status)


def show_study(study: Study, as_json: bool) -> None:
    """Print a study. Then fail if it was not saved, was interrupted, or has a scenario that failed."""
    report = study.report
    page = saved_as(study.out, f"{report.command}.html") if study.out else None
    show(report, as_json, page)
    _require_saved(study.out, f"{report.command}.json")
    exit_if_interrupted(report.data["status"])
    for scenario in report.data.get("scenarios", ()):
        if scenario["status"] == "failed":
            say(f"Error: scenario {quoted(scenario['scenario'])} failed: {scenario['message']}", error=True)
            raise typer.Exit(scenario["exit_code"])


def _require_saved(out: Path | None, name: str) -> None:
    """Fail if the answer was printed but not saved, since a script may go on to read the folder."""
    if out and not saved_as(out, name):
        raise InputError(
            f"The answer is shown, but it is not saved in {out}. Make room there, or choose another --out."
        )


def exit_if_interrupted(status: str) -> None:
    """End with the shell's code for Ctrl-C if the status says that the user stopped the search."""
    if status == "interrupted":
        raise typer.Exit(130)


def show_emitted(emitted: Emitted, instance: Path, options: Options, as_json: bool) -> None:
    """Say which model files were written, and give the commands that the user should run next."""
    files = [str(file) for file in emitted.files]
    lines = [f"Wrote {format_list(files)}."]
    commands = commands_for(emitted.solver, emitted.to_solve, emitted.gap)
    if commands:
        commands.append(_report_command(instance, options))
        lines.append(f"Next, solve with {emitted.solver} (--solver names another), and come back:")
        lines += [f"  {command}" for command in commands]
    doubts = doubts_dict(emitted.warnings, emitted.questions)
    show_data({"files": files, "next": commands, **doubts}, "\n".join(lines), as_json)


def show_checked(checked: Checked, as_json: bool) -> None:
    """Print what `emit --check` found, and fail if any file is out of date."""
    stale = [str(path) for path in checked.stale]
    doubts = doubts_dict(checked.warnings, checked.questions)
    show_data({"stale": stale, **doubts}, "" if stale else "The model files are up to date.", as_json)
    if stale:
        raise CheckError(f"Stale or missing: {format_list(stale)}. Run this command without --check.")


def show_imported(imported: Imported, *, is_draft: bool) -> None:
    """Say what `import` wrote, and what to do next."""
    if is_draft:
        step = "Read it over"
        if imported.questions:
            step = f"It rests on {format_count(len(imported.questions), 'question')}. Settle each"
        if imported.problem:
            say(f"Warning: the mapping cannot run yet. {imported.problem}", error=True)
            step = "Correct it"
        next_command = shell_line([*fuzzygen_command(), "validate", str(imported.mapping)])
        say(f"Wrote {imported.mapping}. {step}, then: {next_command}")
    if imported.tables:
        warn(imported.warnings)
        say(f"Wrote the tables in {imported.tables}.")


def _report_command(instance: Path, options: Options) -> str:
    """Return the command line that takes in the solutions of the files that were just written."""
    words = [*fuzzygen_command(), "report", str(instance)]
    defaults = Options()
    for name in (*_REPEATED, "solver"):
        if getattr(options, name) != getattr(defaults, name):
            words.append(f"{flag(name)}={getattr(options, name)}")
    words += [f"--set={name}={value}" for name, value in options.settings.items()]
    return shell_line(words)
