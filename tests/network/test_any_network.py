"""Each rule of a general network, on data small enough to work out by hand."""

import json
import re
from pathlib import Path

import pytest
from helpers import cli, cli_json, instance_of, model_text, read_csv, shop, solve, write

import fuzzygen
from fuzzygen import InputError, Options

pytestmark = pytest.mark.slow

DEPOT = {"warehouses": "warehouse\nDepot"}
BREAD = DEPOT | {"demand": "customer,product,demand\nShop,bread,10", "recipes": "product,part,quantity\nbread,flour,2"}
TWO_PERIODS = "customer,period,demand\nShop,1,{}\nShop,2,{}"
ONE_SHOP = {"demand": "customer,demand\nShop,10", "inbound": None, "outbound": None}


def settings(**given):
    return {"settings": "setting,value\n" + "\n".join(f"{name},{value}" for name, value in given.items())}


# Each case has the least cost of serving the high demand, and the tables that it changes.
HIGH_COSTS = {
    "a supplier needs no parts": (
        40,
        BREAD | {"suppliers": "supplier\nBaker", "lanes": "from,to,cost\nBaker,Depot,3"},
    ),
    "parts pass through a warehouse": (
        10 + 20 * 3,
        BREAD
        | {
            "suppliers": "supplier\nFarm",
            "production": "site,product\nFarm,flour",
            "lanes": "from,to,cost\nFarm,Depot,1\nDepot,Mill,2",
        },
    ),
    "own parts take hours, unit cost and CO₂": (
        10 + 30 * 1 + 5 * 7 + 30 * 0.5,
        BREAD
        | settings(co2_price=0.25)
        | {
            "plants": "plant,capacity,unit_cost,extra_capacity,extra_cost,co2\nMill,25,1,unlimited,7,2",
            "production": "site,product\nMill,*",
        },
    ),
    "stocked parts are made up and given away, as that is cheaper than holding them": (
        50,
        BREAD
        | {
            "initial_stock": "product,units\nflour,100",
            "holding": "cost\n9",
            "outbound": "product,cost\nbread,1",
            "lanes": "from,to,cost\nDepot,Mill,0",
        },
    ),
    "stock is moved on to be rid of it": (
        70,
        ONE_SHOP
        | {
            "warehouses": "warehouse,status\nFull,open\nExit,",
            "initial_stock": "warehouse,units\nFull,70",
            "holding": "cost\n9",
            "lanes": "from,to,cost\nFull,Exit,0\nExit,Shop,1",
        },
    ),
    "a circle meets a minimum far above the demand": (
        10 + 2 * 990,
        ONE_SHOP
        | {
            "warehouses": "warehouse,minimum\nA,1000\nB,",
            "lanes": "from,to,cost\nMill,A,0\nA,B,1\nB,A,1\nA,Shop,1",
        },
    ),
    "a volume discount": (60, DEPOT | {"outbound": "mode,cost,minimum\n,1,\nbulk,0.5,100"}),
    "a discount out of reach": (120, DEPOT | {"outbound": "mode,cost,minimum\n,1,\nbulk,0.5,121"}),
    "products share a row's capacity": (
        15 + 5 * 9,
        DEPOT
        | {
            "demand": "customer,product,demand\nShop,a,10\nShop,b,10",
            "outbound": "mode,cost,capacity\nrail,1,15\n,9,",
        },
    ),
    "rows for each product do not": (
        20,
        DEPOT
        | {
            "demand": "customer,product,demand\nShop,a,10\nShop,b,10",
            "outbound": "mode,product,cost,capacity\nrail,a,1,15\nrail,b,1,15\n,*,9,",
        },
    ),
    "a slow lane is paid for when goods leave, and has no minimum when none may": (
        10 * 1 + 4,
        DEPOT
        | settings(discount_rate=1)
        | {"demand": TWO_PERIODS.format(0, 10), "outbound": "cost,lead_time,minimum,fixed_cost\n1,1,5,4"},
    ),
    "the demand table's shortage cost comes first": (
        10 * 0.5 + 10 * 0.75,
        DEPOT
        | {
            "demand": "customer,period,demand,shortage_cost\nShop,1,10,0.5\nShop,2,10,",
            "customers": "customer,shortage_cost\nShop,0.75",
        },
    ),
    "a shortage cost beside a column a period": (10, DEPOT | {"demand": "customer,shortage_cost,Q1,Q2\nShop,0.5,8,12"}),
    "shortage counts against service": (
        60 * 3,
        DEPOT
        | settings(service_km=5, service_share=0.5)
        | {"outbound": "cost,km\n3,5", "customers": "customer,shortage_cost\nShop,0"},
    ),
    "opening later is cheaper": (
        (100 + 8 + 10) / 2,
        settings(phased="yes", discount_rate=1)
        | {"warehouses": "warehouse,fixed_cost,running_cost\nNew,100,8", "demand": TWO_PERIODS.format(0, 10)},
    ),
    "closing later is cheaper": (
        3 + 50 + 10 + 20 / 2,
        settings(phased="yes", discount_rate=1)
        | {
            "warehouses": "warehouse,fixed_cost,running_cost,closing_cost\nOld,3,50,20",
            "demand": TWO_PERIODS.format(10, 0),
        },
    ),
    "one site takes over from another": (
        20 + 5 + 10,
        settings(phased="yes", max_warehouses=1)
        | {
            "warehouses": "warehouse,running_cost,closing_cost\nOld,5,0\nNew,10,",
            "warehouse_capacity": "warehouse,period,capacity\nOld,2,0",
            "demand": TWO_PERIODS.format(10, 10),
        },
    ),
    "a lane's own km, then the table either way round, then the plane": (
        10 * (2 + 7 + 1.5 * 5),
        {
            "plants": None,
            "inbound": None,
            "warehouses": None,
            "outbound": None,
            "sites": "site,type,x,y\nMill,factory,0,0\nA,hub,0,50\nB,port,-3,4\nShop,customer,0,0",
            "demand": "customer,demand\nShop,10",
            "distances": "from,to,km\nMill,A,99\nB,A,7",
            "lanes": "from,to,cost_per_km,km\nMill,A,1,2\nA,B,1,\nB,Shop,1,",
        }
        | settings(circuity=1.5),
    ),
    "both ways round, as a matrix": (
        120 * 4,
        DEPOT
        | settings(outbound_cost_per_km=1)
        | {"outbound": None, "distances": "km,Shop,Depot\nShop,-,9\nDepot,4,-"},
    ),
    "lanes as a matrix, destinations down the side": (
        10 * 5,
        DEPOT | ONE_SHOP | {"lanes": ",Mill,Depot\nDepot,2,\nShop,6,3"},
    ),
    "a typed wildcard beats an untyped one": (
        10 * 2,
        DEPOT | ONE_SHOP | {"lanes": "from,to,to_type,cost\nMill,*,,9\nMill,*,warehouse,1\nDepot,*,,1"},
    ),
    "usage by site": (
        170,
        {
            "warehouses": "warehouse,capacity,fixed_cost\nA,130,5\nC,130,50",
            "warehouse_usage": "site,hours\nA,2",
            "settings": "setting,value\nmax_warehouses,1",
        },
    ),
    "warehouses as the sources": (1120, {"plants": None, "inbound": None}),
}


@pytest.mark.parametrize("case", HIGH_COSTS)
def test_the_cost_of_high_demand(case):
    cost, tables = HIGH_COSTS[case]
    network = shop(**tables)
    assert solve(network, strategy="direct").z_plus == pytest.approx(cost)
    assert solve(network, strategy="decompose", formulation="paper").z_plus == pytest.approx(cost)


# Each case has the tables that it changes, and phrases that the error message must have.
ERRORS = [
    ({"lanes": "from,to,cost\nMil,Big,1"}, ['lanes.csv, line 2: from "Mil" is not in plants or warehouses', '"Mill"']),
    ({"lanes": "from,to,cost\nShop,Big,1"}, ['line 2: from "Shop" is not in']),
    (
        {"customers": "customer\nBig", "lanes": "from,to,cost\nMill,Big,1"},
        ['line 2: "Big" is a warehouse and a customer', "to_type"],
    ),
    ({"lanes": "from,to,to_type,cost\nMill,Big,plant,1"}, ['line 2: to "Big" cannot be a "plant"']),
    ({"lanes": "from,to,cost\nMill,*,1\nMill,*,2"}, ["line 2 gives 1, and neither is more specific"]),
    ({"outbound": "warehouse,cost,capacity\nBig,1,5\nBig,1,6"}, ["line 3 gives other figures than line 2"]),
    ({"outbound": "warehouse,cost,cost_per_km\nBig,,"}, ["line 2: cost and cost_per_km are both blank"]),
    ({"outbound": "warehouse,cost_per_km\nBig,1"}, ['line 2: the lane from "Big" to "Shop" has a cost_per_km, but no']),
    ({"outbound": "cost,lead_time\n1,0.5"}, ["line 2: lead_time is 0.5. Write a whole number"]),
    ({"outbound": "cost,Leed time\n1,1"}, ['Did you mean "lead_time"']),
    ({"outbound": "mode,cost\n*,1"}, ["line 2: * cannot stand for a mode"]),
    (
        settings(service_km=5, service_share=0.5),
        ['service_km needs a distance for the lane from "Big" to "Shop", and for 1 other'],
    ),
    (settings(service_share=0.5), ["service_share needs service_km"]),
    (settings(service_km=5, service_share=60), ["line 3: service_share is 60. Write a number from 0 to 1"]),
    (settings(phased="maybe"), ['line 2: phased is "maybe". Write yes, no']),
    (
        BREAD | {"recipes": "product,part,quantity\nbread,dough,1\ndough,bread,1"},
        ["recipes.csv, line", "which uses", "circle"],
    ),
    (BREAD | {"recipes": "product,part,quantity\nbraed,flour,1"}, ['line 2: product "braed"', 'Did you mean "bread"']),
    ({"recipes": "product,part,quantity\nbread,flour,1"}, ['product "bread" is not in demand']),
    ({"production": "site,cost\nBig,1"}, ['production.csv, line 2: site "Big" is not in plants']),
    ({"sites": "site,type\nBig,hub"}, ['sites.csv, line 2 repeats warehouse "Big" from warehouses.csv, line 3']),
    ({"sites": "site,type\nYard,garage"}, ['line 2: type is "garage". Write supplier, plant, warehouse or customer.']),
    ({"groups": "group,min\nnorth,1"}, ['groups.csv, line 2: group "north" is not in the group column']),
    ({"distances": "from,to,km\nBig,Shopp,1"}, ['distances.csv, line 2: to "Shopp"', 'Did you mean "Shop"']),
    ({"plants": "plant,x,y\nMill,1,"}, ["line 2 has only one of x and y"]),
    ({"warehouses": "warehouse,technology,closing_cost\nA,x,1\nA,y,2"}, ["line 3 gives 2 where line 2 gives 1"]),
    ({"lanes": "from,to,cost,minimum,status\nBig,Mill,1,5,open"}, ["line 2: this lane is kept open, but"]),
    ({"plants": None}, ["has no plants table"]),
]


@pytest.mark.parametrize(("tables", "phrases"), ERRORS)
def test_an_error_names_the_cell(tables, phrases):
    with pytest.raises(InputError) as raised:
        fuzzygen.validate(shop(**tables))
    for phrase in phrases:
        assert phrase in str(raised.value)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"lanes": "from,to,cost\nBig,Mill,1"}, "lanes.csv, line 2 is not used"),
        ({"outbound": "cost,lead_time\n1,1"}, "nothing would arrive by the last period"),
        ({"outbound": "cost,Lead time (days)\n1,3", "demand": "customer,T1,T2\nShop,1,1"}, "is not in periods"),
        ({"outbound": "cost,minimum,capacity\n1,9,5"}, "its minimum is above its capacity"),
        ({"plants": "plant,capacity,Min capacity\nMill,5,9"}, 'a minimum is above the capacity: "Mill"'),
        ({"plants": "plant,extra_capacity\nMill,9"}, "extra_capacity is free"),
        ({"plants": "plant,group\nMill,north"}, "no table of groups"),
        (BREAD, 'no row of production makes these parts, so nothing that uses them can be made: "flour"'),
        (settings(max_co2=5), "no site or lane has a co2"),
        (settings(discount_rate=8), "Write 0.08 for 8%"),
        ({"plants": None, "inbound": None, "holding": "cost\n1"}, "these are sources"),
        ({"sites": "site,type,capacity\nKiosk,customer,5"}, "a customer has no capacity"),
        ({"production": "Month,Output\nMay,5"}, "production.csv: this is not one of the tables"),
    ],
)
def test_idle_data_get_a_warning(tables, words):
    assert words in "\n".join(fuzzygen.validate(shop(**tables)))


def test_one_table_of_sites_and_one_of_lanes_give_the_same_files():
    joined = {
        "sites": "Name,Kind,Max,Fixed cost\nMill,Factory,unlimited,0\nSmall,cross-dock,100,100\nBig,DC,200,1000",
        "lanes": "Origin,Destination,To type,Cost\nMill,*,warehouse,0\nSmall,Shop,,1\nBig,Shop,,1",
        "demand": "customer,low,high\nShop,80,120",
    }
    assert model_text(write(joined)) == model_text(shop())


def test_names_stay_short_and_distinct():
    long = "x" * 23
    tables = {
        "plants": f"plant,technology\nP{long},{long[:12]}",
        "demand": f"customer,product,period,demand\nC{long},{long[:16]},{long[:12]},1\nC{long},all,{long[:12]},1",
        "direct": f"mode,product,cost,fixed_cost\n{long[:11]}a,*,1,1\n{long[:11]}b,*,1,1\n,all,1,1\n,*,2,1",
    }
    result = fuzzygen.run(write(tables), Options(out="o", format="mps"))
    words = Path("o/z_plus.mps").read_text().split()
    assert result.z_plus == 3
    assert max(map(len, words)) == 100


def test_delivering_more_than_the_demand_gets_a_warning():
    result = fuzzygen.run(shop(**DEPOT, plants="plant,minimum\nMill,100"), Options(out="o"))
    assert result.warnings == ("The Z⁻ plan delivers 20 units more than its demand, to Shop.",)
    page = Path("o/report.html").read_text()
    assert "Nothing is dumped" in page
    assert "delivers 20 units more" in page


def test_goods_that_go_round_a_circle_get_a_warning():
    _, tables = HIGH_COSTS["a circle meets a minimum far above the demand"]
    warnings = cli("run", shop(**tables)).stderr
    assert re.search(r"The compromise sends goods round a circle: (A → B → A|B → A → B)\.", warnings)


def test_the_results_say_what_was_decided_and_when():
    tables = settings(phased="yes", max_warehouses=1, service_km=9, service_share=0.1) | {
        "warehouses": "warehouse,running_cost,closing_cost,co2\nOld,5,1,2\nNew,10,,",
        "warehouse_capacity": "warehouse,period,capacity\nOld,2028,0\nNew,2028,7",
        "demand": "customer,period,demand,shortage_cost\nShop,2027,10,\nShop,2028,10,4",
        "outbound": "warehouse,mode,cost,fixed_cost,km\nOld,,1,,9\nNew,van,1,2,10",
    }
    text = " ".join(cli("run", shop(**tables), "--out", "o").stdout.split())
    assert text.startswith(
        "Open plant Mill, and warehouse New (from 2028). Keep warehouse Old (to the end of 2027). "
        "Close warehouse Old in 2028. Open the lane from New to Shop by van. This costs 47 and covers 17 of 20 units"
    )
    plan = json.loads(Path("o/result.json").read_text())["plans"]["compromise"]
    assert plan["warehouses"] == [
        {"warehouse": "New", "technology": None, "opens": "2028", "closes": None},
        {"warehouse": "Old", "technology": None, "opens": "2027", "closes": "2028"},
    ]
    assert plan["closed"] == [{"kind": "warehouse", "site": "Old", "period": "2028"}]
    assert plan["lanes"][0]["mode"] == "van"
    assert plan["shortage"] == pytest.approx(3)
    assert plan["co2"] == pytest.approx(20)
    assert plan["service_share"] == pytest.approx(0.5)
    assert {kind: cost for kind, cost in plan["costs"].items() if cost} == pytest.approx(
        {"outbound": 17, "running": 15, "closing": 1, "lanes": 2, "shortage": 12}
    )
    assert read_csv("o/shortage.csv")[1][:4] == ["Shop", "", "2028", "3.0"]
    assert read_csv("o/sites.csv")[0][-2:] == ["opens", "closes"]
    assert [row[4] for row in read_csv("o/flows.csv")][-2:] == ["van", ""]
    assert "When each site is open" in Path("o/report.html").read_text()
    cli("run", shop(), "--out", "o")
    assert not Path("o/shortage.csv").exists()


def test_a_template_finds_a_transfer_by_its_ends():
    Path("t").mkdir()
    Path("t/model.lp.j2").write_text(
        '{% extends "fuzzygen/model.lp.j2" %}{% block extra_rows %}\n'
        ' mine: {{ column("move", from="Small", to="Big") }} >= 1\n{% endblock %}'
    )
    network = shop(lanes="from,to,cost\nSmall,Big,1\nBig,Small,1")
    assert " mine: move(Small,Big) >= 1" in model_text(network, templates="t")


def test_diff_tells_the_new_figures():
    old = BREAD | {"production": "site,product\nMill,*", "plants": "plant,group\nMill,north"}
    new = old | {
        "recipes": "product,part,quantity\nbread,flour,3",
        "plants": "plant,minimum,group\nMill,5,south",
        "suppliers": "supplier\nFarm",
        "outbound": "mode,cost,capacity\n,1,50\nrail,2,",
    }
    text = " ".join(cli("diff", shop(**old), shop(**new), code=1).stdout.split()).lower()
    for phrase in "recipe", "plant minimum", "north", "supplier", "farm", "lane capacity", "rail":
        assert phrase in text


def test_diff_tells_a_changed_corner_of_a_fuzzy_figure():
    old = shop(warehouses="warehouse,capacity\nDepot,130..150..200")
    new = shop(warehouses="warehouse,capacity\nDepot,130..160..200")
    (change,) = cli_json("diff", old, new, code=1)["changes"]
    assert change["labels"] == ["warehouse capacity", "Depot"]
    assert change["old"] == "130..150..200"
    assert change["new"] == "130..160..200"


def test_a_plan_lists_the_suppliers_that_it_uses():
    network = shop(**BREAD, suppliers="supplier,fixed_cost\nBaker,1\nRival,2", lanes="from,to,cost\n*,Depot,3")
    assert solve(network, level=0).plans["compromise"].suppliers == [("Baker", None)]


def test_sweep_shows_where_a_lane_opens():
    network = shop(**DEPOT, outbound="mode,cost,fixed_cost\n,2,\nrail,1,100")
    (change,) = cli_json("sweep", network, "--steps", 2)["changes"]
    assert round(change["alpha"], 3) == 0.5
    assert change["before"]["lanes"] == []
    assert change["after"]["lanes"][0]["mode"] == "rail"


def test_stress_names_a_full_lane():
    narrow = shop(**DEPOT, outbound="mode,cost,capacity,fixed_cost\n,1,100,\nrail,1,,900")
    low = cli_json("stress", narrow, "--samples", 4)["networks"]["z_minus"]
    assert low["limits"] == [{"kind": "lane", "sites": ["Depot → Shop"], "units": {"": pytest.approx(100)}}]


def bottlenecks(network):
    """Return what binds at the highest level of the Z⁻ network."""
    return cli_json("stress", network, "--samples", 2)["networks"]["z_minus"]["limits"]


def test_stress_names_a_full_capacity_for_one_product():
    network = shop(
        warehouses="warehouse,fixed_cost\nA,1\nB,900",
        demand="customer,product,low,high\nShop,oil,5,5\nShop,rice,80,120",
        handling="site,product,capacity\nA,oil,50\nA,rice,100",
    )
    assert bottlenecks(network) == [{"kind": "product", "sites": ["A for rice"], "units": {"": pytest.approx(100)}}]


def test_stress_names_a_setting_that_binds():
    network = shop(warehouses="warehouse,fixed_cost,co2\nA,1,1\nB,900,0", **settings(max_co2=100))
    assert bottlenecks(network) == [{"kind": "max_co2", "sites": [], "units": {}}]


@pytest.mark.parametrize("price", [0, 9])
def test_stress_counts_a_priced_shortage_as_a_shortfall(price):
    network = shop(**DEPOT, outbound="cost,capacity\n0,40", customers=f"customer,shortage_cost\nShop,{price}")
    samples = cli_json("stress", network, "--samples", 4)["networks"]["z_minus"]["samples"]["together"]
    assert samples["shortfall_chance"] == 1
    assert samples["fill_rate"] <= 0.5


def what_ifs(network, text):
    """Compare the scenarios in this CSV text, and return their results by name."""
    Path("s.csv").write_text(text)
    results = fuzzygen.compare(network, "s.csv", jobs=1).to_dict()["scenarios"]
    return {result["scenario"]: result for result in results}


def test_a_what_if_adds_a_site_a_lane_or_a_mode():
    scenarios = what_ifs(
        shop(),
        "scenario,table,column,set,add,site,from,to,mode\n"
        "Site,warehouses,fixed_cost,30,yes,Yard,,,\nSite,warehouses,capacity,500,yes,Yard,,,\n"
        "Lane,lanes,cost,4,yes,,Mill,Shop,\n"
        "Mode,outbound,cost,0.5,yes,,Big,Shop,rail\nMode,lanes,capacity,100,,,,,rail\n"
        "Vendor,sites,type,vendor,yes,Farm,,,\nVendor,lanes,cost,0.25,yes,,Farm,Shop,\n"
        "Slip,warehouses,fixed_cost,30,,Yard,,,\nTwice,warehouses,fixed_cost,30,yes,Big,,,\n"
        "Free,lanes,km,5,yes,,Mill,Shop,",
    )
    assert [scenarios[name]["z_plus"] for name in ("Site", "Lane", "Mode", "Vendor")] == pytest.approx(
        [150, 280, 1070, 30]
    )
    assert 'line 9: there is no site "Yard"' in scenarios["Slip"]["message"]
    assert 's.csv, line 10 repeats warehouse "Big"' in scenarios["Twice"]["message"]
    assert "line 11: a new row of lanes needs its cost" in scenarios["Free"]["message"]


def test_a_what_if_changes_the_new_tables():
    network = shop(
        **BREAD,
        production="site,product,cost\nMill,bread,0\nMill,flour,1",
        outbound="cost_per_km,capacity\n1,50",
        distances="from,to,km\nDepot,Shop,1",
    )
    scenarios = what_ifs(
        network,
        "scenario,table,column,set,scale,product,part,to\nRecipe,recipes,quantity,3,,,flour,\n"
        "Flour,production,cost,,2,flour,,\nDetour,distances,km,5,,,,Shop\nSplit,outbound,capacity,9,,bread,,",
    )
    assert [scenarios[name]["z_plus"] for name in ("base", "Recipe", "Flour", "Detour")] == pytest.approx(
        [30, 40, 50, 70]
    )
    assert "for every product together" in scenarios["Split"]["message"]


def test_phased_may_be_set_from_the_command_line():
    assert instance_of(shop(demand=TWO_PERIODS.format(1, 1)), settings={"phased": "yes"}).is_phased
    assert "Write yes or no" in cli("validate", shop(), "--set", "phased=2", code=2).stderr
