"""Whether a response curve's result is one that the fluid allows, and which slip would explain it.

The limits are ours, and wide: they are to catch a wrong unit, and never a right measurement.
"""

from dataclasses import dataclass, replace

import numpy as np

from solvus.domain.diffusion.curves.dispersion import Experiment, Fluid, Method, diffusivities
from solvus.domain.diffusion.curves.peak_choice import UNRETAINED
from solvus.domain.numerics.constants import Boltzmann

_ANY_FLUID = (1e-11, 2e-7)
_FASTEST, _LAMINAR_REYNOLDS = 0.1, 2000.0
_LONGEST, _MOST_RETAINED = 86_400.0, 100.0
_GAS_DENSITY, _LIQUID_VISCOSITY = 150.0, 2e-4


@dataclass(frozen=True)
class _Slip:
    """With what each input must be multiplied to undo it."""

    words: str
    time: float = 1
    velocity: float = 1
    length: float = 1
    radius: float = 1


# The likeliest first.
_SLIPS = (
    _Slip("the times are in minutes", time=60),
    _Slip("the times are in hours", time=3600),
    _Slip("the times are in milliseconds", time=1e-3),
    _Slip("the times are in seconds, and were read as minutes", time=1 / 60),
    _Slip("the radius is the diameter", radius=0.5),
    _Slip("the velocity is in cm/s, and was read as m/s", velocity=1e-2),
    _Slip("the velocity is in mm/s, and was read as m/s", velocity=1e-3),
    _Slip("the velocity is per minute", velocity=1 / 60),
    _Slip("the velocity is in cm/s, and was read as mm/s", velocity=10),
    _Slip("the velocity is in mm/s, and was read as cm/s", velocity=0.1),
    _Slip("the velocity is in m/s, and was read as mm/s", velocity=1e3),
    _Slip("the radius is in mm, and was read as cm", radius=0.1),
    _Slip("the radius is in cm, and was read as mm", radius=10),
    _Slip("the radius is in inches, and was read as mm", radius=25.4),
    _Slip("the radius is in mm, and was read as \N{MICRO SIGN}m", radius=1e3),
    _Slip("the length is in cm, and was read as m", length=1e-2),
    _Slip("the length is in m, and was read as cm", length=1e2),
    _Slip("the length is in m, and was read as mm", length=1e3),
    _Slip("the length is in feet", length=0.3048),
)


def diffusivity_limits(fluid: Fluid | None, molar_mass: float | None = None) -> tuple[float, float]:
    """The least and the most D in m2/s of a solute in a fluid. Its molar mass is in kg/mol.

        D = kB T/(6 pi eta r)

    By Stokes and Einstein, with a radius r from 0.05 nm (hydrogen) to 2.5 nm, or to 20 nm in a
    liquid, which can hold a polymer. With a molar mass M in g/mol, r is within a factor of 2.5 of
    0.027 M^0.48 nm. Small molecules outrun the equation in viscous liquids, and all do in a gas,
    so there the upper limit is raised. With no fluid, the limits are those of any dense one.

    >>> [f"{it:.0e}" for it in diffusivity_limits(Fluid(780, 6.8e-5, 313.15))]  # CO2 at 15 MPa
    ['1e-09', '7e-08']
    """
    if fluid is None:
        return _ANY_FLUID
    radii = np.array([20 if fluid.viscosity > _LIQUID_VISCOSITY else 2.5, 0.05])
    if molar_mass:
        radii = 0.027 * (1e3 * molar_mass) ** 0.48 * np.array([2.5, 1 / 2.5])
        # An aggregate in a liquid, or the solvent's cluster near its critical point, is larger.
        radii[0] *= 2
    least, most = Boltzmann * (fluid.temperature or 313) / (6e-9 * np.pi * fluid.viscosity * radii)
    most *= max(1, fluid.viscosity / 3e-4) ** (1 / 3)
    if fluid.density < _GAS_DENSITY:
        most = max(most, 5 * fluid.viscosity / fluid.density)
    return float(least), float(most)


def implausibility(
    experiment: Experiment, velocity: float | None, transit: float, sigma: float
) -> str | None:
    """What cannot be right about a peak of this time and width in s, if anything.

    D must be within `diffusivity_limits`. The flow must be laminar, 2 R u0 rho/eta < 2000, and
    under 0.1 m/s; the peak must take under a day; and its retention factor must be under 100.
    `velocity` is the one given, in m/s.

    >>> from solvus.domain.diffusion.curves.dispersion import Column
    >>> taylor = Experiment(Method.TAYLOR, Column(20, 3e-4, None), None)
    >>> implausibility(taylor, None, 5000 / 60, 50 / 60)
    'D is not between the 1e-11 and 2e-07 m2/s that any dense fluid allows.'
    """
    column, fluid = experiment.column, experiment.fluid
    measured = experiment.solvent_velocity(velocity)
    flow = measured or column.length / transit
    with np.errstate(all="ignore"):
        diffusivity = diffusivities(column, measured, transit, sigma)[0]
    least, most = diffusivity_limits(fluid, experiment.molar_mass)
    if not least < diffusivity < most:
        whose = "this fluid allows" if fluid else "any dense fluid allows"
        whom = " a solute of this molar mass" if fluid and experiment.molar_mass else ""
        return f"D is not between the {least:.2g} and {most:.2g} m2/s that {whose}{whom}."
    if fluid and 2 * column.radius * flow * fluid.density / fluid.viscosity > _LAMINAR_REYNOLDS:
        return "At this velocity the flow would not be laminar."
    if flow > _FASTEST:
        return f"The velocity is over {_FASTEST:g} m/s, far too fast for a dispersion column."
    if transit > _LONGEST:
        return "The peak takes more than a day to come."
    if not -UNRETAINED < flow * transit / column.length - 1 < _MOST_RETAINED:
        return f"The retention factor is not between 0 and {_MOST_RETAINED:g}."
    return None


def likely_slip(
    experiment: Experiment, velocity: float | None, transit: float, sigma: float
) -> str:
    """A sentence that names the slips of unit that, undone, leave nothing implausible; or ''.

    At most two are named, the likelier first. The arguments are those of `implausibility`.

    >>> from solvus.domain.diffusion.curves.dispersion import Column
    >>> taylor = Experiment(Method.TAYLOR, Column(20, 3e-4, None), None)
    >>> likely_slip(taylor, None, 5000 / 60, 50 / 60)
    ' Likely, the times are in minutes.'
    """
    column, found = experiment.column, []
    for slip in _SLIPS:
        mended = replace(
            column, length=column.length * slip.length, radius=column.radius * slip.radius
        )
        flow, time = velocity and velocity * slip.velocity, transit * slip.time
        if implausibility(replace(experiment, column=mended), flow, time, sigma * slip.time):
            continue
        # In Taylor dispersion a given velocity is a second witness.
        if (
            flow
            and experiment.method is Method.TAYLOR
            and abs(flow * time / mended.length - 1) > 0.1
        ):
            continue
        found.append(slip.words)
    return f" Likely, {'; or else '.join(found[:2])}." if found else ""
