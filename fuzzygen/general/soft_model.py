"""Turns the rows of an LP or MPS file, which may have two limits each, into a `Model`, whose rows have one.

Every name gets its family as a prefix, so that none can be a keyword of a file format, or clash with `alpha`.
"""

from dataclasses import replace

import numpy as np

from fuzzygen.files.readers.parsed import ParsedModel
from fuzzygen.general.crisp_data import CrispData, RowLimits
from fuzzygen.model.linear import AT_LEAST, AT_MOST, EQUAL, Axis, Family, Model
from fuzzygen.model.tolerances import NOISE
from fuzzygen.support.arrays import Bools, Floats, Ints

_NAME_WIDTH = 90  # with its prefix, a name stays within the 100 characters that every solver reads


def soft_model(parsed: ParsedModel, crisp: CrispData, is_equality: Bools, loose: RowLimits, strict: RowLimits) -> Model:
    """Return the model of a file. A row with two sides becomes two rows, and a row with none is left out.

    Args:
        parsed: Supplies the names, the bounds of the columns, and the objective's sense and constant.
        crisp: Supplies the objective and the matrix.
        is_equality: Which of the file's rows stay equalities.
        loose: The limits of the file's rows at level 0.
        strict: Their limits at level 1.
    """
    has_lower = np.isfinite(strict.lower)
    has_upper = np.isfinite(strict.upper)
    single_rows = np.flatnonzero(is_equality | (has_lower != has_upper))
    two_sided_rows = np.flatnonzero(has_lower & has_upper & ~is_equality)
    single_senses = np.select([is_equality, has_upper], [EQUAL, AT_MOST], AT_LEAST)[single_rows]
    # The model has the single rows, then the lower sides of the others, and then their upper sides.
    file_rows = np.concatenate([single_rows, two_sided_rows, two_sided_rows])
    sense = np.concatenate([single_senses, np.repeat([AT_LEAST, AT_MOST], len(two_sided_rows))])

    def right_hand_sides(limits: RowLimits) -> Floats:
        rhs: Floats = np.where(sense == AT_MOST, limits.upper[file_rows], limits.lower[file_rows])
        return rhs

    variables = Axis("variable", tuple(parsed.columns), _NAME_WIDTH)
    lower, upper = _column_bounds(parsed)
    model = Model(
        column_families=(_family("x", "the model's variables", variables, np.arange(len(variables))),),
        row_families=_row_families(parsed, single_rows, two_sided_rows),
        objective=crisp.objective,
        lower=lower,
        upper=upper,
        integer=np.array(parsed.integer),
        matrix=crisp.matrix.take_rows(file_rows),
        sense=sense,
        loose=right_hand_sides(loose),
        strict=right_hand_sides(strict),
        maximise=parsed.maximise,
        about=("names.csv gives the original of each name.",),
    )
    return _with_constant(model, parsed.constant) if parsed.constant else model


def _row_families(parsed: ParsedModel, single_rows: Ints, two_sided_rows: Ints) -> tuple[Family, ...]:
    constraints = Axis("constraint", tuple(parsed.rows), _NAME_WIDTH)
    families = (
        _family("row", "the model's constraints", constraints, single_rows),
        _family("floor", "the lower side of a constraint with two", constraints, two_sided_rows),
        _family("cap", "the upper side of a constraint with two", constraints, two_sided_rows),
    )
    return tuple(family for family in families if family.size)


def _family(name: str, meaning: str, axis: Axis, keys: Ints) -> Family:
    return Family(name, meaning, size=len(keys), axes=(axis,), keys=(keys,))


def _column_bounds(parsed: ParsedModel) -> tuple[Floats, Floats]:
    """Return the lower and the upper bounds. An integer's are rounded inwards, since GLPK refuses fractional ones."""
    is_integer = np.array(parsed.integer)
    lower = np.array(parsed.lower)
    upper = np.array(parsed.upper)
    lower = np.where(is_integer, np.ceil(lower - NOISE), lower)
    upper = np.where(is_integer, np.floor(upper + NOISE), upper)
    return lower + 0.0, upper + 0.0  # adding 0.0 turns -0.0 into 0.0


def _with_constant(model: Model, constant: float) -> Model:
    """Add the objective's constant as the cost of a column fixed at 1, since solvers may drop or negate one."""
    return replace(
        model,
        column_families=(*model.column_families, Family("constant", "fixed at 1, to carry the objective's constant")),
        objective=np.append(model.objective, constant),
        lower=np.append(model.lower, 1.0),
        upper=np.append(model.upper, 1.0),
        integer=np.append(model.integer, values=False),
        matrix=model.matrix.with_column(np.zeros(model.matrix.height)),
    )
