"""Small networks, and the ways that the tests run them."""

import csv
import io
import itertools
import json
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

from fuzzygen import InfeasibleError, Options
from fuzzygen.cli.app import app
from fuzzygen.commands.batch.job import solve_problem
from fuzzygen.commands.reading import formulate, naming_questions_if_infeasible, read_input, read_problem
from fuzzygen.commands.request import Request
from fuzzygen.commands.results import Result
from fuzzygen.commands.saving import output_folder
from fuzzygen.files.output.folder import OutputFolder
from fuzzygen.fuzzy.files.model_files import ModelFiles
from fuzzygen.fuzzy.method.context import prepare_solving
from fuzzygen.fuzzy.strategies import selection
from fuzzygen.solve.backends import solver_named
from fuzzygen.support import options
from fuzzygen.support.control import SolveControl

ROOT = Path(__file__).parent.parent
INSTANCES = ROOT / "instances"
PAPER = INSTANCES / "lopez2013"
PAPER_FIGURES = pytest.approx((11_263_645.4867, 11_562_954.7162, 0.519019, 11_407_607.538), abs=1e-6, rel=1e-9)
SHOP = {
    "plants": "plant\nMill",
    "warehouses": "warehouse,capacity,fixed_cost\nSmall,100,100\nBig,200,1000",
    "demand": "customer,low,high\nShop,80,120",
    "inbound": "plant,warehouse,cost\nMill,*,0",
    "outbound": "warehouse,customer,cost\n*,Shop,1",
}
WAYS = ("direct", "lagrange", "benders", "compiled benders")
FIGURES = ("z_minus", "z_plus", "alpha", "z_star")
_numbers = itertools.count()


def needs_solver(name):
    """Return a mark that skips a test if the solver is not installed."""
    solver = solver_named(name)
    return pytest.mark.skipif(solver.version() is None, reason=f"{name} is not installed: {solver.how_to_get}")


SOLVERS = [pytest.param(name, marks=needs_solver(name)) for name in options.SOLVERS]


def write(tables, folder=None):
    """Write tables into a folder, and return it. Each table is CSV text, bytes, rows, or None to leave it out."""
    folder = Path(folder or f"network{next(_numbers)}")
    folder.mkdir(parents=True, exist_ok=True)
    for name, table in tables.items():
        if table is None:
            continue
        content = as_csv(table) if isinstance(table, list) else table
        file_name = name if "." in name else f"{name}.csv"
        (folder / file_name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder


def as_csv(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


def shop(**tables):
    """Write the smallest useful network, with any of its tables replaced. Its figures are 180, 1120, 0.5 and 200."""
    return write(SHOP | tables)


def tables_of(folder):
    """Return the rows of each CSV file in a folder, by table."""
    return {file.stem: read_csv(file) for file in sorted(folder.glob("*.csv"))}


def read_csv(path):
    text = Path(path).read_bytes().decode("utf-8-sig")
    return list(csv.reader(io.StringIO(text, newline="")))


def request_for(path, **given):
    """Return a request with the given options. Unless they name an output folder, it gets a new one."""
    return Request.of(path, Options(**{"out": f"out{next(_numbers)}", **given}))


def problem_of(path, **given):
    """Read an instance, and return its problem."""
    return read_problem(request_for(path, **given))


def instance_of(path, **given):
    """Read an instance, and return its network."""
    return problem_of(path, **given).instance


def files_for(path, **given):
    """Return the model files of an instance, which are not written yet, and the options."""
    request = request_for(path, **given)
    problem = formulate(read_input(request), request)
    return ModelFiles(problem, request.options, OutputFolder(request.out)), request.options


def context_for(path, **given):
    """Write the anchor files of an instance, and return them with the strategy that `run` would choose."""
    files, options = files_for(path, **given)
    files.write_anchors()
    return prepare_solving(files, options, SolveControl())


def solve(path, **given):
    """Do what `run` does, but save no reports."""
    request = request_for(path, **given)
    with output_folder(request) as folder:
        problem = formulate(read_input(request), request)
        with naming_questions_if_infeasible(problem):
            return Result.of(solve_problem(problem, folder, request.options, request.control), request)


def solve_by(way, folder, **options):
    """Solve in one of the `WAYS`, whatever the size. The Lagrangian search leaves to Benders what it cannot take."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(selection, "_MANY_CHOICES", 1)
        patch.setattr(selection, "is_worth_compiling", lambda _: way == "compiled benders")
        if "benders" in way:
            patch.setattr(selection, "_suits_lagrange", lambda *_: False)
        return solve(folder, strategy="direct" if way == "direct" else "decompose", **options)


def model_text(path, **given):
    """Return the text of both anchor files of an instance."""
    files, _ = files_for(path, **given)
    files.write_anchors()
    return files.path("z_minus").read_text() + files.path("z_plus").read_text()


def figures(result):
    """Return the four `FIGURES` of a result, or of its JSON."""
    fields = result if isinstance(result, dict) else vars(result)
    return tuple(fields[name] for name in FIGURES)


def assert_same(result, expected):
    """Check that two results agree to the precision that `run` promises."""
    z_minus, z_plus, alpha, z_star = figures(result)
    expected_minus, expected_plus, expected_alpha, expected_star = figures(expected)
    assert z_minus == pytest.approx(expected_minus, rel=2e-6)
    assert z_plus == pytest.approx(expected_plus, rel=2e-6)
    assert alpha == pytest.approx(expected_alpha, abs=1e-4)
    assert z_star == pytest.approx(expected_star, abs=1e-4 * (expected_plus - expected_minus) + 2e-6 * abs(z_star))


def cli(*arguments, code=0):
    """Run a command in this process, and check its exit code."""
    result = CliRunner().invoke(app, [str(argument) for argument in arguments], catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result


def cli_json(*arguments, code=0):
    """Run a command with `--json`, and return what it prints."""
    return json.loads(cli(*arguments, "--json", code=code).stdout)


def start(*arguments, **popen):
    """Start a command in a process of its own."""
    command = [sys.executable, "-m", "fuzzygen", *map(str, arguments)]
    return subprocess.Popen(command, **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, **popen})


def follow(command):
    """Run a command that fuzzygen advised, as a shell would."""
    subprocess.run(shlex.split(command), check=True, capture_output=True)


def assert_strategies_agree(network, formulation="tight"):
    """Check that decomposition gives what a direct solve gives, and return whether the network has a plan."""
    try:
        expected = solve(network, strategy="direct")
    except InfeasibleError:
        with pytest.raises(InfeasibleError):
            solve(network, strategy="decompose")
        return False
    decomposed = solve(network, strategy="decompose", formulation=formulation)
    assert decomposed.status == "optimal"
    assert_same(decomposed, expected)
    return True
