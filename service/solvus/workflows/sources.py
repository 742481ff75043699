"""Where a prediction's parameters come from: the store, the request itself, or the library."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property, lru_cache
from typing import cast

from solvus.answers.base import Json
from solvus.answers.points import LibraryCitation, WeighedSource
from solvus.data.library import BARTLE, library
from solvus.domain.catalog import find_model, model_names
from solvus.domain.diffusion.predictive import HE_YU
from solvus.domain.errors import ErrorCode, SolvusError
from solvus.domain.fluids.conditions import Points, PropertySource, reference_covers
from solvus.domain.models.model import Kind, Model
from solvus.domain.models.parameter_set import ParameterSet
from solvus.domain.models.published import published_set
from solvus.domain.notices import Notice
from solvus.domain.solubility.bartle.isotherms import BARTLE_ISOTHERMS
from solvus.domain.solubility.bartle.tabulated import tabulated_set
from solvus.domain.solubility.by_name import Witness
from solvus.domain.solubility.consensus.model import CONSENSUS
from solvus.domain.solubility.from_structure.answer import STRUCTURE
from solvus.domain.solubility.library import Entry, PublishedSet
from solvus.limits import declare_heavy
from solvus.schemas.cosolvents import components
from solvus.schemas.evaluating import ParameterSource
from solvus.schemas.saving import FitRequest
from solvus.store.documents import parameter_set_from
from solvus.store.records import Record, Store
from solvus.workflows.by_name import answer_for, printed_in_co2, printed_set
from solvus.workflows.by_structure import answer_from_structure
from solvus.workflows.datasets import named_by
from solvus.workflows.fitting import fit_unsaved, own_constants
from solvus.workflows.identity import entry_of, structure_by_name
from solvus.workflows.solutes import completed_for, require_entry


@dataclass(frozen=True)
class Source:
    """Parameters, and what an answer says of whence they came."""

    parameters: ParameterSet
    solute: Json
    solute_sources: Json
    notices: Sequence[Notice] = ()
    record_id: str | None = None
    about: Json = field(default_factory=dict)
    """Further fields of the answer."""

    @cached_property
    def described(self) -> Json:
        """The fields that every answer from it has."""
        return {
            "model": self.parameters.model.name,
            "parameter_set_id": self.record_id,
            "solute": self.solute,
            "solute_sources": self.solute_sources,
            **self.about,
        }

    @cached_property
    def solute_fields(self) -> tuple[str, ...]:
        return (*self.solute, *self.solute_sources)


_MOST_KEPT = 256
_OF_STORED_SETS: dict[str | None, Source] = {}


def find_source(kind: Kind, request: ParameterSource, points: Points, store: Store) -> Source:
    given = request.solute.document() if request.solute else {}
    if not (_rests_on_identity(kind, request, given) and (smiles := structure_by_name(given))):
        return _source_for(kind, request, given, points, store)
    source = _source_for(kind, request, given | {"smiles": smiles.value}, points, store)
    return replace(source, solute_sources={"smiles": asdict(smiles)} | source.solute_sources)


def _rests_on_identity(kind: Kind, request: ParameterSource, given: Json) -> bool:
    """Whether the answer can only come from knowing which compound the solute is."""
    if request.parameter_set is not None or request.fit is not None or request.parameters:
        return False
    if request.model and request.model != STRUCTURE:
        return bool(find_model(request.model, kind).parameters)
    return kind is Kind.SOLUBILITY or "molar_mass" not in given


def _source_for(
    kind: Kind, request: ParameterSource, given: Json, points: Points, store: Store
) -> Source:
    if request.parameter_set is not None:
        with named_by("parameter_set"):
            return stored_source(kind, *store.prepared_set(request.parameter_set), given)
    if request.fit is not None:
        declare_heavy()
        return _fitted_now(kind, request.fit, store)
    if kind is Kind.SOLUBILITY and request.model == STRUCTURE:
        return _from_structure(given)
    model = find_model(request.model, kind) if request.model else None
    brings_own = request.parameters or request.basis or request.range or request.property_source
    if model is None and kind is Kind.DIFFUSION and not request.parameters:
        model = HE_YU if brings_own else _diffusion_model_for(given, points)
    if given and not brings_own and (found := _from_library(kind, model, given, points, request)):
        return found
    if model is None:
        detail = "Name a stored `parameter_set`, or give a `model` and its `parameters`."
        raise SolvusError(ErrorCode.MISSING_FIELD, detail, ("model",))
    solute = completed_for(model, given)
    constants = own_constants(request, solute, list(points.by_solvent()), points.blend.fractions)
    if kind is Kind.DIFFUSION and points.blend and "viscosity" not in points.given:
        constants = replace(
            constants, property_source=request.property_source or PropertySource.MIXTURE
        )
    parameters, notices = published_set(model, solute.solute, constants, points.blend)
    return Source(parameters, **solute.about, notices=notices + solute.notices)


def stored_source(kind: Kind, record: Record, parameters: ParameterSet, given: Json) -> Source:
    """`given` is the request's solute, which only a family's set takes."""
    if (stored_kind := parameters.model.kind) is not kind:
        detail = f"This is a {stored_kind} parameter set. Send it to /{stored_kind}/predict."
        raise SolvusError(ErrorCode.INVALID_INPUT, detail, ("parameter_set",))
    if parameters.model.for_family:
        solute = completed_for(parameters.model, given)
        parameters = replace(parameters, solute=solute.solute)
        return Source(parameters, **solute.about, notices=solute.notices, record_id=record.id)
    if given:
        detail = "A stored parameter_set brings its own solute."
        raise SolvusError(ErrorCode.INVALID_INPUT, detail, ("solute",))
    if (kept := _OF_STORED_SETS.get(record.id)) and kept.parameters is parameters:
        return kept
    if len(_OF_STORED_SETS) >= _MOST_KEPT:
        _OF_STORED_SETS.clear()
    sources = record.document.get("solute_sources", {})
    source = _OF_STORED_SETS[record.id] = Source(
        parameters, record.solute, sources, record_id=record.id
    )
    return source


def _fitted_now(kind: Kind, request: FitRequest, store: Store) -> Source:
    """Through its record, so that it predicts as it would once stored."""
    try:
        record = fit_unsaved(kind, request, store)
    except SolvusError as error:
        raise error.at("fit", *error.loc) from None
    return stored_source(kind, record, parameter_set_from(record), {})


def _diffusion_model_for(given: Json, points: Points) -> Model:
    """That of the constants which were fitted to this solute, if any can serve at these points."""
    entry = entry_of(given)
    if entry and (printed := entry.published_for(model_names(Kind.DIFFUSION), ())):
        has_viscosity = reference_covers(points, "viscosity") or points.has_given("viscosity").all()
        if has_viscosity and not points.blend:
            return find_model(printed.model)
    return HE_YU


def _from_library(
    kind: Kind, model: Model | None, given: Json, points: Points, request: ParameterSource
) -> Source | None:
    """All that is published for the solute, weighed; or what one paper has for this `model`."""
    if model is None and not entry_of(given):
        if kind is Kind.SOLUBILITY and "smiles" in given:
            return _from_structure(given)
        advice = "Give its structure as smiles or inchi, or fit measurements of it."
        require_entry(given["name"], ErrorCode.UNKNOWN_SOLUTE, ("solute",), advice)
    if (entry := entry_of(given)) is None:
        return None
    # Only a printed set knows of cosolvents.
    is_printed = points.blend and any(it.cosolvents for it in entry.published)
    if kind is Kind.SOLUBILITY and (model is CONSENSUS or (model is None and not is_printed)):
        return named_source(given["name"]) if [*given] == ["name"] else _weighed(entry, given)
    if entry.isotherms and model and model.name == BARTLE_ISOTHERMS.name:
        solute, table = completed_for(BARTLE_ISOTHERMS, given), f"{BARTLE}, Table 4 and section 1.5"
        cited = LibraryCitation(name=entry.name, source=table, aard_percent=None)
        parameters = tabulated_set(
            entry, solute.solute, answer_for(entry, solute.solute).parameters
        )
        return Source(parameters, **solute.about, about=_published(cited))
    models = [model.name] if model else model_names(kind)
    if published := entry.published_for(models, points.blend.fractions):
        return _printed(entry, published, given, request)
    if model:
        _refuse_if_it_needs_constants(model, entry)
    return None


def _from_structure(given: Json) -> Source:
    answer, solute = answer_from_structure(given)
    about = {"evidence": STRUCTURE, "similar_solutes": [asdict(it) for it in answer.neighbours]}
    return Source(answer.parameters, **solute.about, notices=answer.notices, about=about)


def _refuse_if_it_needs_constants(model: Model, entry: Entry) -> None:
    try:
        model.with_options(()).from_basis({}, {})
    except SolvusError as error:
        cause = f"The library has no constants of '{model.name}' for {entry.name}."
        remedy = "Give its `parameters`, or leave out `model`."
        raise SolvusError(error.code, cause, error.loc, remedy) from None


def _published(cited: LibraryCitation) -> Json:
    return {"library": cited, "evidence": "published"}


@lru_cache(maxsize=2048)
def named_source(name: str) -> Source | None:
    """The solubility in pure CO2 of the library's solute of this name, if it has one."""
    entry = library().meant_by(name)
    return _weighed(entry, {"name": name}) if entry else None


def _weighed(entry: Entry, given: Json) -> Source:
    """It cites the solute's printed set if it has one, and otherwise its weightiest source."""
    printed = printed_in_co2(entry)
    needed = [name for it in printed for name in find_model(it.model).solute_properties]
    solute = completed_for(CONSENSUS, given, also=needed)
    answer = answer_for(entry, solute.solute)
    cited = _citation(entry, (printed or answer.witnesses)[0])
    cited["source"] += ", and other sources" * (len(answer.witnesses) > 1)
    cited["sources"] = [cast(WeighedSource, asdict(it)) for it in answer.witnesses]
    parameters = replace(answer.parameters, solute=solute.solute)
    about: Json = _published(cited) | {"procedure": []}
    return Source(parameters, **solute.about, notices=answer.notices, about=about)


def _citation(entry: Entry, source: PublishedSet | Witness) -> LibraryCitation:
    cited = LibraryCitation(name=entry.name, source=source.source, aard_percent=source.aard_percent)
    if isinstance(source, PublishedSet):
        cited["parameters"] = dict(source.parameters)
    return cited


def _printed(entry: Entry, printed: PublishedSet, given: Json, request: ParameterSource) -> Source:
    parameters, solute = printed_set(
        entry, printed, given, components(request.cosolvent_definitions)
    )
    about = _published(_citation(entry, printed))
    return Source(parameters, **solute.about, notices=solute.notices, about=about)
