"""Points, from the named columns of a request or a record."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solvus.domain.fluids.conditions import (
    COSOLVENT_PREFIX,
    Points,
    SolventProperty,
)
from solvus.domain.fluids.cosolvent import Cosolvent
from solvus.domain.fluids.cosolvents import Blend
from solvus.domain.fluids.solvents import CO2_NAME
from solvus.domain.numerics.arrays import same_label

Definitions = Mapping[str, Cosolvent]
_SOLVENT_PROPERTIES: tuple[SolventProperty, ...] = ("density", "viscosity")


def fractions_in(columns: Mapping[str, NDArray[Any]]) -> dict[str, NDArray[Any]]:
    names = [name for name in columns if name.startswith(COSOLVENT_PREFIX)]
    return {name.removeprefix(COSOLVENT_PREFIX): columns[name] for name in names}


def joined_rows(parts: Sequence[Mapping[str, NDArray[Any]]]) -> dict[str, NDArray[Any]]:
    """One table under another. A cosolvent that a part lacks is 0 there, and any other gap NaN."""
    joined = {}
    for name in dict.fromkeys(name for part in parts for name in part):
        gap = 0.0 if name.startswith(COSOLVENT_PREFIX) else np.nan
        joined[name] = np.concatenate(
            [it.get(name, np.full(len(it["pressure"]), gap)) for it in parts]
        )
    return joined


def points_from(columns: Mapping[str, NDArray[Any]], defined: Definitions | None = None) -> Points:
    temperature = columns["temperature"]
    return Points(
        temperature,
        columns["pressure"],
        columns.get("solvent", same_label(CO2_NAME, len(temperature))),
        {name: columns[name] for name in _SOLVENT_PROPERTIES if name in columns},
        Blend.of(fractions_in(columns), defined or {}),
    )
