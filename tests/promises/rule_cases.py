"""A small network for each rule. `models/` holds the files that they gave when the rule was first released.

`python tests/promises/rule_cases.py` writes the files of a new case. It never changes one that is there.
"""

import itertools
import sys
import tempfile
from pathlib import Path

import fuzzygen

MODELS = Path(__file__).with_name("models")
VARIANTS = [(formulation, suffix) for formulation in ("paper", "tight") for suffix in ("lp", "mps")]
BASE = {
    "plants": "plant,capacity,fixed_cost\nMill,300,50",
    "warehouses": "warehouse,capacity,fixed_cost\nNear,100,100\nFar,200,400",
    "demand": "customer,period,low,high\nShop,1,40,60\nShop,2,80,120",
    "inbound": "cost\n1",
    "outbound": "warehouse,cost\nNear,1\nFar,2.5",
}
CASES = {
    "demand": {},
    "capacity": {
        "demand": "customer,product,low,high\nShop,rice,40,60\nShop,air,5,6",
        "plant_usage": "product,hours\nrice,0.7\nair,0",
        "warehouse_usage": "product,hours\nrice,1.25\nair,0",
    },
    "opening": {
        "warehouses": "warehouse,technology,capacity,fixed_cost\nNear,shed,70,60\nNear,hall,150,90\nFar,hall,9,1"
    },
    "site_count": {"settings": "setting,value\nmax_plants,1\nmax_warehouses,1"},
    "balance": {"holding": "warehouse,cost\nNear,0.5\nFar,0.25", "plants": "plant,capacity\nMill,95"},
    "stock": {"holding": "warehouse,cost\nNear,0.5"},
    "transport": {"direct": "cost\n4"},
    "unit_cost": {"plants": "plant,unit_cost\nMill,0.2", "inbound": "cost\n0.1"},
    "period_capacity": {
        "plant_capacity": "plant,period,capacity\nMill,2,0",
        "warehouse_capacity": "period,capacity\n1,70",
    },
    "initial_stock": {"initial_stock": "warehouse,units\nFar,150", "holding": "cost\n3"},
    "closed_sites": {"warehouse_usage": "hours\n0"},
    "status": {"warehouses": "warehouse,status\nNear,closed\nFar,open", "plants": "plant,status\nMill,open"},
    "stretch": {"warehouses": "warehouse,capacity,stretch,fixed_cost\nNear,100,30,100\nFar,200,,400"},
    "geography": {
        "plants": "plant,latitude,longitude\nMill,4.6,-74.1",
        "warehouses": "warehouse,latitude,longitude\nNear,3.4,-76.5\nFar,11,-74.8",
        "customers": "customer,latitude,longitude\nShop,2.4,-76.6",
        "inbound": None,
        "outbound": None,
        "settings": "setting,value\ninbound_cost_per_km,0.01\noutbound_cost_per_km,0.02\n"
        "circuity,1.3\nmax_outbound_km,900",
    },
    "storage": {"warehouses": "warehouse,storage\nNear,10\nFar,", "plants": "plant,capacity\nMill,95"},
    "single_source": {"customers": "customer,single_source\nShop,yes", "direct": "cost\n4"},
    "production": {
        "demand": "customer,product,low,high\nShop,rice,40,60\nShop,oil,5,6",
        "plants": "plant,fixed_cost\nMill,50\nPress,20",
        "warehouses": "warehouse,technology,fixed_cost\nNear,dry,60\nNear,tank,90\nFar,dry,400",
        "production": "site,product,cost,hours,capacity,minimum\nPress,oil,0.5,2,30,1",
        "handling": "site,technology,product\nNear,*,rice\nNear,tank,oil",
    },
    "recipes": {
        "demand": "customer,product,low,high\nShop,bread,40,60",
        "suppliers": "supplier,capacity,fixed_cost\nFarm,500,10",
        "recipes": "product,part,quantity\nbread,flour,0.5\nflour,wheat,1.25",
        "production": "site,product,cost\nFarm,wheat,0.2\nMill,flour,0.1\nMill,bread,0.4",
        "lanes": "from,to,cost\nFarm,Mill,0.3\nFarm,Near,0.1\nNear,Mill,0.1",
    },
    "minimum": {"plants": "plant,capacity,minimum\nMill,300,70"},
    "extra_capacity": {"warehouses": "warehouse,capacity,extra_capacity,extra_cost\nNear,100,30,2\nFar,200,,"},
    "running_cost": {"plants": "plant,fixed_cost,running_cost\nMill,50,12.5"},
    "closing_cost": {"warehouses": "warehouse,fixed_cost,closing_cost\nNear,100,\nFar,40,300"},
    "today": {"warehouses": "warehouse,fixed_cost,today\nNear,100,yes\nFar,40,"},
    "site_groups": {
        "warehouses": "warehouse,group\nNear,north\nFar,north",
        "groups": "group,min,max\nnorth,1,1",
    },
    "distances": {
        "outbound": "warehouse,cost,cost_per_km,km\nNear,1,0.01,\nFar,,0.02,70",
        "distances": "from,to,km\nShop,Near,25",
    },
    "lead_time": {"lanes": "from,to,mode,cost,lead_time\nMill,Near,barge,0.25,1\nNear,Far,,0.1,"},
    "lane_limits": {
        "lanes": "from,to,mode,cost,capacity,minimum,fixed_cost,status\nMill,Near,rail,0.2,70,20,30,\n"
        "Mill,Far,rail,0.2,,,5,open\nMill,Shop,air,9,,,,closed\nMill,Shop,van,3,10,2,,open"
    },
    "shortage": {"customers": "customer,shortage_cost\nShop,6"},
    "service": {
        "outbound": "warehouse,cost,km\nNear,3,20\nFar,1,300",
        "settings": "setting,value\nservice_km,50\nservice_share,0.7",
    },
    "no_dumping": {"plants": "plant,minimum\nMill,70", "initial_stock": "warehouse,units\nNear,15"},
    "emissions": {
        "plants": "plant,co2\nMill,2",
        "outbound": "warehouse,cost,co2,co2_per_km,km\nNear,1,3,,\nFar,2.5,,0.01,40",
        "settings": "setting,value\nmax_co2,700\nco2_price,0.05",
    },
    "discounting": {"settings": "setting,value\ndiscount_rate,0.1", "holding": "cost\n0.5"},
    "phases": {
        "warehouses": "warehouse,capacity,fixed_cost,closing_cost\nNear,100,100,30\nFar,200,400,",
        "settings": "setting,value\nphased,yes\ndiscount_rate,0.25\nmax_warehouses,1",
    },
    "no_plants": {"plants": None, "inbound": None},
    "tightening": {"plants": "plant,capacity,fixed_cost\nMill,100,50\nForge,90,70"},
}


# The compact formulation differs only where a customer has one source. Its other rows are those of the tight one.
ONE_SOURCE = {"customers": "customer,single_source\nShop,yes"}
COMPACT_CASES = {
    "single_source": CASES["single_source"],
    "shares_and_excess": ONE_SOURCE | {"warehouses": "warehouse,capacity,minimum\nNear,100,50\nFar,200,0"},
    "sources_with_shortage": {"customers": "customer,single_source,shortage_cost\nShop,yes,9"},
    "shares_in_phases": ONE_SOURCE | {"settings": "setting,value\nphased,yes"},
}
COMPACT_VARIANTS = [("compact", "lp"), ("compact", "mps")]


# The model files of a released case are fixed. Where its rule does not bind in it, these tables are laid over it for
# the checks in tests/rule_checks.py. A new rule needs no entry here: make its case bind.
TABLES_THAT_MAKE_IT_BIND = {
    "capacity": {"warehouse_usage": "product,hours\nrice,2\nair,0"},
    "stock": {"plants": "plant,capacity\nMill,95", "holding": "cost\n0.5"},
    "opening": {
        "warehouses": "warehouse,technology,capacity,fixed_cost\nNear,shed,70,60\nNear,hall,80,90\nFar,hall,200,400"
    },
    "period_capacity": {"holding": "cost\n0.5"},
    "closed_sites": {
        "warehouses": "warehouse,fixed_cost\nNear,100\nFar,400",
        "initial_stock": "warehouse,units\nNear,500",
        "holding": "warehouse,cost\nNear,9\nFar,0",
        "lanes": "from,to,cost\nNear,Far,0",
    },
    "status": {
        "warehouses": "warehouse,fixed_cost,status\nNear,0,closed\nFar,0,",
        "plants": "plant,fixed_cost,status\nMill,0,\nForge,70,open",
    },
    "production": {
        "plants": "plant,fixed_cost,unit_cost\nMill,0,5\nPress,0,0",
        "production": "site,product,capacity,minimum\nPress,rice,30,\nMill,rice,,\nMill,oil,,1",
        "warehouses": "warehouse,technology,fixed_cost,status\nNear,dry,1,\nNear,tank,9000,\nFar,dry,0,open",
        "initial_stock": "warehouse,product,units\nNear,oil,50\nFar,oil,50",
        "holding": "warehouse,cost\nNear,0\nFar,9",
        "lanes": "from,to,cost\nFar,Near,0",
    },
    "no_dumping": {
        "plants": "plant,minimum,unit_cost\nMill,100,0\nForge,0,9",
        "warehouses": "warehouse\nNear\nFar",
    },
    "phases": {"demand": "customer,period,low,high\nShop,1,0,0\nShop,2,80,90"},
    "extra_capacity": {
        "warehouses": "warehouse,capacity,fixed_cost,extra_capacity,extra_cost\nNear,100,100,10,1\nFar,200,400,,"
    },
    "closing_cost": {"warehouses": "warehouse,fixed_cost,closing_cost\nNear,100,\nFar,400,30"},
    "site_groups": {
        "plants": "plant,fixed_cost,group\nMill,50,south\nForge,70,south",
        "warehouses": "warehouse,capacity,group\nNear,100,north\nFar,200,north",
        "groups": "group,min,max\nnorth,,1\nsouth,2,",
    },
}


def folder_of(case, parent):
    """Write a case into a folder of its name under `parent`, and return that folder."""
    return _written(BASE | (CASES | COMPACT_CASES)[case], Path(parent, case))


def binding_folder_of(case, parent):
    """Write a rule's case, with any tables that it needs for the rule to bind."""
    return _written(BASE | CASES[case] | TABLES_THAT_MAKE_IT_BIND.get(case, {}), Path(parent, case))


def _written(tables, folder):
    folder.mkdir(exist_ok=True)
    for name, text in tables.items():
        if text:
            (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    return folder


def emitted(case, formulation, suffix):
    """Return the three files, one after another. The anchors are given, so that no solver has a say in the bytes."""
    with tempfile.TemporaryDirectory() as scratch:
        options = fuzzygen.Options(
            out=Path(scratch, "out"), formulation=formulation, format=suffix, z_minus=500, z_plus=900.5
        )
        paths = fuzzygen.emit(folder_of(case, scratch), options, solve=False)
        return b"".join(path.read_bytes() for path in paths)


def reference(case, formulation, suffix):
    """Return the path of the bytes that a case gave when it was released."""
    return MODELS / f"{case}.{formulation}.{suffix}"


def write_missing_references(cases, variants, chosen):
    """Write the files that are not there yet, for the chosen cases, or for all if none is chosen."""
    for case, variant in itertools.product(cases, variants):
        path = reference(case, *variant)
        if (case in chosen or not chosen) and not path.exists():
            path.write_bytes(emitted(case, *variant))


if __name__ == "__main__":
    write_missing_references(CASES, VARIANTS, chosen=sys.argv[1:])
    write_missing_references(COMPACT_CASES, COMPACT_VARIANTS, chosen=sys.argv[1:])
