"""What is built in: models, solutes, cosolvents, group contributions and example datasets."""

from dataclasses import asdict
from typing import Any, cast

from solvus.answers import library as answers
from solvus.answers.base import Json, fields_of, hints_of
from solvus.answers.notices import warnings_of
from solvus.data.groups import GROUP_METHODS
from solvus.data.library import library
from solvus.data.measurements import example_datasets
from solvus.domain.catalog import DEFAULT_REPORT, MODELS, PREDICT_ONLY, model_names
from solvus.domain.errors import ErrorCode, SolvusError, not_one_of
from solvus.domain.fluids.conditions import COSOLVENT_PREFIX
from solvus.domain.fluids.cosolvent_table import (
    BUILT_IN,
    SYNONYMS,
    boundary_evidence,
    density_evidence,
)
from solvus.domain.models.model import Model
from solvus.domain.notices import Notice, WarningCode, merged
from solvus.domain.solubility.bartle.isotherms import BARTLE_ISOTHERMS
from solvus.domain.solubility.bartle.tabulated import chosen_isotherms, describe_isotherm
from solvus.domain.solubility.consensus.model import CONSENSUS
from solvus.domain.solubility.library import Entry, PublishedSet
from solvus.schemas.listing import KindFilter, SoluteFilter
from solvus.schemas.solute import SoluteDescription
from solvus.units.dimensions import si_units
from solvus.workflows.datasets import example_dataset
from solvus.workflows.solutes import in_own_fields, is_same_solute, require_entry, with_all_found


def models(request: KindFilter) -> answers.ModelList:
    return answers.ModelList(
        items=[_described(MODELS[it]) for it in model_names(request.kind)],
        predict_only=[_described(it) for it in PREDICT_ONLY if request.kind in (None, it.kind)],
        default_report={kind.value: names for kind, names in DEFAULT_REPORT.items()},
    )


def _declared(answer: type, source: object) -> Any:
    """The attributes of `source` that this type of answer has as its fields."""
    return {name: getattr(source, name) for name in hints_of(answer)}


def _described(model: Model) -> answers.ModelDescription:
    fields = _declared(answers.ModelDescription, model)
    for group in ("parameters", "optional_parameters"):
        fields[group] = [_declared(answers.ModelParameter, it) for it in fields[group]]
    return answers.ModelDescription(**fields)


def solutes(request: SoluteFilter) -> answers.SoluteList:
    entries = library().containing(request.search or "")
    return answers.SoluteList(items=list(map(_summary, entries)), next=None)


def estimate_solute(request: SoluteDescription) -> answers.EstimatedSolute:
    with in_own_fields():
        given = request.document()
    found = with_all_found(given, SoluteDescription.model_fields)
    uncovered = [Notice(WarningCode.UNCOVERED_STRUCTURE, it) for it in found.gaps.values()]
    warnings = warnings_of(merged(found.notices + uncovered))
    units = si_units([*found.given, *found.added])
    return answers.EstimatedSolute(**found.about, units=units, warnings=warnings)


def solute(name: str) -> answers.Solute:
    entry = require_entry(name, ErrorCode.NOT_FOUND, ("name",))
    chosen, datasets = chosen_isotherms(entry.isotherms), example_datasets().items()
    isotherms: list[Any] = [
        {"temperature": it.temperature, "A": it.intercept, "B": it.slope, "used": it in chosen}
        | describe_isotherm(it)
        for it in entry.isotherms
    ]
    return answers.Solute(
        **fields_of(_summary(entry)),
        sources={name: it.source for name, it in entry.properties.items()}
        | {"smiles": entry.structure.source},
        curves=[_declared(answers.PublishedCurve, it) for it in entry.curves],
        isotherms=isotherms,
        parameter_sets=[_as_request(it) for it in entry.published],
        examples=[key for key, it in datasets if is_same_solute(it["solute"], entry.name)],
    )


def _summary(entry: Entry) -> answers.SoluteSummary:
    names = [CONSENSUS.name, *[BARTLE_ISOTHERMS.name] * bool(entry.isotherms)]
    names += [it.model for it in entry.published]
    return answers.SoluteSummary(
        name=entry.name,
        synonyms=list(entry.synonyms),
        formula=entry.formula,
        cas=entry.cas,
        smiles=entry.structure.smiles,
        inchikey=entry.structure.inchikey,
        properties={name: it.value for name, it in entry.properties.items()},
        units=si_units(entry.properties),
        models=list(dict.fromkeys(names)),
    )


def _as_request(published: PublishedSet) -> answers.PublishedConstants:
    """The first fields are as `POST /parameter-sets` takes them."""
    covered: Json = {name: it for name, it in published.range.items() if "cosolvent" not in name}
    if fractions := {it: published.range[COSOLVENT_PREFIX + it] for it in published.cosolvents}:
        covered["cosolvents"] = fractions
    fields = _declared(answers.PublishedConstants, published) | {"range": covered}
    return cast(answers.PublishedConstants, fields)


def _cosolvent(name: str) -> answers.Cosolvent:
    constants = asdict(BUILT_IN[name])
    del constants["has_default_kij"]
    evidence = answers.CosolventEvidence(
        density=_declared(answers.Evidence, density_evidence(name)),
        boundary_pressure=_declared(answers.Evidence, boundary_evidence(name)),
    )
    return answers.Cosolvent(
        name=name, synonyms=list(SYNONYMS[name]), **constants, evidence=evidence
    )


def cosolvents() -> answers.CosolventList:
    items = [_cosolvent(name) for name in BUILT_IN]
    return answers.CosolventList(items=items, units=si_units(fields_of(items[0])))


def groups() -> answers.GroupTables:
    tables: Json = {
        method.field: [
            {"name": name, "description": it.description, **it.contributions}
            for name, it in method.groups.items()
        ]
        for method in GROUP_METHODS
    }
    return answers.GroupTables(**tables, units=si_units(tables["fedors_groups"][0]))


def examples() -> answers.ExampleList:
    about = {name: example_dataset(name).document for name in example_datasets()}
    return answers.ExampleList(items=[answers.ExampleSummary(name=n, **about[n]) for n in about])


def example(name: str) -> answers.Example:
    if name not in example_datasets():
        detail = not_one_of("example", name, example_datasets())
        raise SolvusError(ErrorCode.NOT_FOUND, detail, ("name",))
    dataset = example_dataset(name)
    return answers.Example(solute=dataset.solute, metadata=dataset.metadata, **dataset.arrays)
