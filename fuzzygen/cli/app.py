"""Declares the commands. Their docstrings are the text of `--help`.

Each command imports what it needs when it runs, so that `--help` answers at once.
"""

import sys
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from fuzzygen import __version__
from fuzzygen.cli.console import say, warn
from fuzzygen.cli.session import interactive_request, reporting_errors
from fuzzygen.cli.shared_options import (
    METHOD_OPTIONS,
    NETWORK_METHOD_OPTIONS,
    READING_OPTIONS,
    SOLVING_OPTIONS,
    with_options,
)
from fuzzygen.support.options import SOLVERS, Options

app = typer.Typer(
    rich_markup_mode=None,
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)

Instance = Annotated[
    Path, typer.Argument(metavar="INSTANCE", help="A folder of CSV files, a workbook, a mapping, or an LP or MPS file.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print only JSON.")]
NoInput = Annotated[bool, typer.Option("--no-input", help="Never ask about the data, even in a terminal.")]


def _is_in_terminal() -> bool:
    """Tell whether a person is there to answer questions about the data."""
    return all(stream is not None and stream.isatty() for stream in (sys.stdin, sys.stdout))


def _say_which_answers(*instances: Path) -> None:
    from fuzzygen.network.input.mapping.instances import note_on_answers

    for instance in instances:
        note = note_on_answers(instance)
        if note:
            say(note, error=True)


def _examples(*commands: str) -> str:
    """Return the examples that end a help page. The backspace character tells Typer not to wrap them."""
    return "\n  ".join(["\b\nExamples:", *(f"fuzzygen {command}" for command in commands)])


def _print_version(asked: bool) -> None:
    if asked:
        say(f"fuzzygen {__version__}")
        raise typer.Exit


@app.callback(epilog=_examples("init network.xlsx", "run network.xlsx", "emit network.xlsx --format mps", "run --help"))
def fuzzygen(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Choose which plants and warehouses to open when demand is known only as a range."""


@app.command(
    epilog=_examples(
        "run network.xlsx", "run network --set max_warehouses=3 --time-limit 60", "run model.lp --soft soft.csv"
    )
)
@with_options(*METHOD_OPTIONS, "level", "cross_check", "why", "alternatives")
def run(instance: Instance, options: Options, as_json: AsJson = False, no_input: NoInput = False) -> None:
    """Write the models, solve them, check the plans, report."""
    from fuzzygen.cli.output import show_result
    from fuzzygen.commands.run import execute

    loaded = None
    may_ask = not (no_input or as_json or options.strict)
    if may_ask and _is_in_terminal() and instance.exists():
        from fuzzygen.cli.asking import ask_and_save

        loaded = ask_and_save(instance, options)
    with interactive_request(instance, options) as request:
        result = execute(replace(request, loaded=loaded))
    show_result(result, as_json)


@app.command(
    epilog=_examples("emit network --format mps", "emit network --no-solve --solver gurobi", "emit network --check")
)
@with_options(*METHOD_OPTIONS, "level")
def emit(
    instance: Instance,
    options: Options,
    no_solve: Annotated[
        bool, typer.Option("--no-solve", help="Write z_minus and z_plus, and say what to do next.")
    ] = False,
    check: Annotated[
        bool, typer.Option("--check", help="Write nothing; exit 1 if the files on disk are stale.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Write the models z_minus, z_plus and alpha."""
    from fuzzygen.cli.output import exit_if_interrupted, show_checked, show_emitted
    from fuzzygen.commands.emit import check_files, execute
    from fuzzygen.commands.saving import output_folder

    if check:
        with interactive_request(instance, options) as request:
            checked = check_files(request, solve=not no_solve)
        show_checked(checked, as_json)
        return
    with interactive_request(instance, options) as request, output_folder(request) as folder:
        emitted = execute(request, folder, solve=not no_solve)
    show_emitted(emitted, instance, options, as_json)
    exit_if_interrupted(emitted.status)


@app.command(epilog=_examples("emit network --no-solve --solver cbc", "report network"))
@with_options(*METHOD_OPTIONS, "cross_check")
def report(instance: Instance, options: Options, as_json: AsJson = False) -> None:
    """Go on from the solution files of your own solver."""
    from fuzzygen.cli.output import show_emitted, show_result
    from fuzzygen.commands.emit import Emitted
    from fuzzygen.commands.report import execute

    with interactive_request(instance, options) as request:
        outcome = execute(request)
    if isinstance(outcome, Emitted):
        show_emitted(outcome, instance, options, as_json)
    else:
        show_result(outcome, as_json)


@app.command(epilog=_examples("validate network.xlsx"))
@with_options(*READING_OPTIONS)
def validate(instance: Instance, options: Options, as_json: AsJson = False) -> None:
    """List every problem in the data, or how it was read."""
    from fuzzygen.cli.output import show
    from fuzzygen.commands.reading import read_problem
    from fuzzygen.commands.request import Request
    from fuzzygen.report.validation import validation_report

    _say_which_answers(instance)
    problem = read_problem(Request.of(instance, options))
    warn(problem.warnings)
    show(validation_report(problem), as_json)


@app.command(epilog=_examples("init network.xlsx", "init paper --example lopez2013"))
def init(
    path: Annotated[Path, typer.Argument(metavar="PATH", help="A new folder, or a new .xlsx workbook.")],
    example: Annotated[
        str, typer.Option(metavar="NAME", help="starter, lopez2013, colombia, iberia, bikes or product-mix.")
    ] = "starter",
) -> None:
    """Write an instance that runs as it is, to edit."""
    from fuzzygen.commands.init import write_starter
    from fuzzygen.support.host import fuzzygen_command, shell_line

    with reporting_errors():
        write_starter(path, example)
        operands = [str(path)]
        if (path / "model.lp").exists():
            operands = [str(path / "model.lp"), "--soft", str(path / "soft.csv")]
        next_command = shell_line([*fuzzygen_command(), "run", *operands])
        say(f"Wrote {path}. Next: {next_command}")


@app.command(
    "import",
    epilog=_examples("import costs.xlsx orders.csv --to network.toml", "import network.toml --tables clean"),
)
@with_options()
def import_(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="CSV files, workbooks or folders; or a mapping.")
    ],
    options: Options,
    to: Annotated[Path, typer.Option(metavar="FILE", help="The mapping to draft.")] = Path("network.toml"),
    tables: Annotated[Path | None, typer.Option(metavar="DIR", help="Write the clean tables here.")] = None,
    no_input: NoInput = False,
) -> None:
    """Draft a mapping for files of any shape. Every command takes it as an instance."""
    from fuzzygen.cli.asking import ask_about_draft
    from fuzzygen.cli.output import show_imported
    from fuzzygen.commands.importing import execute

    answers = {}
    if not no_input and _is_in_terminal():
        answers = ask_about_draft(files, to, tables, options)
    imported = execute(files, to, tables, options.limits, answers)
    show_imported(imported, is_draft=imported.mapping != files[0])


@app.command(epilog=_examples("solvers"))
def solvers(as_json: AsJson = False) -> None:
    """Show which solvers are here, and how to get the rest."""
    from fuzzygen.cli.output import show_data
    from fuzzygen.solve.backends import solver_named

    entries = []
    lines = []
    for name in SOLVERS:
        solver = solver_named(name)
        version = solver.version()
        entries.append({"name": solver.name, "version": version, "how_to_get": solver.how_to_get})
        state = version or f"missing: {solver.how_to_get}"
        lines.append(f"{solver.name:8}{state}")
    show_data({"solvers": entries}, "\n".join(lines), as_json)


@app.command(epilog=_examples("diff last_year network", "diff old/z_plus.lp out/network/z_plus.lp --json"))
@with_options()
def diff(
    old: Annotated[Path, typer.Argument(metavar="OLD", help="An instance, or an LP or MPS file.")],
    new: Annotated[Path, typer.Argument(metavar="NEW", help="Another of the same kind.")],
    options: Options,
    as_json: AsJson = False,
) -> None:
    """Say what changed; exit 1 if anything did."""
    from fuzzygen.cli.output import show_data
    from fuzzygen.commands.diff import diff

    _say_which_answers(old, new)
    study = diff(old, new, options)
    warn(study.warnings)
    changes = study.report
    show_data(changes.data, "\n".join([*changes.footer, *changes.lead]), as_json)
    raise typer.Exit(0 if changes.data["same"] else 1)


@app.command(epilog=_examples("sweep network --steps 20", "sweep model.lp --soft soft.csv"))
@with_options(*SOLVING_OPTIONS, "level")
def sweep(
    instance: Instance,
    options: Options,
    steps: Annotated[int, typer.Option(min=1, max=1000, metavar="N", help="Equal steps from α = 0 to 1.")] = 10,
    between: Annotated[
        str | None, typer.Option(metavar="GOAL,GOAL", help="Trace the trade-off of two goals, at --level or else 1.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Cost at each level, and where the network changes."""
    from fuzzygen.cli.output import show_study
    from fuzzygen.commands.sweep import execute

    with interactive_request(instance, options) as request:
        study = execute(request, steps, None if between is None else between.split(","))
    show_study(study, as_json)


@app.command(epilog=_examples("stress network --samples 1000", "stress network --demand together"))
@with_options(*NETWORK_METHOD_OPTIONS)
def stress(
    instance: Instance,
    options: Options,
    samples: Annotated[int, typer.Option(min=2, metavar="N", help="How many demands to draw.")] = 200,
    seed: Annotated[int, typer.Option(min=0, metavar="N", help="The same seed draws the same demands.")] = 0,
    demand: Annotated[str, typer.Option(metavar="independent|together|both", help="How the demands move.")] = "both",
    as_json: AsJson = False,
) -> None:
    """Hold each network fixed, and try it on other demands."""
    from fuzzygen.cli.output import show_study
    from fuzzygen.commands.stress import execute

    with interactive_request(instance, options) as request:
        study = execute(request, samples, seed, demand)
    show_study(study, as_json)


@app.command(
    epilog=_examples("compare network scenarios.csv", "compare network scenarios.csv --scheduler tcp://host:8786")
)
@with_options(*NETWORK_METHOD_OPTIONS)
def compare(
    instance: Instance,
    scenarios: Annotated[Path, typer.Argument(metavar="SCENARIOS", help="A table of what-ifs.")],
    options: Options,
    jobs: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Local processes.  [default: one a core]")
    ] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Solve on this Dask cluster.")] = None,
    as_json: AsJson = False,
) -> None:
    """Solve many what-ifs, and show them side by side."""
    from fuzzygen.cli.output import show_study
    from fuzzygen.commands.compare import execute

    with interactive_request(instance, options) as request:
        study = execute(request, scenarios, jobs, scheduler)
    show_study(study, as_json)
