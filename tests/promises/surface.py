"""All that a program can rely on, as plain data. `first_release.json` is what this gave at commit 5276b9b."""

import dataclasses
import hashlib
import inspect
import json
from pathlib import Path

import typer
from helpers import INSTANCES, ROOT, cli, cli_json, read_csv, shop, tables_of, write
from jinja2 import Environment
from jinja2.nodes import Block
from seeded_networks import RULES, random_network, random_rules

import fuzzygen
from fuzzygen.cli.app import app


def flags():
    """Each command's arguments in order, and each flag with its default."""
    facts = []
    for name, command in typer.main.get_command(app).commands.items():
        facts.append(f"{name} {[one.name for one in command.params if one.param_type_name == 'argument']}")
        facts += [f"{name} {flag} {one.default}" for one in command.params for flag in one.opts if flag[0] == "-"]
    return facts


def api():
    facts = list(fuzzygen.__all__)
    for name in fuzzygen.__all__:
        thing = getattr(fuzzygen, name)
        if inspect.isfunction(thing):
            parameters = inspect.signature(thing).parameters.values()
            facts += [
                f"{name}({one.name}={one.default!r}) {at if one.kind != one.KEYWORD_ONLY else ''}"
                for at, one in enumerate(parameters)
            ]
        elif dataclasses.is_dataclass(thing):
            facts += [f"{name}.{field.name}" for field in dataclasses.fields(thing)]
        else:
            facts.append(f"{name} {thing.exit_code} {thing.__base__.__name__}")
    return facts + [
        f"{kind.__name__}.{field.name} = {getattr(kind(), field.name)!r}"
        for kind in (fuzzygen.Options, fuzzygen.Limits)
        for field in dataclasses.fields(kind)
    ]


def paths(data, path):
    """Every key, with the type of what it holds."""
    if isinstance(data, dict):
        return {found for key, value in data.items() for found in paths(value, f"{path}.{key}")}
    if isinstance(data, list):
        return {f"{path}[]"}.union(*(paths(item, f"{path}[]") for item in data))
    return {f"{path}: {'number' if type(data) in (int, float) else type(data).__name__}"}


def outputs():
    """The keys of each JSON result, the headings of each CSV file, and the names of all the files."""
    network, mix = (
        shop().rename("shop"),
        [INSTANCES / "product-mix" / "model.lp", "--soft", INSTANCES / "product-mix" / "soft.csv"],
    )
    Path("s.csv").write_text("scenario,table,column,scale\nDear,outbound,cost,2\nVast,demand,demand,9\n")
    commands = {
        "run": ["run", network, "--cross-check"],
        "general": ["run", *mix],
        "emit": ["emit", network, "--no-solve", "--out", "handed"],
        "check": ["emit", network, "--check"],
        "validate": ["validate", INSTANCES / "iberia"],
        "solvers": ["solvers"],
        "sweep": ["sweep", network],
        "stress": ["stress", network, "--samples", 5],
        "compare": ["compare", network, "s.csv"],
    }
    facts = set().union(*(paths(cli_json(*words), name) for name, words in commands.items()))
    facts |= paths(cli_json("diff", network, shop(outbound="cost\n2"), code=1), "diff")
    for file in Path("out").glob("*/*.*"):
        if file.is_file():
            facts |= {
                f"{file.as_posix()} {at} {heading}"
                for at, heading in enumerate(read_csv(file)[0] if file.suffix == ".csv" else [""])
            }
    return sorted(fact for fact in facts if not fact.startswith("solvers.solvers[].version"))


def blocks():
    templates = {name: (ROOT / "templates" / name).read_text() for name in ("model.lp.j2", "model.mps.j2")}
    return [
        f"{name} {block.name}"
        for name, text in templates.items()
        for block in Environment().parse(text).find_all(Block)
    ]


def digests():
    """Of the model files of the examples, and of seeded networks that mix the rules."""
    networks = {name: INSTANCES / name for name in ("starter", "lopez2013", "colombia", "iberia")}
    # The starter's data as they were, with no product column.
    starter = tables_of(networks["starter"])
    networks["starter"] = write(starter | {"demand": [[row[0], *row[2:]] for row in starter["demand"]]})
    networks |= {
        f"seed {seed}": write(random_network(seed, random_rules(seed) if seed else RULES)) for seed in range(24)
    }
    facts = []
    for name, network in networks.items():
        for formulation, suffix in ("paper", "mps"), ("tight", "lp"):
            cli(
                "emit",
                network,
                "--no-solve",
                "--z-minus",
                1000,
                "--z-plus",
                4321.5,
                "--formulation",
                formulation,
                "--format",
                suffix,
                "--out",
                "d",
            )
            content = b"".join(
                Path("d", file).read_bytes()
                for file in ("names.csv", *(f"{model}.{suffix}" for model in ("z_minus", "z_plus", "alpha")))
            )
            facts.append(f"{name} {formulation} {suffix} {hashlib.sha256(content).hexdigest()[:24]}")
    return facts


PARTS = {part.__name__: part for part in (flags, api, outputs, blocks, digests)}
PINNED = Path(__file__).with_name("first_release.json")


def pinned():
    return json.loads(PINNED.read_text(encoding="utf-8"))
