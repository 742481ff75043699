"""Every model, by name."""

from solvus.domain.diffusion import correlations, predictive
from solvus.domain.errors import ErrorCode, SolvusError, not_one_of
from solvus.domain.models.model import Kind, Model
from solvus.domain.solubility import (
    density_models,
    empirical,
    equation_of_state,
    expanded_liquid,
    regular_solution,
    ziger_eckert,
)
from solvus.domain.solubility.bartle import isotherms
from solvus.domain.solubility.consensus.model import CONSENSUS
from solvus.domain.solubility.from_structure.answer import FROM_STRUCTURE, STRUCTURE

_FAMILIES = (
    (CONSENSUS,),
    density_models.MODELS,
    empirical.MODELS,
    ziger_eckert.MODELS,
    isotherms.MODELS,
    regular_solution.MODELS,
    expanded_liquid.MODELS,
    equation_of_state.MODELS,
    correlations.MODELS,
    predictive.MODELS,
)
MODELS = {model.name: model for family in _FAMILIES for model in family}
PREDICT_ONLY = (FROM_STRUCTURE,)
DEFAULT_FIT = {Kind.SOLUBILITY: CONSENSUS.name, Kind.DIFFUSION: correlations.HYDRODYNAMIC.name}


def model_names(kind: Kind | None = None) -> list[str]:
    """The names of the models of one kind, or of all, in the catalog's order."""
    return [name for name, model in MODELS.items() if kind in (None, model.kind)]


_USUAL_IN_PAPERS = ["chrastil", "bartle", "mst", "kumar_johnston", "sung_shim", "garlapati_madras"]
DEFAULT_REPORT = {
    Kind.SOLUBILITY: [*_USUAL_IN_PAPERS, CONSENSUS.name],
    Kind.DIFFUSION: model_names(Kind.DIFFUSION),
}


def find_model(name: str, kind: Kind | None = None) -> Model:
    """The model of this name. It refuses one that is unknown, or of another kind.

    >>> find_model("chrastil").parameter_names
    ['k', 'a', 'b']
    """
    names = model_names(kind)
    if name not in names:
        detail = not_one_of(f"{kind} model" if kind else "model", name, names)
        if name == STRUCTURE:
            detail = f"'{name}' only predicts a solubility: it is not fitted, compared or stored."
        raise SolvusError(ErrorCode.UNKNOWN_MODEL, detail, ("model",), models=names)
    return MODELS[name]
