"""What a comparison and a report both do first: find the rows, and check them."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from solvus.answers.base import Json
from solvus.answers.choosing import HoldoutMethod, SkippedModel
from solvus.domain.analysis.comparison import Holdout
from solvus.domain.analysis.data_checks import check_data
from solvus.domain.analysis.fit import Prepared, prepare
from solvus.domain.catalog import DEFAULT_FIT, MODELS, find_model
from solvus.domain.errors import ErrorCode, SolvusError
from solvus.domain.models.model import Kind, Model
from solvus.domain.notices import Notice, WarningCode, with_remedy
from solvus.schemas.saving import DataChoice
from solvus.store.records import Store
from solvus.workflows.by_name import against_library
from solvus.workflows.datasets import chosen_dataset, dataset_solute, measurements_of
from solvus.workflows.selecting import Selected, how_to_select, selected
from solvus.workflows.solutes import Completed, completed_for, needed_to_convert, with_all_found

# Every model is fitted up to nine times, and so many rows rank them as well as more would.
MOST_COMPARED_ROWS = 1000
_OF_MIXED_DATA = (ErrorCode.UNSUPPORTED_COMPOSITION, ErrorCode.UNKNOWN_SOLVENT)


@dataclass(frozen=True)
class Examined:
    dataset_id: str | None
    given: Json
    """The solute, as the user described it."""
    known: Completed
    chosen: Selected
    checked: Prepared
    notices: list[Notice]
    """With the indices of `chosen.data`, not yet of the user's own rows."""

    def compared(self) -> tuple[Selected, list[Notice]]:
        """The rows on which models are compared, and a warning if they are only a sample."""
        if (size := len(self.chosen.rows)) <= MOST_COMPARED_ROWS:
            return self.chosen, []
        rows = np.sort(np.random.default_rng(0).permutation(size)[:MOST_COMPARED_ROWS])
        detail = f"The models were compared on a fixed sample of {MOST_COMPARED_ROWS:,} rows."
        return self.chosen.take(rows), [Notice(WarningCode.ROWS_LEFT_OUT, detail)]

    def solute_for(self, model: Model) -> Completed:
        """It refuses a model that cannot take this solute, or these solvents together."""
        data = self.chosen.data
        if not model.spans_solvents and len(data.points.by_solvent()) > 1:
            detail = f"The model '{model.name}' holds for one solvent, and these data have several."
            raise SolvusError(ErrorCode.UNKNOWN_SOLVENT, detail)
        also = needed_to_convert(data, self.given)
        return completed_for(model, self.given, suggest=False, also=also)

    def mixed_data(self, skipped: Sequence[SkippedModel], tried: int) -> list[Notice]:
        """How to select, where a mixture of solvents or compositions drops many of the models."""
        count = sum(it.code in _OF_MIXED_DATA for it in skipped)
        if 3 * count < tried or (how := how_to_select(self.chosen.data.points)) is None:
            return []
        name, values = how
        cause = (
            f"These data mix several solvents or compositions, which {count} of the {tried} models "
            "cannot describe together. Compare them on a part of the rows."
        )
        remedy = f'Give "select": {json.dumps({name: values})}.'
        facts = {"option": "select", "example": [f"{name}:{'..'.join(values)}"]}
        return [with_remedy(WarningCode.MIXED_DATA, cause, remedy, **facts)]


def examined(
    kind: Kind,
    request: DataChoice,
    store: Store,
    most_rows: int | None = None,
    sought: Sequence[str] = (),
) -> Examined:
    """A fault of the data themselves is the request's, not a reason to skip every model.

    The solute's properties that are `sought` are looked up, and may be lacking.
    """
    dataset = chosen_dataset(request, None, store)
    given = dataset_solute(request, dataset)
    chosen = selected(measurements_of(dataset, request.cosolvent_definitions), request.select)
    if most_rows and len(chosen.rows) > most_rows:
        cause = (
            f"This takes at most {most_rows:,} rows, and here are {len(chosen.rows):,}. Take some "
            "of them with `select`."
        )
        raise SolvusError(ErrorCode.TOO_LARGE, cause, ("data",))
    known = with_all_found(given, [*sought, *needed_to_convert(chosen.data, given)])
    base = MODELS[DEFAULT_FIT[kind]]
    if kind is Kind.DIFFUSION:
        base = replace(base, solvent_property=None)
    with chosen.placing_errors():
        checked = prepare(base, known.solute, chosen.data, None, request.property_source)
    notices = check_data(kind, checked.conditions, checked.target, known.solute) + checked.notices
    notices += against_library(kind, given, checked.conditions, checked.target)
    return Examined(dataset.id, given, known, chosen, checked, notices)


def named_models(kind: Kind, names: Sequence[str]) -> list[Model]:
    models = {}
    for index, name in enumerate(names):
        try:
            models[name] = find_model(name, kind)
        except SolvusError as error:
            raise error.at("models", index) from None
    return list(models.values())


def skipped_model(model: Model, error: SolvusError) -> SkippedModel:
    """Neither a comparison nor a report takes `fixed`, so that remedy is left out."""
    detail = error.cause if error.context.get("option") == "fixed" else error.detail
    return SkippedModel(model=model.name, code=error.code, detail=detail, cause=error.cause)


def holdout_method(holdout: Holdout) -> HoldoutMethod:
    return {"method": holdout.method, "detail": holdout.detail, "folds": len(holdout.folds)}
