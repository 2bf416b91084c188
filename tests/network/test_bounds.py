"""The big Ms, on networks that are small enough to work them out by hand."""

import pytest
from helpers import instance_of, shop

from fuzzygen.network.data import bounds


@pytest.mark.parametrize(("quantity", "from_stock"), [(4, 25), (0, 0)])
def test_a_product_may_be_made_only_to_use_up_stocked_parts(quantity, from_stock):
    folder = shop(
        warehouses="warehouse\nDepot",
        demand="customer,product,demand\nShop,bread,10",
        recipes=f"product,part,quantity\nbread,flour,{quantity}",
        production="site,product\nMill,*",
        initial_stock="product,units\nflour,100",
    )
    bread, flour = bounds.max_production(instance_of(folder))[:, 0]
    assert bread == 10 + from_stock
    assert flour == quantity * bread


@pytest.mark.parametrize(
    ("last_lane", "most"),
    [("C,B,1,0", 120 + 1000), ("C,B,1,1", 120), ("A,C,1,0", 120)],
    ids=["a circle", "a circle that takes time", "no circle"],
)
def test_a_minimum_raises_the_bound_on_transfers_only_where_goods_can_circle(last_lane, most):
    folder = shop(
        warehouses="warehouse,minimum\nA,\nB,1000\nC,",
        demand="customer,period,demand\nShop,1,0\nShop,2,120",
        lanes=f"from,to,cost,lead_time\nA,B,1,0\nB,C,1,0\n{last_lane}",
    )
    network = instance_of(folder)
    assert bounds.max_flow(network, network.lanes["transfer"]).tolist() == [[most, most]] * 3
