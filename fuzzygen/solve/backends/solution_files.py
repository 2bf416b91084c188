"""Reads the solution files that solvers write, and notes what each file does and does not prove."""

import html
import json
import math
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass

from fuzzygen.solve.backends.interface import SolverStatus

_GUROBI_STATUS: dict[str, SolverStatus] = {
    "2": "optimal",
    "3": "infeasible",
    "4": "infeasible or unbounded",
    "5": "unbounded",
}


class UnreadableError(ValueError):
    """The text is not a whole solution. The message completes the sentence "The file …"."""


@dataclass(frozen=True)
class Stated:
    """What a solution file says."""

    solver: str
    status: SolverStatus | None  # None if the file does not say
    values: dict[str, float] | None
    objective: float = math.nan
    bound: float = math.nan
    exact: bool = False  # it claims an optimum with no gap
    lists_zeros: bool = True
    digits: int = 15  # that each value has at least


def read_solution(text: str, columns: Sequence[str]) -> Stated:
    """`columns` are the model's, in order, since GLPK's files have no names."""
    text = text.replace("\r\n", "\n")
    if not text.endswith("\n") and not text.rstrip().endswith(("ENDATA", "</CPLEXSolution>", "</CPLEXSolutions>", "}")):
        raise UnreadableError("is cut short" if text else "is empty")
    start = text.lstrip()[:2000]
    if start.startswith("Model status"):
        return _read_highs(text)
    if re.match(r"(Optimal|Infeasible|Integer infeasible|Unbounded|Stopped|Status unknown).* objective value", start):
        return read_cbc(text)
    if re.search(r"^s (mip|bas|ipt) \d+ \d+ ", start, re.MULTILINE):
        return read_glpk(text, columns)
    if start.startswith("Problem:"):
        raise UnreadableError("is GLPK's printable report, which has only 6 digits; write it with -w, not -o")
    if start.startswith(("objective value:", "solution status:", "no solution available")):
        return _read_scip(text)
    if "<CPLEXSolution" in start:
        return _read_cplex(text)
    if start.startswith("NAME"):
        return _read_xpress(text)
    if start.startswith("{"):
        return _read_gurobi_json(text)
    if start.startswith("#"):
        return _read_gurobi(text)
    raise UnreadableError("is not a solution in the format of any supported solver")


def read_cbc(text: str) -> Stated:
    head, *lines = text.strip().splitlines()
    if head.startswith(("Infeasible", "Integer infeasible", "Unbounded")):
        return Stated("cbc", "infeasible or unbounded" if head.startswith("Unb") else "infeasible", None)
    if "no integer solution" in head or not head.startswith(("Optimal", "Stopped")):
        return Stated("cbc", "stopped", None)
    fields = [line.removeprefix("**").split() for line in lines]
    if any(len(entry) != 4 for entry in fields):
        raise UnreadableError("has a line that is not CBC's")
    # With -printingOptions all the rows come first, and the numbering starts again at the columns.
    first = max((position for position, entry in enumerate(fields) if entry[0] == "0"), default=0)
    values = _values((entry[1], entry[2]) for entry in fields[first:])
    status: SolverStatus = "optimal" if head.startswith("Optimal") else "stopped"
    exact = status == "optimal" and "within gap" not in head
    return Stated("cbc", status, values, _number(head.split()[-1]), exact=exact, lists_zeros=first > 0, digits=8)


def read_glpk(text: str, columns: Sequence[str]) -> Stated:
    lines = [line.split() for line in text.splitlines()]
    head = next((line for line in lines if line[:1] == ["s"]), [])
    if len(head) < 6 or ["e", "o", "f"] not in lines:
        raise UnreadableError("is cut short")
    kind, size, *flags = head[1], head[3], *head[4:-1]
    if size != str(len(columns)):
        raise UnreadableError(f"is of another model, with {size[:20]} columns and not {len(columns)}")
    if flags[0] not in ("o", "f"):
        return Stated("glpk", "infeasible" if flags[0] == "n" else "stopped", None)
    name, place = {str(number): name for number, name in enumerate(columns, 1)}, 3 if kind == "bas" else 2
    entries = [line for line in lines if line[:1] == ["j"]]
    if any(len(entry) <= place or entry[1] not in name for entry in entries):
        raise UnreadableError("has a line that is not GLPK's")
    optimal = flags in (["o"], ["f", "f"])
    values = _values((name[entry[1]], entry[place]) for entry in entries)
    return Stated("glpk", "optimal" if optimal else "stopped", values, _number(head[-1]), exact=optimal)


def _read_highs(text: str) -> Stated:
    said = re.match(r"\s*Model status\n(.*)", text)
    word = said[1].strip() if said else ""
    if word in ("Infeasible", "Unbounded", "Primal infeasible or unbounded"):
        return Stated("highs", "infeasible" if word == "Infeasible" else "infeasible or unbounded", None)
    if "# Primal solution values\nNone" in text:
        return Stated("highs", "stopped", None)
    block = re.search(r"^# Columns (-|(?=0\b))?\d+[^\n]*\n(.*?)(^# Rows|\Z)", text, re.MULTILINE | re.DOTALL)
    if block is None or (block[1] is None and not block[3]):
        raise UnreadableError("is cut short, or not in HiGHS's default or sparse style")
    # The sparse style has a negative count, leaves out zeros, and ends each line with the column's number.
    lines = [line.rsplit(None, 1)[0] if block[1] else line for line in block[2].splitlines() if line.strip()]
    if str(len(lines)) != re.findall(r"\d+", block[0])[0]:
        raise UnreadableError("is cut short")
    values = _values(_pairs(lines))
    objective, bound = _after("^Objective ", text), _after("^Objective_bound", text)
    linear = "# Dual solution values\nFeasible" in text
    status: SolverStatus = "optimal" if word == "Optimal" else "stopped"
    return Stated(
        "highs", status, values, objective, bound, exact=linear and status == "optimal", lists_zeros=block[1] is None
    )


def _read_scip(text: str) -> Stated:
    if "no solution available" in text:
        return Stated("scip", "infeasible" if "status: infeasible" in text else "stopped", None)
    lines = [re.sub(r"\(obj:\S*\)\s*$", "", line) for line in text.splitlines() if not re.match(r"\w+ \w+:", line)]
    optimal = "solution status: optimal solution found" in text  # only SCIP's own shell writes this line
    values, objective = _values(_pairs(lines)), _after("^objective value:", text)
    return Stated("scip", "optimal" if optimal else None, values, objective, exact=optimal, lists_zeros=False)


def _read_gurobi(text: str) -> Stated:
    values = _values(_pairs(line for line in text.splitlines() if not line.startswith("#")))
    return Stated("gurobi", None, values, _after("^# Objective value =", text))


def _read_gurobi_json(text: str) -> Stated:
    """Unlike Gurobi's text, this has the status and the bound. Older versions put numbers in quotes."""
    try:
        content = json.loads(text)
        facts = {name: str(value) for name, value in content["SolutionInfo"].items()}
        pairs = [(str(variable["VarName"]), str(variable["X"])) for variable in content.get("Vars", ())]
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        raise UnreadableError("is cut short, or not Gurobi's JSON with the variables' names") from error
    status = _GUROBI_STATUS.get(facts.get("Status", ""), "stopped")
    if "ObjVal" not in facts or status not in ("optimal", "stopped"):
        return Stated("gurobi", status, None)
    bound = math.nan
    with suppress(KeyError, UnreadableError):  # with no bound yet, it writes 1e100
        bound = _number(facts["ObjBound"])
    return Stated("gurobi", status, _values(pairs), _number(facts["ObjVal"]), bound, lists_zeros=False)


def _read_cplex(text: str) -> Stated:
    """A pool holds several solutions, and the incumbent comes first."""
    text, closed, _ = text.partition("</CPLEXSolution>")
    if not closed:
        raise UnreadableError("is cut short")
    tags = (dict(re.findall(r'(\w+)="([^"]*)"', tag)) for tag in re.findall(r"<variable\s[^<>]*>", text))
    values = _values((html.unescape(tag.get("name", "")), tag.get("value", "")) for tag in tags)
    code, objective = _after('solutionStatusValue="', text), _after('objectiveValue="', text)
    if code in (3, 103):
        return Stated("cplex", "infeasible", None)
    status: SolverStatus = "optimal" if code in (1, 101, 102, 129, 130) else "stopped"
    # At a write level above 2, zeros are left out.
    return Stated(
        "cplex",
        status,
        values,
        objective,
        exact=code in (1, 101, 129),
        lists_zeros=not _after('writeLevel="', text) > 2,
    )


def _read_xpress(text: str) -> Stated:
    if not re.search(r"^ENDATA", text, re.MULTILINE):
        raise UnreadableError("is cut short")
    return Stated("xpress", None, _values(_pairs(re.findall(r"^ *C +(.*)", text, re.MULTILINE))))


def _pairs(lines: Iterable[str]) -> Iterable[tuple[str, str]]:
    for line in filter(str.strip, lines):
        if len(fields := line.split()) != 2:
            raise UnreadableError(f"has a line that is not a name and a value: {line.strip()[:60]!r}")
        yield fields[0], fields[1]


def _values(pairs: Iterable[tuple[str, str]]) -> dict[str, float]:
    values: dict[str, float] = {}
    for name, text in pairs:
        if name in values:
            raise UnreadableError(f"gives {name[:100]!r} twice")
        values[name] = _number(text)
    return values


def _number(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not abs(value) < 1e100:
        raise UnreadableError(f"has {text[:40]!r} where a number belongs")
    return value


def _after(label: str, text: str) -> float:
    found = re.search(label + r"[ \t]*([-+]?[\d.][^\s\"]*)", text, re.MULTILINE | re.IGNORECASE)
    return _number(found[1]) if found else math.nan
