"""A unit in a heading or a title that cannot simply be applied is a question."""

import pytest
from books import answered, only_question, problem_of
from helpers import instance_of, write

PLAIN = {"plants": "plant\nMill", "demand": "customer,demand\nShop,1", "direct": "cost\n1"}


@pytest.mark.parametrize(
    ("tables", "doubt"),
    [
        ({"plants": "plant,Capacity (%)\nMill,5"}, "is a percentage, but of nothing known"),
        ({"plants": "plant,Capacity (per hour)\nMill,5"}, "is for one hour"),
        ({"direct": "Cost (per month)\n1"}, "cost does not go by time"),
        ({"plants": "plant,Capacity (t)\nMill,5", "direct": "Cost (per kg)\n1"}, "several units of weight"),
        (
            {"demand": "customer,period,demand\nShop,1,0\nShop,2,1", "direct": "cost,Lead time (weeks)\n1,1"},
            "is read as periods, which do not tell their length",
        ),
        (
            {"demand": "customer,demand,UoM\nShop,1,each", "plants": "plant,Capacity (pallets)\nMill,5"},
            'a column gives the unit "each"',
        ),
    ],
)
def test_a_unit_that_does_not_fit_is_a_question(tables, doubt):
    assert doubt in only_question(write(PLAIN | tables)).doubt


def test_a_cost_by_distance_that_a_mapping_reads_for_the_whole_lane_is_a_question():
    mapping = write(PLAIN | {"direct": "Cost per km\n1"}) / "m.toml"
    entries = [f'[[{name}]]\nsource = {{ file = "{name}.csv" }}' for name in PLAIN]
    mapping.write_text("\n".join(["format = 2", *entries, 'columns = { cost = "Cost per km" }']))
    assert "goes by distance, but is read as a figure for the whole lane" in only_question(mapping).doubt


def test_beside_a_demand_with_no_unit_a_weight_is_accepted_but_a_pallet_is_a_question():
    network = write(PLAIN | {"plants": "plant,Capacity (t)\nMill,5", "direct": "Cost (per pallet)\n1"})
    assert "per pallet" in only_question(network).doubt


def test_the_scale_in_a_title_is_applied_unless_the_user_refuses_it():
    network = write(PLAIN | {"demand": "Demand in thousands\ncustomer,demand\nShop,2"})
    assert instance_of(network).high.sum() == 2000
    problem = problem_of(answered(network, "typed"))
    assert problem.instance.high.sum() == 2
