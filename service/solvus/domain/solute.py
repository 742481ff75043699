"""The dissolved substance."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from solvus.domain.errors import ErrorCode, SolvusError


@dataclass(frozen=True)
class Solute:
    """`properties` are in SI by mole, under the API's names."""

    properties: Mapping[str, float] = field(default_factory=dict)

    def require(self, name: str, needed_by: str) -> float:
        if name not in self.properties:
            raise SolvusError(
                ErrorCode.MISSING_PROPERTY,
                f"{needed_by} needs the solute's {name}. Give the solute as an object: "
                f'{{"name": ..., "{name}": ...}}.',
                ("solute", name),
            )
        return self.properties[name]
