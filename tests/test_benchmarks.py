"""The benchmarks' converter and peers state the same problems as fuzzygen."""

from pathlib import Path

import pytest
from convert import ConversionError, convert
from generate import p_median
from helpers import instance_of, read_csv, solve, tables_of, write
from measuring import require_agreement
from published_peer import solve_instance
from study_peer import solve_study

# Two sites hold 10 units each and cost 5 and 7, and two customers want 8 and 6, so both sites open. A unit costs 1
# from the first site, and 3 or 2 from the second. The cheapest 4 units to move there are the second customer's, so
# the cost is 12 + 8 + 2 + 4 · 2 = 30. With a single source all 6 of them move, and it is 12 + 8 + 6 · 2 = 32.
CAP = """
2 2
10 5.
10 7.
8
8 24
6
6 12
"""
COMMON = """
2 2
10 10
5 7
8 6
8 24
6 12
"""

# Only the second plant can make all 10 units, and it costs 30. The first warehouse then costs 4, plus 10 · 2 inbound,
# plus 4 · 1 + 6 · 3 outbound, for 76 in all. The second would give 86, and both together 83.
PSC = """
2 2 2
4
6
5 100
10 30
1 1
2 3
10 4
10 7
1 3
2 2
"""

# One plant costs 10, and one customer wants 3 and 5 units of two products. The first warehouse costs 1 and can handle
# only 2 of the second product, so the second warehouse opens too, for 2. Through the first, a unit of each product
# costs 1 + 1 and 3 + 1. Through the second, it costs 2 + 9 and 4 + 5. The cost is 13 + 3 · 2 + 2 · 4 + 3 · 9 = 54.
MAURI = """
1 2 1 2
3 5
9 9 10
1 2
3 4
9 2 1
9 9 2
1
9
1
5
"""

# Four nodes lie on a line, 5, 2 and 4 apart. The first edge is repeated, and its last length counts. The edge from
# end to end is longer than the path. The best two medians are the first node and the third, which costs 2 + 4 = 6.
PMED = """
4 5 2
1 2 1
2 3 2
3 4 4
1 4 50
2 1 5
"""

STUDY = {
    "plants": "plant,latitude,longitude,capacity,status\nLyon,45.7,4.8,70,open\nBerlin,52.5,13.4,60,open",
    "production": "plant,product,cost\nLyon,tea,4\nLyon,rice,6\nBerlin,rice,5",
    "warehouses": """warehouse,technology,latitude,longitude,unit_cost,capacity,fixed_cost,running_cost,minimum
Paris,small,48.9,2.3,3,60,900,100,10
Paris,large,48.9,2.3,2,160,1500,200,35
Milan,small,45.5,9.2,3,70,800,100,25
Prague,small,50.1,14.4,4,70,9000,300,5""",
    "customers": """customer,latitude,longitude,single_source
Lille,50.6,3.1,yes
Turin,45.1,7.7,no
Vienna,48.2,16.4,no""",
    "demand": """customer,product,period,low,high
Lille,tea,1,15,20
Lille,tea,2,25,30
Lille,rice,2,30,40
Turin,tea,1,20,25
Turin,rice,1,10,15
Turin,rice,2,30,35
Vienna,rice,1,4,5
Vienna,rice,2,35,45""",
    "inbound": "cost,cost_per_km\n3,0.035",
    "outbound": "cost,cost_per_km\n12,0.11",
    "holding": "cost\n2.5",
    "settings": "setting,value\ncircuity,1.2",
}


def converted(format_name, text, folder="tables", **options):
    """Save the text as a published file, and return the folder that it is converted into."""
    file = Path("published.txt")
    file.write_text(text, encoding="utf-8")
    return convert(format_name, file, Path(folder), **options)


def z_plus_of(folder):
    """Return fuzzygen's Z⁺. It solves directly, so that no test waits for a kernel to compile."""
    return solve(folder, strategy="direct").z_plus


@pytest.mark.slow
@pytest.mark.parametrize(
    ("format_name", "text", "single_source", "optimum"),
    [
        pytest.param("cap", CAP, False, 30, id="cap"),
        pytest.param("common", COMMON, False, 30, id="common"),
        pytest.param("common", COMMON, True, 32, id="common with a single source"),
        pytest.param("psc", PSC, False, 76, id="psc"),
        pytest.param("mauri", MAURI, False, 54, id="mauri"),
        pytest.param("pmed", PMED, False, 6, id="pmed"),
    ],
)
def test_fuzzygen_and_the_peer_find_the_optimum_of_a_converted_file(format_name, text, single_source, optimum):
    folder = converted(format_name, text, single_source=single_source)
    assert z_plus_of(folder) == pytest.approx(optimum)
    assert solve_instance(folder, gap=1e-6, seconds=10)["best"] == pytest.approx(optimum)


def test_the_distances_of_a_p_median_file_are_shortest_paths():
    direct = read_csv(converted("pmed", PMED) / "direct.csv")
    assert direct[1] == ["P1", "0", "5", "7", "11"]


def test_the_low_demand_is_a_seeded_share_of_the_published_demand():
    first = converted("cap", CAP, "first", seed=3)
    assert tables_of(converted("cap", CAP, "again", seed=3)) == tables_of(first)
    assert tables_of(converted("cap", CAP, "other", seed=4)) != tables_of(first)

    network = instance_of(first)
    assert network.high.ravel().tolist() == [8, 6]
    assert (network.low >= 0.7 * network.high).all()
    assert (network.low <= 0.9 * network.high).all()


@pytest.mark.parametrize(
    ("format_name", "text", "message"),
    [
        ("cap", "", "ends too soon, in the number of sites"),
        ("cap", "1 1\n10 5\n8", "ends too soon, in the customers' demands and costs"),
        ("cap", "1 1\n10 5\n8 8 8", "has 7 numbers, but this format needs 6"),
        ("cap", "1 1\ncapacity 5\n8 8", 'Line 2 has "capacity", which is not a number'),
        ("cap", "1 1\n10 -5\n8 8", "Line 2 has -5"),
        ("common", "1 1\n10\n5\n0\n8", "Customer 1 has no demand"),
        ("psc", "1.5 1 1", "number of plants must be a whole number"),
        ("pmed", "2 1 1\n1 3 4", "Edge 1 names node 3"),
        ("pmed", "3 2 1\n1 2 4\n2 1 4", "No path joins node 1 to node 3"),
    ],
)
def test_a_bad_file_is_explained_and_nothing_is_written(format_name, text, message):
    with pytest.raises(ConversionError, match=message):
        converted(format_name, text)
    assert not Path("tables").exists()


def test_the_converter_leaves_a_folder_with_files_alone():
    folder = write({"demand": "mine"}, "tables")
    with pytest.raises(ConversionError, match="already has files"):
        converted("cap", CAP, folder)
    assert tables_of(folder) == {"demand": [["mine"]]}


def test_a_generated_p_median_problem_is_connected_and_seeded():
    folder = p_median(Path("first"), nodes=60, medians=6)
    assert tables_of(p_median(Path("again"), nodes=60, medians=6)) == tables_of(folder)

    network = instance_of(folder)
    assert len(network.lanes["direct"]) == 60 * 60
    assert network.settings["max_plants"] == 6


@pytest.mark.slow
@pytest.mark.parametrize(
    "settings",
    [
        pytest.param("", id="sizes, minimums, stock and a single source"),
        pytest.param("\nmax_warehouses,1", id="a limit on the number of sites"),
        pytest.param("\nservice_km,400\nservice_share,0.9", id="a service level"),
        pytest.param("\ndiscount_rate,0.08", id="discounting"),
    ],
)
def test_the_peer_agrees_with_fuzzygen_on_a_small_study(settings):
    folder = write(STUDY | {"settings": STUDY["settings"] + settings})
    peer = solve_study(folder)
    assert peer["proved"]
    assert peer["best"] == pytest.approx(z_plus_of(folder), rel=1e-4)


def test_the_peer_agrees_with_fuzzygen_when_sites_open_over_time():
    """No stock is worth keeping here, because the peer would be free to keep it in a site that opens later."""
    settings = STUDY["settings"] + "\nphased,yes\ndiscount_rate,0.08\nservice_km,400\nservice_share,0.9"
    plants = "plant,latitude,longitude,capacity,status\nLyon,45.7,4.8,200,open\nBerlin,52.5,13.4,200,open"
    folder = write(STUDY | {"settings": settings, "plants": plants, "holding": "cost\n30"})
    assert solve_study(folder)["best"] == pytest.approx(z_plus_of(folder), rel=1e-4)


def test_a_benchmark_fails_only_if_a_plan_is_below_the_other_sides_bound():
    peer = {"best": 100.0, "bound": 90.0}
    require_agreement("study", cost=105.0, bound=95.0, peer=peer)
    require_agreement("study", cost=1.0, bound=1.0, peer={"best": None, "bound": None})
    with pytest.raises(SystemExit, match="below the peer's bound"):
        require_agreement("study", cost=89.0, bound=80.0, peer=peer)
    with pytest.raises(SystemExit, match="above the peer's Z⁺"):
        require_agreement("study", cost=105.0, bound=101.0, peer=peer)
