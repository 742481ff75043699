"""The checks of a pure fluid, against CoolProp's melting lines."""

import numpy as np
import pytest
from CoolProp.CoolProp import AbstractState, get_global_param_string

from solvus.domain.errors import SolvusError
from solvus.domain.fluids.pure import pure_fluid

FLUIDS = get_global_param_string("FluidsList").split(",")


@pytest.mark.parametrize(
    "name", [it for it in FLUIDS if AbstractState("HEOS", it).has_melting_line()]
)
def test_a_solid_is_refused_at_any_pressure(name):
    fluid = pure_fluid(name)
    for pressure in np.geomspace(1e3, fluid.max_pressure, 300):
        with pytest.raises(SolvusError):
            fluid.check_fluid(fluid.melting_temperature(pressure) * (1 - 1e-6), pressure)
