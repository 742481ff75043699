"""Hold a fit's measurements against what is published for their solute."""

import numpy as np

from solvus.domain.analysis.intervals import with_bounds
from solvus.domain.fluids.conditions import Conditions
from solvus.domain.models.parameter_set import ParameterSet
from solvus.domain.models.ranges import isotherm_numbers
from solvus.domain.notices import Notice, WarningCode, notice_where
from solvus.domain.numerics.arrays import Floats
from solvus.domain.solubility.by_name import as_factor

# A little under ten, so that scatter cannot hide a slip of one decimal place.
_TENFOLD = np.log(8)
_FEWEST_IN_ISOTHERM = 3


@np.errstate(all="ignore")
def far_from_library(published: ParameterSet, at: Conditions, measured: Floats) -> list[Notice]:
    """A warning on the rows that lie about tenfold from the library, outside its 95 % interval.

    They must be most of the rows, or most of an isotherm of three or more: a single wild row is
    the business of the check for outliers. Rows with a cosolvent are not judged.
    """
    pure = ~at.blend.present(len(measured))
    if not pure.any():
        return []
    values, lower, upper = with_bounds(published, at, 0.95)
    gaps = np.log(measured / values)
    far = pure & (np.abs(gaps) > _TENFOLD) & ((measured < lower) | (measured > upper))
    isotherms = isotherm_numbers(at.temperature)
    counts, strays = np.bincount(isotherms, pure), np.bincount(isotherms, far)
    if 2 * far.sum() <= pure.sum():
        far &= ((counts >= _FEWEST_IN_ISOTHERM) & (2 * strays > counts))[isotherms]
    if not far.any():
        return []
    typical = float(np.exp(np.quantile(gaps[far], 0.5, method="nearest")))
    detail = (
        f"These rows lie outside the library's interval for this solute, typically "
        f"{as_factor(typical)} its value. Check the name, the unit and any power of ten. The "
        "published data may also be at fault: the solute's entry in the library lists them."
    )
    return notice_where(far, WarningCode.FAR_FROM_LIBRARY, detail)
