"""Requests that store something: a dataset, a fit, or constants from a paper."""

from typing import Annotated, Self

from pydantic import Field, StrictBool, model_validator

from solvus.api.schemas.base import FieldError, Name, Reference, Schema, Text, choice, invalid
from solvus.api.schemas.constants import PaperBasis, PaperRange
from solvus.api.schemas.data import Data, Solvents
from solvus.api.schemas.metadata import Metadata
from solvus.api.schemas.quantities import ParameterValues
from solvus.api.schemas.solute import SoluteField
from solvus.domain.errors import ErrorCode
from solvus.domain.fitting.regression import Objective
from solvus.domain.fluids.conditions import PropertySource

PropertySourceField = Annotated[PropertySource, *choice("property_source", *PropertySource)]
_Name = Annotated[
    Name | None, Field(description="Saving under a name that exists makes its next version.")
]
_Metadata = Annotated[
    Metadata | None, Field(description="Your own notes, such as a sample number. Lists search it.")
]


class DatasetRequest(Schema):
    solute: SoluteField
    data: Data
    name: _Name = None
    metadata: _Metadata = None


class FitRequest(Schema):
    model: Text = Field(description="A name from `GET /models`.")
    solute: SoluteField | None = Field(
        None, description="Needed with `data`. With `dataset`, it adds to that dataset's solute."
    )
    data: Data | None = None
    dataset: Reference | None = Field(None, description="An id, a name, or name@version.")
    objective: Annotated[Objective, *choice("objective", *Objective)] = Objective.AARD
    fixed: ParameterValues | None = Field(None, description="Parameters to hold at given values.")
    property_source: PropertySourceField | None = Field(
        None, description="Where the solvent's density and viscosity come from."
    )
    name: _Name = None
    metadata: _Metadata = None
    save: StrictBool = True

    @model_validator(mode="after")
    def _has_one_source_of_data(self) -> Self:
        if self.data is not None and self.dataset is not None:
            raise invalid("Give `data` or `dataset`, not both.", "dataset")
        if self.data is None and self.dataset is None:
            detail = "Give the measurements as `data`, or name a stored `dataset`."
            raise FieldError(ErrorCode.MISSING_FIELD, detail, "data")
        if self.data is not None and self.solute is None:
            raise FieldError(ErrorCode.MISSING_FIELD, "Name the solute of these data.", "solute")
        return self


class ConstantsRequest(Schema):
    model: Text = Field(description="A name from `GET /models`.")
    solute: SoluteField
    parameters: ParameterValues = Field(description="As printed, with every digit.")
    basis: PaperBasis | None = None
    range: PaperRange | None = None
    solvent: Solvents | None = Field(
        None, description="For diffusion: the solvents that they hold for. The default is co2."
    )
    property_source: PropertySourceField = PropertySource.REFERENCE
    name: _Name = None
    metadata: _Metadata = None
