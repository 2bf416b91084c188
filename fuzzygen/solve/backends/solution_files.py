"""Reads the solution files that solvers write, and notes what each file does and does not prove."""

import html
import json
import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from fuzzygen.solve.backends.interface import MAY_HAVE_A_PLAN, SolverStatus

_OPENING_LENGTH = 2000  # the characters by which a format is recognised
_ENDINGS_WITHOUT_NEWLINE = ("ENDATA", "</CPLEXSolution>", "</CPLEXSolutions>", "}")
_NOT_A_NUMBER = 1e100  # Gurobi writes this for a figure that it does not have

_CBC_DIGITS = 8
_CBC_FIELDS = 4  # on each line: a number, a name, a value and a dual value
_GLPK_STATUS_FIELDS = 6  # at least: "s", the kind, the rows, the columns, one or two flags, and the objective
_GUROBI_STATUS: dict[str, SolverStatus] = {
    "2": "optimal",
    "3": "infeasible",
    "4": "infeasible or unbounded",
    "5": "unbounded",
}
_CPLEX_INFEASIBLE = (3, 103)
_CPLEX_OPTIMAL_WITH_NO_GAP = (1, 101, 129)
_CPLEX_OPTIMAL = (*_CPLEX_OPTIMAL_WITH_NO_GAP, 102, 130)
_CPLEX_LAST_LEVEL_WITH_ZEROS = 2  # at a higher write level, zeros are left out
_HIGHS_NO_OPTIMUM: dict[str, SolverStatus] = {
    "Infeasible": "infeasible",
    "Unbounded": "infeasible or unbounded",
    "Primal infeasible or unbounded": "infeasible or unbounded",
}
# The sparse style has a negative count, or a count of 0. It leaves out zeros, and ends a line with the column's number.
_HIGHS_COLUMNS = re.compile(
    r"^# Columns (?P<sparse>-|(?=0\b))?(?P<count>\d+)[^\n]*\n(?P<lines>.*?)(?P<end>^# Rows|\Z)",
    re.MULTILINE | re.DOTALL,
)


class UnreadableSolutionError(ValueError):
    """The text is not a whole solution. The message completes the sentence "The file …"."""


@dataclass(frozen=True)
class SolutionFile:
    """What a solution file says, as yet unchecked.

    Attributes:
        solver: The solver whose format the file has.
        status: How the solver ended, or None if the file does not say.
        values: The plan by column name, or None if the file holds no plan.
        objective: The plan's objective, or nan if the file does not give it.
        bound: The solver's bound on the objective, or nan if the file does not give it.
        claims_zero_gap: Whether the file claims an optimum with no gap.
        lists_zeros: Whether the format lists every column, so that a missing one is a fault and not a 0.
        digits: How many significant digits each value has at least.
    """

    solver: str
    status: SolverStatus | None
    values: dict[str, float] | None
    objective: float = math.nan
    bound: float = math.nan
    claims_zero_gap: bool = False
    lists_zeros: bool = True
    digits: int = 15


def read_solution(text: str, columns: Sequence[str]) -> SolutionFile:
    """Read a solution in the format of any supported solver, or raise `UnreadableSolutionError`.

    `columns` are the names of the model's columns in order, since GLPK's files have no names.
    """
    text = text.replace("\r\n", "\n")
    if not text.endswith("\n") and not text.rstrip().endswith(_ENDINGS_WITHOUT_NEWLINE):
        raise UnreadableSolutionError("is cut short" if text else "is empty")
    readers: dict[str, Callable[[str], SolutionFile]] = {
        r"\AModel status": _read_highs,
        r"\A(Optimal|Infeasible|Integer infeasible|Unbounded|Stopped|Status unknown).* objective value": read_cbc,
        r"^s (mip|bas|ipt) \d+ \d+ ": partial(read_glpk, columns=columns),
        r"\AProblem:": _refuse_glpk_report,
        r"\A(objective value:|solution status:|no solution available)": _read_scip,
        r"<CPLEXSolution": _read_cplex,
        r"\ANAME": _read_xpress,
        r"\A\{": _read_gurobi_json,
        r"\A#": _read_gurobi_text,
    }
    opening = text.lstrip()[:_OPENING_LENGTH]
    for signature, read in readers.items():
        if re.search(signature, opening, re.MULTILINE):
            return read(text)
    raise UnreadableSolutionError("is not a solution in the format of any supported solver")


def read_cbc(text: str) -> SolutionFile:
    """Read the text that CBC's `-solution` writes: a line with the status and the objective, and then the values."""
    summary, *lines = text.strip().splitlines()
    if summary.startswith(("Infeasible", "Integer infeasible")):
        return SolutionFile("cbc", "infeasible", None)
    if summary.startswith("Unbounded"):
        return SolutionFile("cbc", "infeasible or unbounded", None)
    if "no integer solution" in summary or not summary.startswith(("Optimal", "Stopped")):
        return SolutionFile("cbc", "stopped", None)

    entries = [line.removeprefix("**").split() for line in lines]  # the stars mark a broken bound
    if any(len(entry) != _CBC_FIELDS for entry in entries):
        raise UnreadableSolutionError("has a line that is not CBC's")
    # With -printingOptions all the rows come first, and the numbering starts again at the columns.
    first_column = max((position for position, entry in enumerate(entries) if entry[0] == "0"), default=0)
    is_optimal = summary.startswith("Optimal")
    return SolutionFile(
        "cbc",
        "optimal" if is_optimal else "stopped",
        values=_values_by_name((name, value) for _, name, value, _ in entries[first_column:]),
        objective=_number(summary.split()[-1]),
        claims_zero_gap=is_optimal and "within gap" not in summary,
        lists_zeros=first_column > 0,
        digits=_CBC_DIGITS,
    )


def read_glpk(text: str, columns: Sequence[str]) -> SolutionFile:
    """Read the text that `glpsol -w` writes, which numbers the `columns` from 1."""
    lines = [line.split() for line in text.splitlines()]
    status_line = next((line for line in lines if line[:1] == ["s"]), [])
    if len(status_line) < _GLPK_STATUS_FIELDS or ["e", "o", "f"] not in lines:
        raise UnreadableSolutionError("is cut short")
    _, kind, _, column_count, *flags, objective = status_line
    if column_count != str(len(columns)):
        raise UnreadableSolutionError(f"is of another model, with {column_count[:20]} columns and not {len(columns)}")
    # A flag is o for optimal, f for feasible, or n for no solution. A basic solution has a primal and a dual flag.
    if flags[0] not in ("o", "f"):
        return SolutionFile("glpk", "infeasible" if flags[0] == "n" else "stopped", None)

    names = {str(number): name for number, name in enumerate(columns, 1)}
    value_field = 3 if kind == "bas" else 2  # after "j", the number, and in a basic solution the column's status
    entries = [line for line in lines if line[:1] == ["j"]]
    if any(len(entry) <= value_field or entry[1] not in names for entry in entries):
        raise UnreadableSolutionError("has a line that is not GLPK's")
    values = _values_by_name((names[entry[1]], entry[value_field]) for entry in entries)
    is_optimal = flags in (["o"], ["f", "f"])
    return SolutionFile(
        "glpk", "optimal" if is_optimal else "stopped", values, _number(objective), claims_zero_gap=is_optimal
    )


def _refuse_glpk_report(_: str) -> SolutionFile:
    raise UnreadableSolutionError("is GLPK's printable report, which has only 6 digits; write it with -w, not -o")


def _read_highs(text: str) -> SolutionFile:
    status_line = re.match(r"\s*Model status\n(.*)", text)
    status = status_line[1].strip() if status_line else ""
    if status in _HIGHS_NO_OPTIMUM:
        return SolutionFile("highs", _HIGHS_NO_OPTIMUM[status], None)
    if "# Primal solution values\nNone" in text:
        return SolutionFile("highs", "stopped", None)

    block = _HIGHS_COLUMNS.search(text)
    if block is None or (block["sparse"] is None and not block["end"]):
        raise UnreadableSolutionError("is cut short, or not in HiGHS's default or sparse style")
    lines = [line for line in block["lines"].splitlines() if line.strip()]
    if block["sparse"]:
        lines = [line.rsplit(None, 1)[0] for line in lines]
    if str(len(lines)) != block["count"]:
        raise UnreadableSolutionError("is cut short")
    is_optimal = status == "Optimal"
    is_lp = "# Dual solution values\nFeasible" in text
    return SolutionFile(
        "highs",
        "optimal" if is_optimal else "stopped",
        values=_values_in(lines),
        objective=_number_after("^Objective ", text),
        bound=_number_after("^Objective_bound", text),
        claims_zero_gap=is_optimal and is_lp,
        lists_zeros=block["sparse"] is None,
    )


def _read_scip(text: str) -> SolutionFile:
    if "no solution available" in text:
        return SolutionFile("scip", "infeasible" if "status: infeasible" in text else "stopped", None)
    value_lines = [line for line in text.splitlines() if not re.match(r"\w+ \w+:", line)]
    without_costs = [re.sub(r"\(obj:\S*\)\s*$", "", line) for line in value_lines]
    is_optimal = "solution status: optimal solution found" in text  # only SCIP's own shell writes this line
    return SolutionFile(
        "scip",
        "optimal" if is_optimal else None,
        values=_values_in(without_costs),
        objective=_number_after("^objective value:", text),
        claims_zero_gap=is_optimal,
        lists_zeros=False,
    )


def _read_gurobi_text(text: str) -> SolutionFile:
    values = _values_in(line for line in text.splitlines() if not line.startswith("#"))
    return SolutionFile("gurobi", None, values, _number_after("^# Objective value =", text))


def _read_gurobi_json(text: str) -> SolutionFile:
    """Read Gurobi's JSON, which unlike its text has the status and the bound. Older versions put numbers in quotes."""
    try:
        content = json.loads(text)
        summary = {name: str(value) for name, value in content["SolutionInfo"].items()}
        pairs = [(str(variable["VarName"]), str(variable["X"])) for variable in content.get("Vars", ())]
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        raise UnreadableSolutionError("is cut short, or not Gurobi's JSON with the variables' names") from error
    status = _GUROBI_STATUS.get(summary.get("Status", ""), "stopped")
    if "ObjVal" not in summary or status not in MAY_HAVE_A_PLAN:
        return SolutionFile("gurobi", status, None)
    bound = math.nan
    with suppress(KeyError, UnreadableSolutionError):  # with no bound yet, it writes 1e100
        bound = _number(summary["ObjBound"])
    return SolutionFile("gurobi", status, _values_by_name(pairs), _number(summary["ObjVal"]), bound, lists_zeros=False)


def _read_cplex(text: str) -> SolutionFile:
    """Read the first solution in CPLEX's XML. A pool holds several, and the incumbent comes first."""
    text, closing_tag, _ = text.partition("</CPLEXSolution>")
    if not closing_tag:
        raise UnreadableSolutionError("is cut short")
    values = _values_by_name(map(_cplex_name_and_value, re.findall(r"<variable\s[^<>]*>", text)))
    status_code = _number_after('solutionStatusValue="', text)
    objective = _number_after('objectiveValue="', text)
    if status_code in _CPLEX_INFEASIBLE:
        return SolutionFile("cplex", "infeasible", None)
    leaves_out_zeros = _number_after('writeLevel="', text) > _CPLEX_LAST_LEVEL_WITH_ZEROS
    return SolutionFile(
        "cplex",
        "optimal" if status_code in _CPLEX_OPTIMAL else "stopped",
        values,
        objective,
        claims_zero_gap=status_code in _CPLEX_OPTIMAL_WITH_NO_GAP,
        lists_zeros=not leaves_out_zeros,
    )


def _cplex_name_and_value(tag: str) -> tuple[str, str]:
    attributes = dict(re.findall(r'(\w+)="([^"]*)"', tag))
    return html.unescape(attributes.get("name", "")), attributes.get("value", "")


def _read_xpress(text: str) -> SolutionFile:
    if not re.search(r"^ENDATA", text, re.MULTILINE):
        raise UnreadableSolutionError("is cut short")
    column_lines = re.findall(r"^ *C +(.*)", text, re.MULTILINE)
    return SolutionFile("xpress", None, _values_in(column_lines))


def _values_in(lines: Iterable[str]) -> dict[str, float]:
    """Return the values in lines that each hold a name and a number. Blank lines are skipped."""
    return _values_by_name(_names_and_numbers(lines))


def _names_and_numbers(lines: Iterable[str]) -> Iterator[tuple[str, str]]:
    for line in lines:
        fields = line.split()
        if len(fields) == 2:
            yield fields[0], fields[1]
        elif fields:
            raise UnreadableSolutionError(f"has a line that is not a name and a value: {line.strip()[:60]!r}")


def _values_by_name(pairs: Iterable[tuple[str, str]]) -> dict[str, float]:
    values: dict[str, float] = {}
    for name, text in pairs:
        if name in values:
            raise UnreadableSolutionError(f"gives {name[:100]!r} twice")
        values[name] = _number(text)
    return values


def _number(text: str) -> float:
    """Return the finite number that a text holds, or raise `UnreadableSolutionError`."""
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if math.isnan(value) or abs(value) >= _NOT_A_NUMBER:
        raise UnreadableSolutionError(f"has {text[:40]!r} where a number belongs")
    return value


def _number_after(label: str, text: str) -> float:
    """Return the number that follows the regular expression `label` in a text, or nan if there is none."""
    match = re.search(label + r"[ \t]*([-+]?[\d.][^\s\"]*)", text, re.MULTILINE | re.IGNORECASE)
    return _number(match[1]) if match else math.nan
