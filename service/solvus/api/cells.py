"""One bare value, for a spreadsheet's cell."""

import numpy as np

from solvus.domain.errors import ErrorCode, SolvusError, not_one_of
from solvus.files.writers import cell_text
from solvus.schemas.cells import Cell, PredictedCell
from solvus.units.dimensions import dimension_of
from solvus.units.reading import require_conversion
from solvus.workflows.points import Evaluation


def refuse_choices(cell: Cell) -> None:
    """In another format, they must not be ignored while the answer stays in SI."""
    for name in (
        PredictedCell.model_fields if isinstance(cell, PredictedCell) else Cell.model_fields
    ):
        if getattr(cell, name) is not None:
            detail = f"`{name}` is for format=text. Other formats give every field, in SI."
            raise SolvusError(ErrorCode.INVALID_INPUT, detail, (name,))


def as_text(answer: Evaluation, cell: Cell | None) -> str:
    if "derivatives" in answer.groups:
        detail = "format=text gives one number. For derivatives, use format=csv."
        raise SolvusError(ErrorCode.INVALID_INPUT, detail, ("derivatives",))
    name = _chosen_column(answer, cell)
    values = np.ravel(answer.columns[name])
    if len(values) > 1:
        detail = "format=text gives one number. For several points, use format=csv."
        raise SolvusError(ErrorCode.INVALID_INPUT, detail, ("format",))
    if cell and cell.unit is not None:
        if name not in answer.units:
            raise SolvusError(ErrorCode.INVALID_UNIT, f"{name} has no unit.", ("unit",))
        try:
            conversion = require_conversion(cell.unit, dimension_of(name, answer.units[name]))
        except SolvusError as error:
            raise error.at("unit") from None
        values = conversion.from_si(values)
    if not (text := cell_text(values.item())):
        detail = f"{name} is not defined at this state."
        raise SolvusError(ErrorCode.UNDEFINED_PROPERTY, detail, ("properties",))
    return text


def _chosen_column(answer: Evaluation, cell: Cell | None) -> str:
    name = isinstance(cell, PredictedCell) and cell.properties
    if not (name := name or answer.text_column):
        detail = "With format=text, ask for exactly one property."
    elif name in answer.columns:
        return name
    elif name in ("mass_ratio", "concentration") and "mole_fraction" in answer.columns:
        detail = f"{name} needs the solute's molar_mass, which this prediction lacks."
    else:
        detail = not_one_of("field", name, answer.columns)
    raise SolvusError(ErrorCode.INVALID_INPUT, detail, ("properties",))
