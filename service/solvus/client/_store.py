"""The methods that keep and fetch records."""

from collections.abc import Iterator, Mapping
from typing import Any, Literal, Unpack

from solvus.client import _fields as takes
from solvus.client._answers import (
    Dataset,
    DatasetSummary,
    Import,
    ParameterSet,
    ParameterSetSummary,
)
from solvus.client._connection import AnswerT, Connection
from solvus.client._fields import DatasetReference, File, Object, SetReference
from solvus.client._writing import id_of, in_path


class StoreMethods(Connection):
    def create_dataset(
        self,
        *,
        solute: str | Object,
        data: Object,
        cosolvent_definitions: Object | None = None,
        **naming: Unpack[takes.Naming],
    ) -> Dataset:
        """Store measurements. The same ones again give the same dataset."""
        fields = {"solute": solute, "data": data, "cosolvent_definitions": cosolvent_definitions}
        return self._post(Dataset, "/datasets", {**fields, **naming})

    def import_datasets(self, file: File, **options: Unpack[takes.ImportOptions]) -> Import:
        """Store a table, workbook or ThermoML file; with `dry_run`, only read it."""
        return self._upload(Import, "/datasets/import", file, options)

    def datasets(self, **filters: Unpack[takes.Filters]) -> Iterator[DatasetSummary]:
        """All that match, newest first. Pages are fetched as they are needed."""
        return self._pages(DatasetSummary, "/datasets", filters)

    def dataset(self, reference: DatasetReference) -> Dataset:
        return Dataset(self._get(f"/datasets/{in_path(reference)}"))

    def export_dataset(
        self, reference: DatasetReference, *, format: Literal["csv", "xlsx"] = "csv"
    ) -> bytes:
        route = f"/datasets/{in_path(reference)}"
        return self.request("GET", route, query={"format": format}).content

    def delete_dataset(
        self, reference: DatasetReference, *, idempotency_key: str | None = None
    ) -> None:
        self._send("DELETE", f"/datasets/{in_path(reference)}", key=idempotency_key)

    def create_parameter_set(
        self,
        *,
        model: str,
        solute: str | Object,
        parameters: Mapping[str, float],
        **fields: Unpack[takes.ConstantsFields],
    ) -> ParameterSet:
        """Store constants from a paper, converted from the units that `basis` states."""
        constants = {"model": model, "solute": solute, "parameters": parameters}
        return self._post(ParameterSet, "/parameter-sets", {**constants, **fields})

    def import_parameter_set(
        self,
        exported: ParameterSet | Object,
        *,
        name: str | None = None,
        idempotency_key: str | None = None,
    ) -> ParameterSet:
        """Store a fit that was not saved, or one from another Solvus."""
        body = exported.raw if isinstance(exported, ParameterSet) else exported
        sent = self._send("POST", "/parameter-sets/import", body, {"name": name}, idempotency_key)
        return self._answer(ParameterSet, sent)

    def parameter_sets(self, **filters: Unpack[takes.SetFilters]) -> Iterator[ParameterSetSummary]:
        """All that match, newest first. Pages are fetched as they are needed."""
        return self._pages(ParameterSetSummary, "/parameter-sets", filters)

    def parameter_set(self, reference: SetReference, *, with_dataset: bool = False) -> ParameterSet:
        """`with_dataset` gives all that `import_parameter_set` needs to move it whole."""
        route = self._route_of_set(reference)
        return ParameterSet(self._get(route, format="export" if with_dataset else None))

    def export_parameter_set(
        self, reference: SetReference, *, format: Literal["csv", "xlsx"] = "csv"
    ) -> bytes:
        return self.request("GET", self._route_of_set(reference), query={"format": format}).content

    def delete_parameter_set(
        self, reference: SetReference, *, idempotency_key: str | None = None
    ) -> None:
        self._send("DELETE", f"/parameter-sets/{in_path(reference)}", key=idempotency_key)

    def _route_of_set(self, reference: SetReference) -> str:
        # However its slash is quoted, the name `a/plot` would be read as the figure of `a`.
        if (name := id_of(reference)).endswith("/plot"):
            reference = next(self.parameter_sets(name=name, page_size=1), f"{name}@1")
        return f"/parameter-sets/{in_path(reference)}"

    def _pages(
        self, item: type[AnswerT], route: str, filters: Mapping[str, Any]
    ) -> Iterator[AnswerT]:
        query = dict(filters)
        size, cursor = query.pop("page_size", None), None
        if "limit" in query:
            raise TypeError("The list holds all that match. Cut it with itertools.islice.")
        while True:
            page = self._get(route, **query, limit=size, cursor=cursor)
            yield from map(item, page["items"])
            if (cursor := page["next"]) is None:
                return
