"""Fit each model of a report, and score it. One that fails does not stop the rest."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solvus.answers.base import Json
from solvus.answers.choosing import SkippedModel
from solvus.answers.notices import warnings_of
from solvus.answers.report import ReportedModel
from solvus.domain.analysis.comparison import choose_holdout, score
from solvus.domain.analysis.crossover import crossover_pressure
from solvus.domain.analysis.fit import Fit, fit, prepare
from solvus.domain.errors import ErrorCode, SolvusError
from solvus.domain.models.model import Kind, Model
from solvus.domain.notices import Notice, WarningCode, merged
from solvus.domain.numerics.arrays import Mask
from solvus.domain.numerics.time_limit import check_time
from solvus.domain.regression.statistics import aard_percent, aicc, r_squared
from solvus.domain.solutes.solute import Solute
from solvus.schemas.saving import DataChoice
from solvus.workflows.examining import Examined, skipped_model
from solvus.workflows.solutes import Completed


@dataclass(frozen=True)
class Scored:
    fit: Fit
    solute: Completed
    holdout_aard_percent: float | None
    holdout_detail: str | None
    crossover_pressure: float | None
    notices: list[Notice]

    @property
    def model(self) -> Model:
        return self.fit.parameter_set.model

    @property
    def aard_percent(self) -> float:
        """Over every row, where the fit's own is over those that its method takes."""
        return aard_percent(self.fit.data.target.measured, self.fit.fitted)

    def reported(self, references: list[int]) -> ReportedModel:
        model, parameters, count = self.model, self.fit.parameter_set, self.fit.parameter_count
        logarithms = np.log(self.fit.data.target.measured)
        residuals = np.log(self.fit.fitted) - logarithms
        return ReportedModel(
            model=model.name,
            title=model.title,
            equation=model.equation,
            basis=dict(model.basis),
            references=references,
            parameters=dict(parameters.values),
            standard_errors=self.fit.standard_errors,
            parameter_units={it.name: it.unit for it in model.parameters},
            undetermined=list(parameters.undetermined),
            weights=self.fit.details.get("weights"),  # type: ignore[arg-type]
            parameter_count=count,
            aard_percent=self.aard_percent,
            r_squared=r_squared(logarithms, residuals),
            # A model that needs no fit has no parameter to be charged for.
            adjusted_r_squared=r_squared(logarithms, residuals, max(count, 1)),
            aicc=aicc(residuals, count),
            holdout_aard_percent=self.holdout_aard_percent,
            holdout_detail=self.holdout_detail,
            crossover_pressure=self.crossover_pressure,
            fitted=self.fit.fitted.tolist(),
            objective=self.fit.data.target.objective,
            property_source=parameters.property_source,
            warnings=warnings_of(self.notices),
        )


class Fits:
    """The chosen models on one set of rows, and any other model that a finding rests on."""

    def __init__(self, data: Examined, request: DataChoice, models: Sequence[Model]) -> None:
        self.data, self.kind, self._request = data, data.chosen.data.kind, request
        self._compared, self.of_sample = data.compared()
        self._found: dict[str, Fit | SolvusError] = {}
        points = self._compared.data.points
        self.holdout = choose_holdout(points) if len(points) > 1 else None
        self.scored: list[Scored] = []
        self.skipped: list[SkippedModel] = []
        for model in models:
            found = self.of(model)
            if isinstance(found, SolvusError):
                self.skipped.append(skipped_model(model, found))
            else:
                self.scored.append(self._scored(model, found))
        self.ranked = sorted(
            self.scored, key=lambda it: (it.holdout_detail is not None, _error_of(it))
        )
        self.best = next(iter(self.ranked), None)

    @property
    def outliers(self) -> Mask:
        found = (it.indices for it in self.data.notices if it.code is WarningCode.OUTLIER)
        return np.isin(np.arange(len(self.data.chosen.rows)), next(found, None) or ())

    def of(self, model: Model) -> Fit | SolvusError:
        """Its fit, which is made once; or why there is none."""
        if model.name not in self._found:
            self._found[model.name] = self.attempt(model)
        return self._found[model.name]

    def attempt(self, model: Model, solute: Solute | None = None) -> Fit | SolvusError:
        check_time()
        objective, source = self._request.objective, self._request.property_source
        try:
            solute = solute or self.data.solute_for(model).solute
            found = fit(model, solute, self.data.chosen.data, objective, {}, source)
        except SolvusError as error:
            return error
        if not ((found.fitted > 0) & (found.fitted < 1e100)).all():
            detail = "It has no physical value at some rows."
            return SolvusError(ErrorCode.UNPHYSICAL_PREDICTION, detail)
        return found

    def about_solute(self) -> Json:
        """The solute with what the table of measurements and the models took for it."""
        known = self.data.known
        added = {name: it for name, it in known.added.items() if name in ("smiles", "molar_mass")}
        for it in self.scored:
            added |= it.solute.added
        return Completed(known.given, added).about

    def _scored(self, model: Model, found: Fit) -> Scored:
        solute, crossover = self.data.solute_for(model), None
        if self.kind is Kind.SOLUBILITY:
            crossover = crossover_pressure(found.parameter_set, found.data.conditions)
        of_data = {it.code for it in self.data.checked.notices}
        own = [it for it in found.notices if it.code not in of_data] + solute.notices
        notices = merged(self.data.chosen.placed(own))
        return Scored(found, solute, *self._left_out(model, solute.solute), crossover, notices)

    def _left_out(self, model: Model, solute: Solute) -> tuple[float | None, str | None]:
        """Its error on rows that were left out, as a comparison finds it; or why it has none."""
        if self.holdout is None:
            return None, "One point leaves nothing to leave out."
        objective, source = self._request.objective, self._request.property_source
        try:
            prepared = prepare(model, solute, self._compared.data, objective, source)
            return score(prepared, self.holdout).holdout_aard_percent, None
        except SolvusError as error:
            return None, error.cause


def _error_of(it: Scored) -> float:
    return it.aard_percent if it.holdout_aard_percent is None else it.holdout_aard_percent
