"""`/as/csv/datasets` is `/datasets?format=csv`, for clients that are generated from the document.

A generator gives an operation one type of answer, so it takes a table for JSON that is broken.
These addresses are operations of their own in the document, whose only answer is text.
"""

import re
from typing import Any

_ADDRESS = re.compile("/as/(csv|text)(/.*)", re.DOTALL)
_ROUTES = {
    **dict.fromkeys(["/co2/state", "/solubility/predict", "/diffusion/predict"], ("csv", "text")),
    **dict.fromkeys(["/datasets", "/datasets/{id}"], ("csv",)),
    **dict.fromkeys(["/parameter-sets", "/parameter-sets/{id}"], ("csv",)),
}


def plain_address(path: str, query: bytes) -> tuple[str, bytes]:
    if not (path.startswith("/as/") and (found := _ADDRESS.fullmatch(path))):
        return path, query
    return found[2], b"&".join(filter(None, [f"format={found[1]}".encode(), query]))


def with_text_addresses(paths: dict[str, Any]) -> dict[str, Any]:
    """The document's paths, each after its addresses for text."""
    found = {}
    for path, operations in paths.items():
        for chosen in _ROUTES.get(path, ()):
            found[f"/as/{chosen}{path}"] = {"get": _in_format(operations["get"], chosen)}
        found[path] = operations
    return found


def _in_format(operation: dict[str, Any], chosen: str) -> dict[str, Any]:
    parameters = [it for it in operation["parameters"] if it["name"] != "format"]
    if chosen == "text":  # It is one value, so a list of properties needs an example of one.
        one = {"example": ["density"]}
        parameters = [
            it | one if (it["name"], it["schema"]["type"]) == ("properties", "array") else it
            for it in parameters
        ]
    content = {"text/csv" if chosen == "csv" else "text/plain": {"schema": {"type": "string"}}}
    answer = {"description": f"As with `format={chosen}` in the query.", "content": content}
    return operation | {
        "operationId": f"{operation['operationId']}_as_{chosen}",
        "tags": ["Text, for generated clients"],
        "parameters": parameters,
        "responses": operation["responses"] | {"200": answer},
    }
