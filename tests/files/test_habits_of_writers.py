"""Repeated names, runs of signs, fixed binaries and comments, as programs and people write them."""

import math
from pathlib import Path

import pytest
from helpers import cli, cli_json, figures, needs_solver, shop, write

from fuzzygen import InputError, Limits
from fuzzygen.files.readers.reading import parse, read_model_file
from fuzzygen.support.disk import bundled_folder

INF = math.inf
GUROBI = "\\ LP format - for model browsing. Use MPS format to capture full model detail.\n"
REPEATED = "Maximize\n 3 a + 2 b\nSubject To\n cap: a + b <= 10\n cap: 2 a + b <= 16\nEnd\n"
MPS = (
    "NAME demo\nROWS\n N cost\n L wood\n L time\nCOLUMNS\n a cost -3 wood 1\n a time 2\n b cost -2 wood 1\n"
    " b time 1\nRHS\n rhs wood 10 time 16\nBOUNDS\n{}ENDATA\n"
)


def arguments(text, soft, name="m.lp"):
    """Save a model and its table of soft rows, and return the arguments of a command that reads them."""
    folder = write({name: text, "soft": soft})
    return folder / name, "--soft", folder / "soft.csv"


def lp(body, head=""):
    """Parse an LP file whose rows, from line 4, are `body`. `head` comes before the objective."""
    return parse("m.lp", f"{head}Maximize\n 3 x + 2 y\nSubject To\n{body}\nEnd\n", "lp")


def bounds_of_first(parsed):
    return parsed.lower[0], parsed.upper[0]


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("cap,1", {"cap.1": 1, "cap.2": 1}),
        ("c?p,1", {"cap.1": 1, "cap.2": 1}),
        ("cap.2,2", {"cap.2": 2}),
        ("cap.2,2\ncap,1\nca*p,3", {"cap.1": 1, "cap.2": 2}),
    ],
)
def test_a_repeated_name_stands_for_all_its_rows(lines, expected):
    result = cli_json("run", *arguments(REPEATED, f"constraint,tolerance\n{lines}"))
    assert {row["name"]: row["tolerance"] for row in result["plans"]["compromise"]["soft_rows"]} == expected


def test_repeated_rows_are_solved_checked_emitted_and_compared():
    given = arguments(REPEATED, "constraint,tolerance\n*,5%")
    result = cli_json("run", *given, "--cross-check", "--strict", "--out", "o")
    assert figures(result) == pytest.approx((26, 27.3, 0.5, 26.65))
    assert read_model_file(Path("o/z_plus.lp"), Limits()).rows == ["row(cap.1)", "row(cap.2)"]
    Path("new.lp").write_text(REPEATED.replace("16", "17"))
    (change,) = cli_json("diff", given[0], "new.lp", code=1)["changes"]
    assert change["labels"] == ["cap.2"]
    assert change["new"] == 17


def test_a_numbered_name_takes_no_other_rows_name():
    assert lp("c: x <= 1\nc.1: x <= 2\nc: x <= 3\nx <= 4").rows == ["c.1_", "c.1", "c.2", "R4"]


def test_a_value_must_name_one_of_the_repeated_rows():
    stderr = cli("run", *arguments(REPEATED, "constraint,value\ncap,10..11"), code=2).stderr
    assert 'soft.csv, line 2: 2 rows of m.lp are named "cap"' in stderr
    result = cli_json("run", *arguments(REPEATED, "constraint,value\ncap.1,10..11"))
    assert result["z_minus"] == pytest.approx(26)
    assert result["z_plus"] == pytest.approx(27)


def test_a_value_for_a_row_with_the_objectives_name():
    text = REPEATED.replace("3 a", "gain: 3 a").replace("cap: a", "gain: a")
    result = cli_json("run", *arguments(text, "constraint,variable,value\ngain,,10..11\ngain,b,2"))
    assert result["z_minus"] == pytest.approx(26)
    assert result["z_plus"] == pytest.approx(27)
    assert "line 3: a row and the objective are both named" in result["warnings"][0]


@pytest.mark.parametrize("name", ["wood", "cost"])
def test_in_mps_a_repeated_name_is_refused_once_an_entry_uses_it(name):
    with pytest.raises(InputError, match=f'line 5: a second row is named "{name}", so line 7 could belong to either'):
        parse("m.mps", MPS.format("").replace("L time", f"L {name}"), "mps")
    unused = parse("m.mps", MPS.format("").replace("COLUMNS", " L idle\n N idle\nCOLUMNS"), "mps")
    assert unused.rows == ["wood", "time", "idle.1", "idle.2"]


@pytest.mark.parametrize(
    ("added", "words"), [("/* mine */", "this kind of comment"), ("c: 0 {0} <= 1\n c: 0 {0} <= 2", "a second row")]
)
def test_a_template_must_still_write_what_every_solver_reads(added, words):
    template = (bundled_folder("templates") / "model.lp.j2").read_text(encoding="utf-8")
    added = added.format("open_plant(Mill)")
    folder = write({"model.lp.j2": template.replace("Subject To\n", f"Subject To\n {added}\n")})
    assert words in cli("emit", shop(), "--no-solve", "--templates", folder, code=2).stderr


def test_a_run_of_signs_is_one_sign_wherever_a_number_stands():
    signed = lp("r: +-2 <= - -3 x +- y + - -1 <= -+-7\ns: x >= +-inf\nBounds +-0.5 <= x <= ++5\n+-inf <= y <= -\n-4")
    assert signed == lp("r: -2 <= 3 x - y + 1 <= 7\ns: x >= -inf\nBounds\n-0.5 <= x <= 5\n-inf <= y <= 4")
    assert bounds_of_first(parse("m.mps", MPS.format(" LO bnd a +-3\n UP bnd a --4\n"), "mps")) == (-3, 4)


def test_a_bound_of_plus_minus_zero():
    text = REPEATED.replace("cap: a", "wood: a").replace("End", "Bounds\n +-0.0 <= a <= +5\nEnd")
    result = cli_json("run", *arguments(text, "constraint,tolerance\n*,5%"), "--cross-check")
    assert figures(result) == pytest.approx((25, 26, 0.5, 25.5))


@pytest.mark.parametrize(
    ("lines", "expected", "warns"),
    [
        (("FX bnd a 0", "BV bnd a"), (0, 0), False),
        (("FX bnd a 1", "BV bnd a"), (1, 1), False),
        (("UI bnd a 0", "BV bnd a"), (0, 0), False),
        (("LO bnd a 1", "BV bnd a"), (1, 1), True),
        (("UP bnd a 5", "BV bnd a"), (0, 1), True),
        (("MI bnd a", "BV bnd a"), (0, 1), True),
        (("BV bnd a", "FX bnd a 0"), (0, 0), True),
        (("BV bnd a", "LI bnd a 1"), (1, 1), True),
    ],
)
def test_bv_with_another_bound(lines, expected, warns):
    parsed = parse("m.mps", MPS.format(" {}\n {}\n".format(*lines)), "mps")
    assert bounds_of_first(parsed) == expected
    assert parsed.integer == [True, False]
    assert len(parsed.doubts) == warns
    for warning in parsed.doubts.lines():
        assert "line 15" in warning
        assert '"a"' in warning
        assert "BV" in warning


def test_bv_after_a_bound_that_rules_out_0_and_1():
    with pytest.raises(InputError, match='line 15: BV makes "a" binary, but'):
        parse("m.mps", MPS.format(" FX bnd a 3\n BV bnd a\n"), "mps")


def test_a_fixed_binary_stays_fixed():
    given = arguments(MPS.format(" FX bnd a 0\n BV bnd a\n"), "constraint,tolerance\n*,5%", "m.mps")
    assert figures(cli_json("run", *given, "--cross-check")) == pytest.approx((-21, -20, 0.5, -20.5))


@needs_solver("gurobi")
@pytest.mark.parametrize("path", ["m.lp", "m.mps"])
def test_gurobis_own_file_with_a_fixed_binary_and_repeated_names(path):
    import gurobipy

    model = gurobipy.Model()
    fixed = model.addVar(lb=1, ub=1, obj=1, vtype="B", name="a")
    other = model.addVar(ub=4, obj=1, name="inf")
    model.addConstr(fixed + other <= 3, "cap")
    model.addConstr(fixed - other <= 2, "cap")
    model.write(path)
    parsed = read_model_file(Path(path), Limits())
    assert parsed.lower == [1, 0]
    assert parsed.upper == [1, 4]
    assert parsed.row_upper == [3, 2]
    assert parsed.doubts.lines() == []


@pytest.mark.parametrize(
    "body",
    [
        "/* wood */ c: x /* a */ + /*b*/ y <= 4 /* \\ */",
        "c: x/* a */ + y <= 4/* b */",
        "c: x + /* d: x <= 1\nEnd\n\n*/ y <= 4",
        "/*\nd: x <= 1 */\nc: x + y <= 4 // e: y <= 1 /*\n//",
        "\\ /*\nc: x + y <= 4\n\\ */",
        "\\* a\n/* b\n*\\\nc: x + y <= 4\n\\ */",
    ],
)
def test_comments_are_left_out(body):
    parsed = lp(body, head="/* A model\n   of mine */\n")
    assert parsed.rows == ["c"]
    assert parsed.matrix().dense().tolist() == [[1, 1]]
    assert parsed.doubts.lines() == []


def test_a_name_is_not_taken_for_a_comment():
    assert list(lp("c: a/b + a//b + z[/*] + z[*/] <= 4").columns)[2:] == ["a/b", "a//b", "z[/*]", "z[*/]"]
    assert list(lp("c: a/*b + /*c + d*/ <= 4", GUROBI).columns)[2:] == ["a/*b", "/*c", "d*/"]
    assert 'line 4: "//c" is read as a name' in lp("//c: x <= 4").doubts.lines()[0]


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("/* a\n\n b */ c: x <= 4\nd: x y <= 1", "line 7: expected"),
        ("c: x <= 4\n/* never closed", r"line 5: /\* cannot be read here"),
        ("c: a/*b + x + c*/d <= 4", r"line 4: /\* cannot be read here"),
        ("c: x /* a */ * y <= 4", "line 4: a quadratic term"),
    ],
)
def test_an_error_near_a_comment_names_its_line(body, words):
    with pytest.raises(InputError, match=words):
        lp(body)


@pytest.mark.parametrize("start", ["/* mine */ ", "// mine\n", "/*" + " long\n" * 2000 + "*/\n"], ids=len)
def test_lp_solves_format_is_recognised_after_a_comment(start):
    with pytest.raises(InputError, match="lp_solve's own format"):
        parse("m.lp", start + "max: 3x;\nc: x <= 4;\n", "lp")


def test_names_that_start_with_a_digit_need_evidence():
    assert list(lp("c: 3 1st + 2nd <= 4", GUROBI).columns) == ["x", "y", "1st", "2nd"]
    assert lp("c: 2x <= 4 \\ not 3 2x", GUROBI).matrix().dense().tolist() == [[2, 0]]
    with pytest.raises(InputError, match="line 4: expected"):
        lp("c: 3 2x <= 4")


def test_or_tools_leaves_out_only_an_infinite_lower_bound():
    parsed = lp("c: x + y <= 4\nBounds\n x <= 5\n 0 <= y <= 5", "\\ Generated by MPModelProtoExporter\n")
    assert parsed.lower == [-INF, 0]


def test_two_variables_of_one_name_in_gurobis_file_get_a_warning():
    assert 'line 5: "x" comes more than once' in lp("c: x + 2 x <= 4", GUROBI).doubts.lines()[0]
