"""Fuzzy cells keep their corners from the tables to the network, through wildcards, repeats and scenarios."""

import numpy as np
import pytest
from helpers import instance_of, model_text, shop

from fuzzygen import InputError, validate

NAN = np.nan
CRISP = [NAN] * 4


def assert_corners(group, name, expected):
    np.testing.assert_array_equal(group.corners(name), np.array(expected), strict=True)


def test_a_specific_row_overrides_a_fuzzy_wildcard():
    lanes = instance_of(shop(outbound="warehouse,cost\n*,1..2..6\nSmall,3")).lanes["outbound"]
    assert lanes["cost"].tolist() == [2.75, 3]
    assert_corners(lanes, "cost", [[1, 2, 2, 6], CRISP])


def test_a_fuzzy_row_that_is_overridden_everywhere_leaves_no_corners():
    lanes = instance_of(shop(outbound="warehouse,cost\n*,1..6\nSmall,3\nBig,4")).lanes["outbound"]
    assert lanes.corners("cost") is None


def test_a_range_with_equal_ends_is_crisp():
    lanes = instance_of(shop(outbound="cost\n5..5")).lanes["outbound"]
    assert lanes["cost"].tolist() == [5, 5]
    assert lanes.corners("cost") is None


def test_a_crisp_table_and_a_fuzzy_one_give_lanes_of_one_kind():
    network = shop(outbound="warehouse,cost\nBig,3", lanes="from,to,cost\nSmall,Shop,4..7")
    assert_corners(instance_of(network).lanes["outbound"], "cost", [CRISP, [4, NAN, NAN, 7]])


def test_equal_fuzzy_cells_in_two_tables_agree():
    network = shop(outbound="warehouse,cost\nBig,1..2\nSmall,4..7", lanes="from,to,cost\nSmall,*,9\nSmall,Shop,4..7")
    assert instance_of(network).lanes["outbound"]["cost"].tolist() == [1.5, 5.5]


@pytest.mark.parametrize("rival", ["5..6", "5.5", "4..4..7..7", "4..5.5..7"])
@pytest.mark.parametrize("other_cell", ["", ",9"])
def test_cells_with_the_same_expected_value_still_disagree(rival, other_cell):
    heading = "warehouse,cost,co2" if other_cell else "warehouse,cost"
    network = shop(outbound=f"{heading}\nSmall,4..7{other_cell}\nSmall,{rival}{other_cell}")
    with pytest.raises(InputError, match="line 3 gives other figures than line 2 for the same thing"):
        instance_of(network)


def test_crisp_rows_that_disagree_are_quoted_even_in_a_fuzzy_column():
    with pytest.raises(InputError, match="line 4 gives 30 where line 3 gives 20,"):
        instance_of(shop(outbound="warehouse,cost\nBig,4..7\nSmall,20\nSmall,30"))


@pytest.mark.filterwarnings("ignore:overflow")  # in the width of a "±" range, which this cell is not
def test_a_vast_capacity_beside_a_fuzzy_one_stays_as_typed():
    vast = 2.0**1000
    warehouses = instance_of(shop(warehouses=f"warehouse,capacity\nBig,{vast!r}\nSmall,90..110")).warehouses
    assert warehouses["capacity"].tolist() == [vast, 110]
    assert_corners(warehouses, "capacity", [CRISP, [90, NAN, NAN, 110]])


def test_corners_go_by_product_and_period_where_their_figures_do():
    network = instance_of(
        shop(
            demand="customer,product,period,demand,shortage_cost\nShop,a,1,5,8..9\nShop,b,2,5,7",
            plant_capacity="period,capacity\n2,50..60",
            production="site,product,hours\nMill,a,1\nMill,b,1..2..3",
        )
    )
    assert_corners(network.plants, "period_capacity", [[CRISP, [50, NAN, NAN, 60]]])
    assert_corners(network.plants, "product_hours", [[CRISP, [1, 2, 2, 3]]])
    assert_corners(network.nodes["customer"], "cell_shortage_cost", [[[[8, NAN, NAN, 9], CRISP], [CRISP, CRISP]]])
    assert list(network.plants.values)[-2:] == ["period_capacity corners", "product_hours corners"]


def test_a_listed_lane_keeps_its_corners_beside_lanes_that_are_made_from_distances():
    places = {"warehouses": "warehouse,x,y\nBig,0,0\nSmall,0,10", "customers": "customer,x,y\nShop,0,30"}
    listed = "warehouse,cost,capacity\nSmall,4..7,50..70"
    made = shop(**places, outbound=listed, settings="setting,value\noutbound_cost_per_km,1")
    lanes = instance_of(made).lanes["outbound"]
    assert_corners(lanes, "cost", [CRISP, [4, NAN, NAN, 7]])
    assert_corners(lanes, "capacity", [CRISP, [50, NAN, NAN, 70]])
    assert model_text(made) == model_text(shop(**places, outbound=listed + "\nBig,30,"))


def test_a_lane_whose_minimum_is_above_all_of_its_fuzzy_capacity_is_warned_of():
    (warning,) = validate(shop(outbound="warehouse,cost,minimum,capacity\nBig,1,60,50..70\nSmall,1,71,50..70"))
    assert warning.endswith('the lane from "Small" to "Shop" cannot open: its minimum is above its capacity.')
