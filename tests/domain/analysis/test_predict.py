"""One point is summed as plain numbers, and must give what it gives in a batch."""

import numpy as np
import pytest

from solvus.domain.analysis.predict import predict
from solvus.domain.catalog import MODELS
from solvus.domain.fluids.conditions import Points, PropertySource
from solvus.domain.models.parameter_set import ParameterSet
from solvus.domain.numerics.arrays import same_label
from solvus.domain.regression.spread import Spread
from solvus.domain.solutes.solute import Solute
from solvus.domain.solutes.sublimation import SublimationCurve

SOLUTE = Solute(
    {
        "molar_mass": 0.2283,
        "liquid_molar_volume": 1.8e-4,
        "solubility_parameter": 21e3,
        "vaporization_energy": 8e4,
        "melting_temperature": 353.0,
        "fusion_enthalpy": 2e4,
    },
    SublimationCurve([308.0, 328.0], [0.01, 0.1], None),
)
RANGE = {"temperature": (308.0, 328.0), "pressure": (1e7, 2.2e7), "density": (330.0, 880.0)}
# Inside the range, beyond it, near the critical point, a gas, and a solid.
STATES = np.array([(318, 15e6), (350, 35e6), (304.5, 7.45e6), (320, 3e6), (220, 3e8)])


def codes_at(prediction, index):
    codes = {it.code for it in prediction.notices if it.indices is None or index in it.indices}
    return codes, prediction.errors[index].code if index in prediction.errors else None


def as_columns(found):
    return {name: np.ravel(it) for name, it in found.items()}


@pytest.mark.parametrize("name", [name for name, it in MODELS.items() if it.takes_numbers])
def test_a_point_alone_is_as_in_a_batch(name):
    model = MODELS[name]
    points = Points(*STATES.T, same_label("co2", len(STATES)))
    # Any values will do that give a physical solubility: these make ln y about -8 in the range.
    blank = dict.fromkeys(model.parameter_names, 1.0)
    trial = ParameterSet(model, SOLUTE, blank, PropertySource.REFERENCE, RANGE, {"co2": RANGE})
    terms = model.form.terms(predict(trial, points).conditions.take(0), SOLUTE)
    first = model.parameters[0]
    values = {it.name: float(it.from_coefficient(0.0)) for it in model.parameters}
    values[first.name] = first.from_coefficient((-8 - terms.offset) / terms.columns[first.name])
    sizes = np.array([terms.columns[it] for it in values]) ** 2
    spread = Spread(np.diag(1e-3 / (1 + sizes)), 0.1, 1.5, 0.05, 0.7, 0.1, 10)
    parameters = ParameterSet(
        model, SOLUTE, values, PropertySource.REFERENCE, RANGE, {"co2": RANGE}, spread=spread
    )

    batch = predict(parameters, points)
    assert 0 not in batch.errors
    for index in range(len(STATES)):
        alone = predict(parameters, points.take(slice(index, index + 1)))
        assert codes_at(alone, 0) == codes_at(batch, index)
        for column, found in batch.columns.items():
            np.testing.assert_allclose(alone.columns[column], found[[index]], rtol=1e-13)
        for variable, marked in batch.extrapolation.by_variable.items():
            assert alone.extrapolation.by_variable[variable].tolist() == [marked[index]]

        numbers = predict(parameters, Points.one_in_co2(*STATES[index]))
        assert numbers.notices == alone.notices
        assert codes_at(numbers, 0) == codes_at(alone, 0)
        np.testing.assert_equal(as_columns(numbers.columns), alone.columns)
        outside = as_columns(numbers.extrapolation.by_variable)
        np.testing.assert_equal(outside, alone.extrapolation.by_variable)
