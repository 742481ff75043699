import pytest

from solvus.client import Client


@pytest.fixture(scope="module")
def client(api):
    with Client(str(api.base_url), warn=False) as client:
        yield client
