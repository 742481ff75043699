"""The examples of the OpenAPI document, as arguments of httpx's `request`."""

from tests.support.contract import OPENAPI

OPERATIONS = [
    (method, path, operation)
    for path, operations in OPENAPI["paths"].items()
    for method, operation in operations.items()
]


def example_requests():
    """In the order shown, each with its operation. Later ones use what earlier ones stored."""
    for method, path, operation in OPERATIONS:
        query = {}
        for parameter in operation.get("parameters", []):
            if parameter["in"] == "path":
                (example,) = parameter["examples"].values()
                path = path.replace(f"{{{parameter['name']}}}", example["value"])
            elif "example" in parameter:
                query[parameter["name"]] = parameter["example"]
        bodies = [{}]
        if content := operation.get("requestBody", {}).get("content"):
            media_type, described = next(iter(content.items()))
            key = "json" if media_type == "application/json" else "content"
            bodies = [{key: example["value"]} for example in described["examples"].values()]
        for body in bodies:
            yield {"method": method.upper(), "url": path, "params": query, **body}, operation
