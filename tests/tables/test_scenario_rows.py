"""Each row of a table of scenarios changes just the values that it names, or else says what is wrong with it."""

import numpy as np
import pytest
from helpers import shop, write

from fuzzygen import InputError
from fuzzygen.network.input.load import load
from fuzzygen.network.input.scenarios.scenarios import read_scenarios
from fuzzygen.support.findings import Findings
from fuzzygen.support.limits import Limits

NAN = np.nan
TWO_PERIODS = "customer,period,demand\nShop,1,10\nShop,2,10"
TWO_PRODUCTS = "customer,product,demand\nShop,a,10\nShop,b,10"


def scenarios_of(text, **tables):
    """Return the scenarios that some CSV text gives for the shop, with some of its tables replaced."""
    folder = shop(**tables)

    def reload(added=()):
        return load(folder, {}, Limits(), added).instance

    return read_scenarios(write({"s": text}) / "s.csv", reload(), reload, Limits(), Findings())


def scenario_of(cells, **tables):
    """Return the scenario of one row, given its cells by column."""
    _, scenario = scenarios_of(f"scenario,{','.join(cells)}\nS,{','.join(cells.values())}", **tables)
    return scenario


@pytest.mark.parametrize(
    ("cells", "fault"),
    [
        ({"table": "plonts", "column": "capacity", "set": "1"}, 'no table "plonts"'),
        ({"table": "plants", "column": "latitude", "set": "1"}, '"latitude" cannot be changed. In plants, capacity,'),
        ({"table": "plants", "column": "capacity", "set": "1", "scale": "2"}, "fill in one of set and scale"),
        ({"table": "plants", "column": "status", "scale": "2"}, "use scale only for a number"),
        ({"table": "inbound", "column": "lead_time", "set": "1.5"}, "lead_time is 1.5. Write a whole number."),
        ({"table": "demand", "column": "likely", "set": "90"}, "changes neither goals nor likely alone"),
        ({"table": "demand", "column": "low", "set": "121"}, "leaves low above high"),
        ({"table": "direct", "column": "cost", "set": "1"}, "no row of direct matches"),
        ({"table": "plants", "column": "capacity", "set": "1", "customer": "Shop"}, "does not go by customer"),
        ({"table": "settings", "column": "max_plants", "set": "1", "add": "yes"}, "nothing can be added to settings"),
        ({"table": "plants", "column": "capacity", "set": "1", "add": "yes"}, "new row of plants needs its plant."),
        ({"table": "plants", "column": "", "add": "yes", "period": "1"}, "plants does not go by period"),
        ({"table": "plants", "column": "colour", "add": "yes", "plant": "New"}, '"colour" cannot be set'),
        ({"table": "plants", "column": "capacity", "scale": "2", "add": "yes", "plant": "New"}, "nothing to scale"),
        ({"table": "direct", "column": "", "add": "yes", "plant": "Mill"}, "needs its cost. Add a row that sets it."),
    ],
)
def test_a_faulty_row_gives_its_reason_and_no_network(cells, fault):
    scenario = scenario_of(cells)
    assert scenario.instance is None
    assert scenario.fault.startswith("s.csv, line 2: ")
    assert fault in scenario.fault


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("scenario,table,column,set", "s.csv has no rows"),
        ("scenario,table,column,set\nBase,plants,capacity,1", '"base" is the network unchanged'),
    ],
)
def test_a_faulty_table_is_refused(text, fault):
    with pytest.raises(InputError, match=fault):
        scenarios_of(text)


def test_a_new_site_needs_only_its_name():
    scenario = scenario_of({"table": "plants", "column": "", "add": "yes", "plant": "New"})
    assert scenario.instance.plants.axis.labels == ("Mill", "New")


def test_a_spread_is_read_as_on_the_command_line():
    cells = {"table": "settings", "column": "demand_spread", "set": "-10%..20%"}
    network = scenario_of(cells, demand="customer,demand\nShop,100").instance
    assert network.low.item() == 90
    assert network.high.item() == 120


def test_a_warehouse_under_to_picks_its_outbound_lanes():
    network = scenario_of({"table": "outbound", "column": "cost", "set": "9", "to": "Small"}).instance
    assert network.lanes["outbound"]["cost"].tolist() == [1, 9]


def test_a_limit_that_products_share_cannot_be_changed_for_one():
    cells = {"table": "outbound", "column": "capacity", "set": "5", "product": "a"}
    scenario = scenario_of(cells, demand=TWO_PRODUCTS, outbound="cost,capacity\n1,50")
    assert "this lane's limits hold for every product together" in scenario.fault


@pytest.mark.parametrize(
    ("change", "capacity", "corners"),
    [
        ({"scale": "2"}, 220, [180, NAN, NAN, 220]),
        ({"set": "50"}, 50, [NAN] * 4),
        ({"set": "1..2..3"}, 3, [1, 2, 2, 3]),
    ],
)
def test_a_fuzzy_capacity_changes_with_its_corners(change, capacity, corners):
    cells = {"table": "warehouses", "column": "capacity", "warehouse": "Small", **change}
    sites = scenario_of(cells, warehouses="warehouse,capacity\nBig,190..210\nSmall,90..110").instance.warehouses
    assert sites["capacity"].tolist() == [210, capacity]
    np.testing.assert_array_equal(sites.corners("capacity"), [[190, NAN, NAN, 210], corners])


def test_scaling_one_period_starts_from_the_corners_of_the_site():
    cells = {"table": "plants", "column": "capacity", "scale": "2", "period": "2"}
    network = scenario_of(cells, demand=TWO_PERIODS, plants="plant,capacity\nMill,90..110").instance
    assert network.capacity_at(network.plants, 0).tolist() == [[110, 220]]
    assert network.capacity_at(network.plants, 1).tolist() == [[90, 180]]
