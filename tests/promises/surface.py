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
    """List each command's arguments in order, and each flag with its default."""
    facts = []
    for name, command in typer.main.get_command(app).commands.items():
        arguments = [parameter.name for parameter in command.params if parameter.param_type_name == "argument"]
        facts.append(f"{name} {arguments}")
        for parameter in command.params:
            facts += [f"{name} {flag} {parameter.default}" for flag in parameter.opts if flag.startswith("-")]
    return facts


def api():
    """List the public names, with the parameters of functions, the fields of classes and the codes of errors."""
    facts = list(fuzzygen.__all__)
    for name in fuzzygen.__all__:
        member = getattr(fuzzygen, name)
        if inspect.isfunction(member):
            facts += _parameters(name, member)
        elif dataclasses.is_dataclass(member):
            facts += [f"{name}.{field.name}" for field in dataclasses.fields(member)]
        else:
            facts.append(f"{name} {member.exit_code} {member.__base__.__name__}")
    for options in fuzzygen.Options(), fuzzygen.Limits():
        for field in dataclasses.fields(options):
            facts.append(f"{type(options).__name__}.{field.name} = {getattr(options, field.name)!r}")
    return facts


def _parameters(name, function):
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        place = "" if parameter.kind == parameter.KEYWORD_ONLY else position
        yield f"{name}({parameter.name}={parameter.default!r}) {place}"


def _json_paths(value, path):
    """Yield every key in a JSON value, with the type of what it holds."""
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _json_paths(item, f"{path}.{key}")
    elif isinstance(value, list):
        yield f"{path}[]"
        for item in value:
            yield from _json_paths(item, f"{path}[]")
    elif type(value) in (int, float):
        yield f"{path}: number"
    else:
        yield f"{path}: {type(value).__name__}"


def outputs():
    """List the keys of each JSON result, the headings of each CSV file, and the names of all the files."""
    network = shop().rename("shop")
    product_mix = INSTANCES / "product-mix"
    Path("s.csv").write_text("scenario,table,column,scale\nDear,outbound,cost,2\nVast,demand,demand,9\n")
    commands = {
        "run": ["run", network, "--cross-check"],
        "general": ["run", product_mix / "model.lp", "--soft", product_mix / "soft.csv"],
        "emit": ["emit", network, "--no-solve", "--out", "handed"],
        "check": ["emit", network, "--check"],
        "validate": ["validate", INSTANCES / "iberia"],
        "solvers": ["solvers"],
        "sweep": ["sweep", network],
        "stress": ["stress", network, "--samples", 5],
        "compare": ["compare", network, "s.csv"],
    }
    facts = set()
    for name, arguments in commands.items():
        facts.update(_json_paths(cli_json(*arguments), name))
    facts.update(_json_paths(cli_json("diff", network, shop(outbound="cost\n2"), code=1), "diff"))
    for file in Path("out").glob("*/*.*"):
        if file.is_file():
            headings = read_csv(file)[0] if file.suffix == ".csv" else [""]
            facts.update(f"{file.as_posix()} {position} {heading}" for position, heading in enumerate(headings))
    return sorted(fact for fact in facts if not fact.startswith("solvers.solvers[].version"))


def blocks():
    """List the blocks of the templates."""
    facts = []
    for name in "model.lp.j2", "model.mps.j2":
        template = Environment().parse((ROOT / "templates" / name).read_text())
        facts += [f"{name} {block.name}" for block in template.find_all(Block)]
    return facts


def digests():
    """List the digests of the model files of the examples, and of seeded networks that mix the rules."""
    networks = {name: INSTANCES / name for name in ("starter", "lopez2013", "colombia", "iberia")}
    # In the first release, the starter's demand had no product column.
    starter = tables_of(networks["starter"])
    networks["starter"] = write(starter | {"demand": [[row[0], *row[2:]] for row in starter["demand"]]})
    for seed in range(24):
        networks[f"seed {seed}"] = write(random_network(seed, random_rules(seed) if seed else RULES))
    facts = []
    for name, network in networks.items():
        for formulation, suffix in ("paper", "mps"), ("tight", "lp"):
            facts.append(f"{name} {formulation} {suffix} {_digest(network, formulation, suffix)}")
    return facts


def _digest(network, formulation, suffix):
    anchors = ["--z-minus", 1000, "--z-plus", 4321.5]
    cli("emit", network, "--no-solve", *anchors, "--formulation", formulation, "--format", suffix, "--out", "d")
    files = ["names.csv", f"z_minus.{suffix}", f"z_plus.{suffix}", f"alpha.{suffix}"]
    content = b"".join(Path("d", file).read_bytes() for file in files)
    return hashlib.sha256(content).hexdigest()[:24]


PARTS = {part.__name__: part for part in (flags, api, outputs, blocks, digests)}
PINNED = Path(__file__).with_name("first_release.json")


def pinned():
    """Return what each of the `PARTS` gave in the first release."""
    return json.loads(PINNED.read_text(encoding="utf-8"))
