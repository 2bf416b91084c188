"""Drafts a mapping from the blocks of some files. Whatever is a guess becomes a question."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from fuzzygen.network.input.mapping.blocks import Block
from fuzzygen.network.input.schema import TABLE, TABLES
from fuzzygen.network.kinds import LANE_KINDS
from fuzzygen.support.wording import folded, listing, quoted
from fuzzygen.tables import units
from fuzzygen.tables.grid import column_letters, text_of
from fuzzygen.tables.naming import by_headings, spec_for
from fuzzygen.tables.periods import looks_like_period
from fuzzygen.tables.totals import is_total
from fuzzygen.tables.vocabulary import mentions, plays

_ROLES = ("result", "fixed_cost", "making", "distance", "capacity", "freight", "demand")
_OF_A_SITE = {"fixed_cost": "fixed_cost", "capacity": "capacity", "making": "unit_cost"}


@dataclass
class Drafted:
    table: str
    block: Block
    keys: dict[str, Any]
    questions: list[str] = field(default_factory=list)
    remark: str = ""


def role_in(*texts: str) -> str:
    return next((role for text in texts for role in _ROLES if plays(text, role)), "")


class Drafter:
    """Demand and sites come first, since the other blocks are known by their labels."""

    def __init__(self, blocks: Sequence[Block]) -> None:
        self.entries: list[Drafted] = []
        self.unused: list[Block] = []
        self._known: dict[str, set[str]] = {kind: set() for kind in ("customer", "plant", "warehouse", "product")}
        self._rates = [(block, *pair) for block in blocks for pair in block.pairs if units.read(pair[0]).per_length]
        tables = [block for block in blocks if len(block.grid.rows) > 1 and not block.pairs]
        self.unused += [
            block for block in blocks if block not in tables and all(block is not rate[0] for rate in self._rates)
        ]
        for block in sorted(tables, key=self._turn):
            if (block.is_worked_out and self._role(block) in ("", "result")) or self._role(block) == "result":
                self.unused.append(block)
            else:
                self.entries += list(self._matrix(block) if self._is_matrix(block) else self._list(block)) or [
                    self._unknown(block)
                ]
        self.entries = [entry for entry in self.entries if entry.table != "unknown" or entry.block.numeric]

    def _role(self, block: Block) -> str:
        own = [block.headings[column] for column in block.numeric] if not self._is_matrix(block) else []
        found = role_in(block.title, block.headings[0] if not own else "", *own, *block.hints)
        return (
            "demand"
            if block.dated and found in ("", "result", "freight") and any(plays(text, "quantity") for text in own)
            else found
        )

    def _turn(self, block: Block) -> int:
        return {"demand": 0, "capacity": 1, "fixed_cost": 1, "making": 4, "": 3}.get(self._role(block), 2)

    def _is_matrix(self, block: Block) -> bool:
        named = [
            c
            for c in block.numeric
            if role_in(block.headings[c]) or any(s.field_for(block.headings[c]) for s in TABLES)
        ]
        is_sized = role_in(*block.hints, block.headings[0]) in ("capacity", "fixed_cost") and not any(
            map(role_in, block.headings[1:])
        )
        others = len(block.headings) - len(block.numeric)
        return len(block.numeric) > 1 and others <= 1 and (is_sized or len(block.numeric) - len(named) > 1)

    def _unknown(self, block: Block) -> Drafted:
        about = f"Which table is {quoted(block.title or block.headings[0] or block.place)}?"
        return Drafted(
            "unknown", block, {}, [f"{about} Put its name in the brackets and add columns, or delete this entry."]
        )

    def _site_kind(self, block: Block, labels: set[str], heading: str) -> str:
        is_store = labels & self._known["warehouse"] or any(
            plays(text, "warehouse") for text in (heading, *block.hints)
        )
        kind = "warehouse" if is_store and not labels & self._known["plant"] else "plant"
        self._known[kind] |= labels
        return kind

    def _kind_of(self, labels: set[str], kinds: Sequence[str]) -> str:
        best = max(kinds, key=lambda kind: len(labels & self._known[kind]))
        return best if 2 * len(labels & self._known[best]) > len(labels) else ""

    def _entry(self, table: str, block: Block, about: dict[str, str], **keys: Any) -> Drafted:
        """`about` holds the text that may tell each figure's unit."""
        entry, factors = Drafted(table, block, {key: value for key, value in keys.items() if value}), dict[str, float]()
        for name, text in about.items():
            unit = next(
                (
                    found
                    for said in (text, *block.hints)
                    if (found := units.read(said)).above.keys() | found.below.keys() >= {"scale"} or found.load
                ),
                units.read(text),
            )
            factor = (
                unit.above.get("scale", 1)
                / unit.below.get("scale", 1)
                * (units.read(" ".join([text, *block.hints])).above.get("length", 1) if name == "km" else 1)
            )
            factors |= {name: float(f"{factor:.12g}")} if factor != 1 else {}
            if unit.load:
                entry.questions.append(
                    f"How many units does a {unit.load} hold? If 1000, add: factors = {{ {name} = 0.001 }}."
                )
        entry.keys |= {"factors": factors} if factors else {}
        return entry

    def _matrix(self, block: Block) -> Iterator[Drafted]:
        """It may be a transport tableau, with the sites' figures at its right and the demand at its foot."""
        side, role, caption = block.name_of(0), self._role(block), block.headings[0]
        edges = {
            c: found
            for c in block.numeric
            if (found := role_in(block.headings[c])) in (*_OF_A_SITE, "demand", "result") and role not in _OF_A_SITE
        }
        texts = [*map(text_of, block.cells(0))]
        feet = {
            text: found
            for text in texts
            if (found := role_in(text)) in (*_OF_A_SITE, "demand", "result") or mentions(text, "total")
        }
        top = [block.headings[c] for c in block.numeric if c not in edges and not is_total(block.headings[c])]
        down, along = {folded(text) for text in texts if text not in feet}, set(map(folded, top))
        outside = [block.headings[column] for column in edges]
        for text, found in ((text, found) for text, found in feet.items() if found and found != "result"):
            across = "customer" if found == "demand" else self._site_kind(block, along, "")
            self._known[across] |= along
            table, value = ("demand", "demand") if found == "demand" else (f"{across}s", _OF_A_SITE[found])
            yield self._entry(
                table,
                block,
                {value: text},
                across=across,
                value=value,
                keep={side: [text]},
                drop=outside and {across: outside},
            )
        for column, found in ((column, found) for column, found in edges.items() if found != "result"):
            key = "customer" if found == "demand" else self._site_kind(block, down, caption)
            self._known[key] |= down
            table, value = ("demand", "demand") if found == "demand" else (f"{key}s", _OF_A_SITE[found])
            columns = {key: side, value: block.name_of(column)}
            yield self._entry(
                table, block, {value: block.headings[column]}, columns=columns, drop=feet and {key: list(feet)}
            )
        if not down:
            return
        if entry := self._body(block, role or ("freight" if edges or feet else ""), down, along):
            (key,), across = entry.keys["columns"], entry.keys["across"]
            dropped = ({key: list(feet)} if feet else {}) | ({across: outside} if outside else {})
            entry.keys |= {"drop": dropped} if dropped else {}
            yield entry

    def _body(self, block: Block, role: str, down: set[str], along: set[str]) -> Drafted | None:
        side, caption, is_timed = block.name_of(0), block.headings[0], all(map(looks_like_period, along))
        by_product = self._kind_of(along, ["product"])
        if role == "demand":
            across = "period" if is_timed else "product"
            self._known["customer"] |= down
            self._known["product"] |= set() if is_timed else along
            return self._entry(
                "demand", block, {"demand": caption}, columns={"customer": side}, across=across, value="demand"
            )
        if role == "making" and by_product:
            return self._entry(
                "production", block, {"cost": caption}, columns={"site": side}, across="product", value="cost"
            )
        if role in ("capacity", "fixed_cost"):
            kind = self._site_kind(block, down, caption)
            table, across = (
                (f"{kind}_capacity", "period") if is_timed and role == "capacity" else (f"{kind}s", "technology")
            )
            return self._entry(table, block, {role: caption}, columns={kind: side}, across=across, value=role)
        ways = [
            (self._lane_kind(origins, ends), turned)
            for origins, ends, turned in ((down, along, False), (along, down, True))
        ]
        if not (fitting := [way for way in ways if way[0]]):
            return None
        name, turned = (
            fitting[-1]
            if plays(caption.split("/")[0], "demand") or TABLE["lanes"].field_for(caption) is TABLE["lanes"]["to"]
            else fitting[0]
        )
        ends = (LANE_KINDS[name].origin, LANE_KINDS[name].destination)[:: -1 if turned else 1]
        entry = self._entry(name, block, {"cost": caption}, columns={ends[0]: side}, across=ends[1], value="cost")
        self._as_lanes(entry, role, LANE_KINDS[name].origin, along if turned else down)
        if (
            len(fitting) == 2
            and not entry.keys.get("adds")
            and TABLE[name].field_for(caption.split("/")[0]) not in TABLE[name].keys
        ):
            entry.questions.append(
                f"Is each row a {ends[0]}, and each column a {ends[1]}? If not, swap those two words."
            )
        return entry

    def _lane_kind(self, origins: set[str], ends: set[str]) -> str:
        end = self._kind_of(ends, ["customer", "warehouse"]) if ends else "customer"
        start = self._kind_of(origins, ["plant", "warehouse"][: 1 + (end == "customer")])
        start = start or ("plant" if not self._known["plant"] and not self._kind_of(origins, ["customer"]) else "")
        return next(
            (
                kind.name
                for kind in LANE_KINDS.values()
                if kind.usual and (kind.origin, kind.destination) == (start, end)
            ),
            "",
        )

    def _as_lanes(self, entry: Drafted, role: str, kind: str, origins: set[str]) -> None:
        block = entry.block
        if any(other.table == entry.table for other in self.entries) and role == "making":
            entry.keys["adds"] = True
        elif role == "distance":
            rates = [rate for rate in self._rates if rate[0].path == block.path]
            for own, label, row, column in rates[:1]:
                length = units.read(" ".join([block.headings[0], *block.hints])).above.get("length")
                ratio = (length or 0) / units.read(label).below["length"]
                cell = f"{own.sheet + '!' if own.sheet != block.sheet else ''}{column_letters(column)}{row + 1}"
                entry.keys["factors"], entry.remark = (
                    {"cost": cell if ratio in (0, 1) else [cell, float(f"{ratio:.12g}")]},
                    f"times {quoted(label)}",
                )
            if len(rates) != 1:
                entry.questions.append(
                    "What is the rate for this distance? Put it, or its cell, in factors = { cost = … }."
                )
        elif role != "freight":
            entry.questions.append("Is this the cost of moving one unit? If not, correct or delete this entry.")
        if not origins <= self._known[kind] and not self._known[kind]:
            self._known[kind] |= origins
            column = entry.keys["columns"].get(kind)
            keys = {"columns": {kind: column}, "repeats": "first"} if column else {}
            asked = f"No block gives the {kind}s a capacity or a fixed cost. Add one, or let them have none."
            self.entries.append(Drafted(f"{kind}s", block, keys, [asked]))

    def _list(self, block: Block) -> Iterator[Drafted]:
        role, headings = self._role(block), block.headings
        texts = [column for column in range(len(headings)) if column not in block.numeric and column not in block.dated]
        if not block.numeric and self._kind_of({folded(text) for text in headings if text}, ["plant"]):
            yield self._entry("production", block, {}, across="site", value="product")
            return
        named = next((spec for text in block.hints if (spec := spec_for(text, TABLES, loosely=True))), None)
        spec = (named if named and sum(map(bool, map(named.field_for, headings))) > 1 else None) or (
            None if role == "demand" else by_headings(headings, TABLES)
        )
        found = {
            kind: next(
                (c for c in range(len(headings)) if c not in block.dated and self._kind_of(block.labels(c), [kind])),
                None,
            )
            for kind in self._known
        }
        origin = next(
            (
                c
                for c in (
                    found["plant"],
                    found["warehouse"],
                    *(
                        c
                        for c in texts
                        if plays(headings[c], "site")
                        or TABLE["production"].field_for(headings[c]) is TABLE["production"]["site"]
                    ),
                    *texts,
                )
                if c is not None
            ),
            None,
        )
        if spec is None or spec.name == "lanes":
            if role == "demand":
                spec = TABLE["demand"]
            elif origin is None:
                return
            elif role in _OF_A_SITE and found["product"] is None:
                spec = TABLE[f"{self._site_kind(block, block.labels(origin), headings[origin])}s"]
            elif role in ("freight", "distance"):
                ends = next(
                    (
                        block.labels(c)
                        for c in texts
                        if c != origin and self._kind_of(block.labels(c), ["customer", "warehouse"])
                    ),
                    set(),
                )
                spec = TABLE.get(self._lane_kind(block.labels(origin), ends), TABLE["lanes"])
            elif found["product"] is not None or any(
                TABLE["demand"].field_for(text) is TABLE["demand"]["product"] for text in headings
            ):
                spec = TABLE["production"]
            else:
                return
        yield self._list_as(block, spec.name, role, origin)

    def _list_as(self, block: Block, table: str, role: str, origin: int | None) -> Drafted:
        spec, headings, columns = TABLE[table], block.headings, dict[str, int]()
        for column, heading in enumerate(headings):
            found = spec.field_for(heading)
            if found and found.name != "order" and (found.kind != "number" or column in block.numeric):
                columns.setdefault(found.name, column)
        spare = [column for column in range(len(headings)) if column not in columns.values()]
        wanted = {"demand": "demand", "production": "cost"}.get(table) or (
            "cost" if spec.matrix else _OF_A_SITE.get(role, "")
        )
        figures = [
            c
            for c in spare
            if c in block.numeric
            and not mentions(headings[c], "id")
            and TABLE["demand"].field_for(headings[c]) is not TABLE["demand"]["order"]
        ]
        fitting = [c for c in figures if plays(headings[c], "quantity") if table == "demand"] or [
            c for c in figures if role_in(headings[c]) == role
        ]
        for key in (key.name for key in spec.keys if key.name not in columns):
            own = [c for c in spare if c not in block.numeric and c not in columns.values()]
            if key == "period":
                guesses = block.dated
            elif key == spec.keys[0].name and table != "demand":
                guesses = [origin] if origin is not None else []
            else:
                guesses = [c for c in own if key in self._known and self._kind_of(block.labels(c), [key])]
                guesses += [c for c in own if key in ("customer", "mode", "technology") and plays(headings[c], key)]
                guesses += [c for c in own if c not in block.dated][: key == "customer" and table == "demand"]
            columns |= {key: guesses[0]} if guesses else {}
        if wanted and not columns.keys() & {wanted, "low", "cost_per_km"} and (fitting or len(figures) == 1):
            columns[wanted] = (fitting or figures)[0]
        about = {name: headings[column] for name, column in columns.items() if spec[name].kind == "number"}
        entry = self._entry(
            table, block, about, columns={name: block.name_of(column) for name, column in columns.items()}
        )
        self._complete(entry, columns, [column for column in figures if column not in columns.values()], wanted)
        for kind in self._known.keys() & columns.keys() if table in ("demand", "plants", "warehouses") else ():
            self._known[kind] |= block.labels(columns[kind])
        if table in LANE_KINDS and (kind := LANE_KINDS[table].origin) in columns:
            self._as_lanes(entry, role or "freight", kind, block.labels(columns[kind]))
        return entry

    def _complete(self, entry: Drafted, columns: dict[str, int], unused: list[int], wanted: str) -> None:
        block, spec = entry.block, TABLE[entry.table]
        if columns.get("period") in block.dated and len(block.labels(columns["period"])) > 24:
            entry.keys["dates"] = "month"
        keys = [column for name, column in columns.items() if spec[name].kind == "label"]
        rows = [tuple(text_of(row[c]) if c < len(row) else "" for c in keys) for row in block.grid.rows[1:]]
        if "dates" in entry.keys or len(set(rows)) < len(rows):
            has_figures = any(spec[name].kind == "number" for name in columns)
            entry.keys["repeats"] = "sum" if entry.table == "demand" else "mean" if has_figures else "first"
            if entry.keys["repeats"] == "mean":
                entry.questions.append(
                    'Some rows have the same labels. Is their mean right? Or use "min", "max", "sum", or a keep filter.'
                )
        if (
            "product" in columns
            and any("," in label or ";" in label for label in block.labels(columns["product"]) - self._known["product"])
            and entry.table != "demand"
        ):
            entry.keys["split"] = {
                "product": ";" if any(";" in label for label in block.labels(columns["product"])) else ","
            }
        if entry.table == "demand" and "dates" in entry.keys:
            entry.remark = "for low, likely and high from this history, add: quantiles = [0.1, 0.5, 0.9]"
        if unused:
            names = listing([quoted(block.headings[column]) for column in unused], 5)
            used = (
                f"{wanted} is taken from {quoted(block.headings[columns[wanted]])}, and " if wanted in columns else ""
            )
            entry.questions.append(f"Here {used}{names} not used. If that is wrong, correct columns.")
