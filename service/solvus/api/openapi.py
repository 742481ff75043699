"""Print the OpenAPI document; `make openapi` commits it."""

import json

from solvus.api.app import create_app

if __name__ == "__main__":
    print(json.dumps(create_app().openapi(), indent=2))
