"""A pure fluid on CoolProp's reference equations, with the checks that CoolProp leaves out."""

import threading
from contextlib import suppress
from functools import cache

import CoolProp
import numpy as np
from CoolProp.CoolProp import AbstractState, get_BibTeXKey, input_pairs, parameters

from solvus.domain.errors import ErrorCode, SolvusError
from solvus.domain.fluids.quick_load import complete_fluid
from solvus.domain.numerics.arrays import Floats, Mask, blank, indices_of
from solvus.domain.numerics.time_limit import check_time

# Within 1e-6 of the vapour pressure CoolProp mostly raises, but at times picks a phase unasked.
SATURATION_BAND = 2e-6
# An iterated flash may land this far, relatively, beyond a limit that the true state lies on.
LIMIT_SLACK = 1e-8
_ORDINARY_PRESSURE = 100e6
NEAR_CRITICAL_KELVIN = 5.0
NEAR_CRITICAL_DENSITY_FRACTION = 0.35


class PureFluid:
    """One fluid's constants, limits and (T, P) flash. It is safe to share between threads."""

    def __init__(self, coolprop_name: str, label: str, max_temperature: float = np.inf) -> None:
        self.coolprop_name = coolprop_name
        self.label = label
        self._per_thread = threading.local()
        state = self.state
        self.molar_mass = state.molar_mass()
        # CoolProp solves for it, and lands nanokelvins above the published value, which would
        # then lie on the saturation line.
        self.critical_temperature = state.T_critical() - 1e-7
        self.critical_pressure = state.p_critical()
        self.critical_density = state.rhomass_critical()
        self.triple_temperature = state.Tmin()
        self.triple_pressure = state.keyed_output(CoolProp.iP_triple)
        self.max_temperature = min(state.Tmax(), max_temperature)
        self.max_pressure = state.pmax()
        self.has_viscosity = bool(get_BibTeXKey(coolprop_name, "VISCOSITY"))
        self._never_solid_above = self._highest_melting_temperature(_ORDINARY_PRESSURE)

    @property
    def state(self) -> AbstractState:
        """This thread's own state: one shared by two threads gives wrong densities, silently."""
        try:
            state: AbstractState = self._per_thread.state
        except AttributeError:
            complete_fluid(self.coolprop_name)
            state = self._per_thread.state = AbstractState("HEOS", self.coolprop_name)
        return state

    def update(self, pair: input_pairs, first: float, second: float) -> AbstractState:
        """Run a CoolProp flash, unchecked. It raises ValueError where CoolProp finds no state."""
        state = self.state
        try:
            state.update(pair, first, second)
        except (ValueError, RuntimeError) as failure:
            # A flash that fails midway can leave a phase imposed on the next one.
            state.unspecify_phase()
            raise ValueError("no state") from failure
        return state

    def at(self, temperature: float, pressure: float) -> AbstractState:
        """The single-phase state at `temperature` (K) and `pressure` (Pa).

        It refuses a solid, a state beyond the equation, and a pressure within 2e-6 of the vapour
        pressure. Read the state before this thread's next flash.

        >>> round(CO2.at(313.15, 10e6).rhomass(), 1)  # kg/m3, by Span and Wagner (1996)
        628.6
        """
        self.check_fluid(temperature, pressure)
        if temperature < self.critical_temperature:
            self._check_off_saturation(temperature, pressure)
            # CoolProp refuses a gas exactly at the triple temperature.
            temperature = max(temperature, self.triple_temperature * (1 + 1e-14))
        try:
            return self.update(CoolProp.PT_INPUTS, pressure, temperature)
        except ValueError:
            raise SolvusError(
                ErrorCode.OUT_OF_RANGE,
                f"The equation of state of {self.label} has no solution at {temperature:.6g} K "
                f"and {pressure:.6g} Pa.",
                ("pressure",),
            ) from None

    def each_at_density(self, temperature: Floats, density: Floats, key: parameters) -> Floats:
        """One of CoolProp's outputs at each K and kg/m3, as one phase, stable or not; or NaN."""
        values, state = blank(len(density)), self.state
        # Any imposed phase keeps CoolProp from splitting a slightly expanded liquid in two.
        state.specify_phase(CoolProp.iphase_gas)
        try:
            for index in indices_of(density > 0):
                check_time()
                with suppress(ValueError, RuntimeError):
                    state.update(CoolProp.DmassT_INPUTS, density[index], temperature[index])
                    values[index] = state.keyed_output(key)
        finally:
            state.unspecify_phase()
        return values

    def melting_temperature(self, pressure: float) -> float:
        """The lowest temperature (K) of the fluid at `pressure` (Pa).

        That is on its melting line, or the triple point's where CoolProp has no such line.

        >>> round(CO2.melting_temperature(10e6), 1)
        218.6
        """
        state = self.state
        if pressure > self.triple_pressure and state.has_melting_line():
            try:
                return state.melting_line(CoolProp.iT, CoolProp.iP, pressure)
            except ValueError:
                pass  # Some fluids' melting curves start above the triple pressure.
        return self.triple_temperature

    def check_temperature(self, temperature: float) -> None:
        """Refuse a temperature (K) below the triple point, or above the equation's limit."""
        if temperature < self.triple_temperature * (1 - LIMIT_SLACK):
            raise SolvusError(
                ErrorCode.BELOW_TRIPLE_POINT,
                f"{temperature:.6g} K is below the triple point of {self.label} "
                f"({self.triple_temperature:.6g} K), where the solid forms and the equation of "
                "state ends.",
                ("temperature",),
            )
        if not temperature <= self.max_temperature * (1 + LIMIT_SLACK):
            raise SolvusError(
                ErrorCode.OUT_OF_RANGE,
                f"{temperature:.6g} K is above {self.max_temperature:.6g} K, the limit of the "
                f"equation of state of {self.label}.",
                ("temperature",),
            )

    def check_pressure(self, pressure: float) -> None:
        """Refuse a pressure (Pa) that is not above 0, or is above the equation's limit."""
        if not 0 < pressure <= self.max_pressure * (1 + LIMIT_SLACK):
            raise SolvusError(
                ErrorCode.OUT_OF_RANGE,
                f"{pressure:.6g} Pa is outside the equation of state of {self.label}, which takes "
                f"absolute pressures above 0 and up to {self.max_pressure / 1e6:.6g} MPa.",
                ("pressure",),
            )

    def check_fluid(self, temperature: float, pressure: float) -> None:
        """Refuse a state that is solid or beyond the equation; CoolProp accepts many such."""
        self.check_temperature(temperature)
        self.check_pressure(pressure)
        if pressure <= _ORDINARY_PRESSURE and temperature > self._never_solid_above:
            return
        melting = self.melting_temperature(pressure)
        if temperature < melting * (1 - LIMIT_SLACK):
            raise SolvusError(
                ErrorCode.SOLID_PHASE,
                f"{self.label} is solid at {temperature:.6g} K and {pressure / 1e6:.6g} MPa: at "
                f"that pressure it melts at {melting:.6g} K.",
                ("temperature",),
            )

    def is_near_critical(self, temperature: Floats, density: Floats) -> Mask:
        """Where properties turn fastest, from T in K and rho in kg/m3. The limits are our own.

            |T - Tc| <= 5 K  and  |rho/rho_c - 1| <= 0.35

        >>> CO2.is_near_critical(np.array([305.0, 305.0]), np.array([470.0, 800.0]))
        array([ True, False])
        """
        return (abs(temperature - self.critical_temperature) <= NEAR_CRITICAL_KELVIN) & (
            abs(density / self.critical_density - 1) <= NEAR_CRITICAL_DENSITY_FRACTION
        )

    def is_gas(self, pressure: Floats, density: Floats) -> Mask:
        """Below both the critical pressure (Pa) and the critical density (kg/m3)."""
        return (pressure < self.critical_pressure) & (density < self.critical_density)

    def _highest_melting_temperature(self, pressure: float) -> float:
        """Up to this pressure. A melting line may dip, as water's does, but it has no peak."""
        if not self.state.has_melting_line():
            return self.triple_temperature
        try:
            melting = self.state.melting_line(CoolProp.iT, CoolProp.iP, pressure)
        except ValueError:
            return np.inf
        return max(melting, self.triple_temperature)

    def _check_off_saturation(self, temperature: float, pressure: float) -> None:
        try:
            saturated = self.update(CoolProp.QT_INPUTS, 0, temperature)
        except ValueError:
            return  # The (T, P) flash that follows reports its own failure.
        if abs(pressure / saturated.p() - 1) > SATURATION_BAND:
            return
        liquid = saturated.rhomass()
        vapor = saturated.saturated_vapor_keyed_output(CoolProp.iDmass)
        raise SolvusError(
            ErrorCode.SATURATION_LINE,
            f"{temperature:.6g} K and {pressure / 1e6:.6g} MPa lie on the saturation line of "
            f"{self.label}, where liquid ({liquid:.2f} kg/m3) and vapour ({vapor:.2f} kg/m3) "
            "coexist in any proportion. For a state there, give vapor_fraction with one of the "
            "two.",
            ("pressure",),
            liquid_density=liquid,
            vapor_density=vapor,
        )


# Span and Wagner state 1100 K as their limit; CoolProp goes on to 2000 K and beyond.
CO2 = PureFluid("CarbonDioxide", "CO2", max_temperature=1100.0)

NEAR_CRITICAL_DETAIL = (
    "The solvent is near its critical point, where a small error in temperature or pressure "
    "makes a large one in density and in all that follows from it."
)


@cache
def pure_fluid(coolprop_name: str) -> PureFluid:
    """The one object of a fluid, by CoolProp's own name for it."""
    return CO2 if coolprop_name == CO2.coolprop_name else PureFluid(coolprop_name, coolprop_name)
