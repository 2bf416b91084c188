"""Small networks and ways to run them."""

import csv
import io
import itertools
import json
import random
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

from fuzzygen import InfeasibleError, Options
from fuzzygen.cli.app import app
from fuzzygen.commands import run
from fuzzygen.commands.request import Request
from fuzzygen.commands.results import Result
from fuzzygen.fuzzy.strategies import choice
from fuzzygen.solve.backends import solver_named
from fuzzygen.support import options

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
RULES = ("status", "unit_cost", "direct", "storage", "initial_stock", "stretch", "single_source", "coordinates", "free")
WAYS = ("direct", "lagrange", "benders", "compiled benders")
_numbers = itertools.count()


def needs_solver(name):
    solver = solver_named(name)
    return pytest.mark.skipif(solver.version() is None, reason=f"{name} is not installed: {solver.how_to_get}")


SOLVERS = [pytest.param(name, marks=needs_solver(name)) for name in options.SOLVERS]


def write(tables, folder=None):
    """Each table is CSV text, bytes, rows, or None to leave it out."""
    folder = Path(folder or f"network{next(_numbers)}")
    folder.mkdir(parents=True, exist_ok=True)
    for name, table in tables.items():
        if table is not None:
            text = as_csv(table) if isinstance(table, list) else table
            (folder / (name if "." in name else f"{name}.csv")).write_bytes(
                text if isinstance(text, bytes) else text.encode()
            )
    return folder


def as_csv(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


def shop(**tables):
    return write(SHOP | tables)


def tables_of(folder):
    return {file.stem: read_csv(file) for file in sorted(folder.glob("*.csv"))}


def read_csv(path):
    return list(csv.reader(io.StringIO(Path(path).read_bytes().decode("utf-8-sig"), newline="")))


def request_for(path, **given):
    return Request.of(path, Options(**{"out": f"out{next(_numbers)}", **given}))


def instance_of(path, **given):
    return request_for(path, **given).problem().instance


def files_for(path, **given):
    request = request_for(path, **given)
    return request.files_in(request.folder(request.out)), request.options


def solve(path, **given):
    """`run`, without saving the reports."""
    request = request_for(path, **given)
    with request.opened() as files:
        return Result.of(run.solve(files, request.options, request.control), request)


def solve_by(way, folder, **options):
    """`solve` in one of the `WAYS`, whatever the size. The Lagrangian search leaves to Benders what it cannot take."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(choice, "_MANY_CHOICES", 1)
        patch.setattr(choice, "_is_worth_compiling", lambda _: way == "compiled benders")
        if "benders" in way:
            patch.setattr(choice, "_suits_lagrange", lambda *_: False)
        return solve(folder, strategy="direct" if way == "direct" else "decompose", **options)


def model_text(path, **given):
    files, _ = files_for(path, **given)
    files.write_anchors()
    return files.path("z_minus").read_text() + files.path("z_plus").read_text()


def figures(result):
    get = result.__getitem__ if isinstance(result, dict) else lambda name: getattr(result, name)
    return tuple(map(get, ("z_minus", "z_plus", "alpha", "z_star")))


def assert_same(first, second):
    (*anchors, alpha, z_star), expected = figures(first), figures(second)
    assert anchors == pytest.approx(expected[:2], rel=2e-6)
    assert alpha == pytest.approx(expected[2], abs=1e-4)
    assert z_star == pytest.approx(expected[3], abs=1e-4 * (expected[1] - expected[0]) + 2e-6 * abs(z_star))


def cli(*arguments, code=0):
    result = CliRunner().invoke(app, [str(argument) for argument in arguments], catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result


def cli_json(*arguments, code=0):
    return json.loads(cli(*arguments, "--json", code=code).stdout)


def start(*arguments, **popen):
    command = [sys.executable, "-m", "fuzzygen", *map(str, arguments)]
    return subprocess.Popen(command, **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, **popen})


def follow(command):
    """Run a command that fuzzygen advised, as a shell would."""
    subprocess.run(shlex.split(command), check=True, capture_output=True)


def random_network(seed, rules=(), room=2.0, size=3):
    """Tables as rows. With little `room` in the capacities, Z(α) jumps or the network is infeasible."""
    rng = random.Random(seed)
    plants, warehouses, customers = (
        [f"{kind}{i}" for i in range(size + extra)] for kind, extra in zip("PWC", (-1, 0, 1), strict=True)
    )
    products, periods, technologies = ["a", "b"][: rng.randint(1, 2)], range(1, rng.randint(2, 4)), ["x", "y"]

    def draw(low, high):
        return round(rng.uniform(low, high), 2)

    def sometimes(rule, value, otherwise=""):
        return value if rule in rules and rng.random() < 0.5 else otherwise

    demand = [
        [*key, low := draw(0, 40), round(low + draw(0, 20), 2)]
        for key in itertools.product(customers, products, periods)
    ]
    peak = max(sum(row[4] for row in demand if row[2] == period) for period in periods)
    places = {name: [draw(0, 3), draw(0, 3)] for name in plants + warehouses + customers}
    tables = {"demand": [["customer", "product", "period", "low", "high"], *demand]}
    for kind, sites in ("plant", plants), ("warehouse", warehouses):
        tables[f"{kind}s"] = [
            [kind, "technology", "capacity", "fixed_cost", "unit_cost", "status", "stretch", "latitude", "longitude"]
        ] + [
            [
                *(site, technology),
                sometimes("free", "unlimited", round(draw(0.6, 1.4) * room * peak / len(sites))),
                sometimes("free", 0, draw(200, 900)),
                sometimes("unit_cost", draw(0, 4)),
                sometimes("status", rng.choice(["open", "closed", ""])) if site == sites[0] else "",
                sometimes("stretch", draw(0, peak / 4)),
                *places[site],
            ]
            for site, technology in itertools.product(sites, technologies)
        ]
        usage = [[*key, sometimes("free", 0, draw(0.6, 1.1))] for key in itertools.product(products, technologies)]
        tables[f"{kind}_usage"] = [["product", "technology", "hours"], *usage]
    tables["warehouses"] = [
        [*row, sometimes("storage", draw(0, 30)) if i else "storage"] for i, row in enumerate(tables["warehouses"])
    ]
    lanes = {
        "inbound": (plants, warehouses, 0.9),
        "outbound": (warehouses, customers, 0.9),
        "direct": (plants, customers, 0.3),
    }
    for kind, (origins, destinations, share) in lanes.items():
        keys = [key for key in itertools.product(origins, destinations, products, technologies) if rng.random() < share]
        if kind != "direct" or "direct" in rules:
            tables[kind] = [
                ["from", "to", "product", "technology", "cost"],
                *([*key, draw(1, 25 if kind == "direct" else 12)] for key in keys),
            ]
    tables["holding"] = [["warehouse", "cost"], *([site, sometimes("free", 0, draw(0.2, 6))] for site in warehouses)]
    tables["initial_stock"] = [
        ["warehouse", "units"],
        *([site, sometimes("initial_stock", draw(0, peak), 0)] for site in warehouses),
    ]
    tables["customers"] = [["customer", "single_source", "latitude", "longitude"]]
    tables["customers"] += [[name, sometimes("single_source", "yes", "no"), *places[name]] for name in customers]
    tables["settings"] = [["setting", "value"], ["max_warehouses", rng.choice([size - 1, size])], ["max_plants", size]]
    tables["settings"] += [["outbound_cost_per_km", 0.04], ["inbound_cost_per_km", 0.03]] * ("coordinates" in rules)
    return tables


def random_rules(seed, without=()):
    return [rule for rule in RULES if random.Random(f"{seed}{rule}").random() < 0.4 and rule not in without]


def mutations(content, seed, count):
    """Damaged copies of a file: cut short, with lines shuffled, dropped or doubled, or with bytes changed."""
    rng = random.Random(seed)
    for _ in range(count):
        lines, at = content.splitlines(keepends=True), rng.randrange(len(content))
        one, other = rng.randrange(len(lines)), rng.randrange(len(lines))
        swapped = [lines[other] if i == one else lines[one] if i == other else line for i, line in enumerate(lines)]
        junk = rng.choice(
            [b"nan", b"-", b"1e999", b'"', b"\x00", b"\xff", b"\n", b" ", b",", b"9", b":", b"*", b"inf", b"."]
        )
        yield rng.choice(
            [
                content[:at],
                b"".join(swapped),
                b"".join(rng.sample(lines, len(lines))),
                b"".join(lines[:one] + lines[one + 1 :]),
                b"".join(lines[: one + 1] + lines[one:]),
                content[:at] + junk + content[at:],
                content[:at] + junk + content[at + rng.randint(1, 6) :],
            ]
        )


def assert_strategies_agree(network, formulation="tight"):
    """Decomposition gives what a direct solve gives. Returns whether the network has a plan."""
    try:
        expected = solve(network, strategy="direct")
    except InfeasibleError:
        with pytest.raises(InfeasibleError):
            solve(network, strategy="decompose")
        return False
    found = solve(network, strategy="decompose", formulation=formulation)
    assert found.status == "optimal"
    assert_same(found, expected)
    return True
