"""A column of a wide table is not taken for a total just because of a word in a product's name."""

import pytest
from helpers import problem_of, shop


def doubts_about_totals(problem):
    return [question.doubt for question in problem.questions if "is called a total" in question.doubt]


def test_a_product_whose_name_starts_with_grand_is_read():
    problem = problem_of(shop(demand="customer,Grand Cru,Rose,Blanc\nShop,10,3,4"))
    assert set(problem.instance.products.labels) == {"Grand Cru", "Rose", "Blanc"}
    assert problem.instance.high.sum() == 17


@pytest.mark.parametrize("heading", ["Total Care", "Brand Total"])
def test_a_column_that_is_called_a_total_but_does_not_add_up_is_asked_about(heading):
    problem = problem_of(shop(demand=f"customer,Lemon,Herbal,{heading}\nShop,3,4,7\nStore,3,4,10"))
    (doubt,) = doubts_about_totals(problem)
    assert heading in doubt


@pytest.mark.parametrize(
    "demand",
    [
        "customer,Lemon,Herbal,Total units\nShop,3,4,7\nStore,,4,4",
        "customer,Total units,Lemon,Herbal\nShop,7,3,4\nStore,4,,4",
        "customer,Cola,Lemon,Herbal,Tea total\nShop,1,2,4,6\nStore,1,1,2,3",
    ],
    ids=["after its parts", "before its parts", "of some columns"],
)
def test_a_total_that_adds_up_is_left_out_with_no_question(demand):
    problem = problem_of(shop(demand=demand))
    assert doubts_about_totals(problem) == []
    assert problem.instance.high.sum() == 11
