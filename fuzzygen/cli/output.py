"""What a command leaves on stdout."""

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
from fuzzygen.files.manifest import saved_as
from fuzzygen.report.content import FORMAT_VERSION, Report, json_text
from fuzzygen.report.finishing import doubts_as_data
from fuzzygen.solve.backends.advice import commands_for
from fuzzygen.support.errors import CheckError, InputError
from fuzzygen.support.host import own_command, shell_line
from fuzzygen.support.options import Options, flag
from fuzzygen.support.wording import count, listing, quoted

_REPEATED = ("out", "soft", "format", "formulation", "templates", "z_minus", "z_plus", "gap", "measure", "shape")


def show_data(data: dict[str, Any], text: str, as_json: bool) -> None:
    if as_json:
        sys.stdout.write(json_text({"format_version": FORMAT_VERSION, **data}))
    elif text:
        say(text)


def show(report: Report, as_json: bool, saved: Path | None = None) -> None:
    if not as_json:
        from fuzzygen.report.writers.terminal import print_report

        print_report(report)
    show_data(report.data, f"Saved {saved}, with the tables beside it." if saved else "", as_json)


def show_result(result: Result, as_json: bool) -> None:
    from fuzzygen.report.run import run_report

    report, disputed = run_report(result, brief=True), not all(check.agrees for check in result.cross_check)
    if disputed:
        report = replace(report, lead=[], overview=report.overview[-1:], footer=[])
    for warning in report.cautions if as_json else ():
        say(f"Warning: {warning}", error=True)
    show(report, as_json, saved_as(result.out, "report.html") if result.out and not disputed else None)
    require_agreement(result)
    _require_saved(result.out, "result.json")
    end_with(result.status)


def show_study(study: Study, as_json: bool) -> None:
    report = study.report
    show(report, as_json, study.out and saved_as(study.out, f"{report.command}.html"))
    _require_saved(study.out, f"{report.command}.json")
    end_with(report.data["status"])
    for scenario in report.data.get("scenarios", ()):
        if scenario["status"] == "failed":
            say(f"Error: scenario {quoted(scenario['scenario'])} failed: {scenario['message']}", error=True)
            raise typer.Exit(scenario["exit_code"])


def _require_saved(out: Path | None, name: str) -> None:
    """The answer has been printed, but a script that goes on to read the folder must hear that it is not there."""
    if out and not saved_as(out, name):
        raise InputError(
            f"The answer is shown, but it is not saved in {out}. Make room there, or choose another --out."
        )


def end_with(status: str) -> None:
    if status == "interrupted":
        raise typer.Exit(130)


def show_emitted(emitted: Emitted, instance: Path, options: Options, as_json: bool) -> None:
    steps = commands_for(emitted.solver, emitted.to_solve, emitted.gap)
    if steps:
        steps.append(_report_command(instance, options))
    files = [str(file) for file in emitted.files]
    text = f"Wrote {listing(files)}."
    if steps:
        text += "\n  ".join([f"\nNext, solve with {emitted.solver} (--solver names another), and come back:", *steps])
    doubts = doubts_as_data(emitted.warnings, emitted.questions)
    show_data({"files": files, "next": steps, **doubts}, text, as_json)


def show_checked(checked: Checked, as_json: bool) -> None:
    """Print what `emit --check` found, and fail if any file is out of date."""
    stale = [str(path) for path in checked.stale]
    doubts = doubts_as_data(checked.warnings, checked.questions)
    show_data({"stale": stale, **doubts}, "" if stale else "The model files are up to date.", as_json)
    if stale:
        raise CheckError(f"Stale or missing: {listing(stale)}. Run this command without --check.")


def show_imported(imported: Imported, *, is_draft: bool) -> None:
    """Say what `import` wrote, and what to do next."""
    if is_draft:
        step = "Read it over"
        if imported.questions:
            step = f"It rests on {count(len(imported.questions), 'question')}. Settle each"
        if imported.problem:
            say(f"Warning: the mapping cannot run yet. {imported.problem}", error=True)
            step = "Correct it"
        say(
            f"Wrote {imported.mapping}. {step}, then: {shell_line([*own_command(), 'validate', str(imported.mapping)])}"
        )
    if imported.tables:
        warn(imported.warnings)
        say(f"Wrote the tables in {imported.tables}.")


def _report_command(instance: Path, options: Options) -> str:
    words, usual = [*own_command(), "report", str(instance)], Options()
    for name in (*_REPEATED, "solver"):
        if getattr(options, name) != getattr(usual, name):
            words.append(f"{flag(name)}={getattr(options, name)}")
    return shell_line(words + [f"--set={name}={value}" for name, value in options.settings.items()])
