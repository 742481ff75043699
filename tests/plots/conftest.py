import httpx
import numpy as np
import pytest

from tests.plots.reading import Figure
from tests.support.contract import answer


class Service:
    """The shared service, through a client that does not hold each answer against its schema."""

    def __init__(self, client):
        self.get, self.post = client.get, client.post

    def save(self, route, body):
        return answer(self.post(route, json=body), 201)

    def plot(self, saved, **query):
        return self.get(f"/parameter-sets/{saved['id']}/plot", params=query)

    def figure(self, saved, **query):
        return Figure(self.plot(saved, **query))

    def predict(self, saved, temperature, pressure, **more):
        state = {"temperature": temperature, "pressure": pressure}
        body = {name: np.asarray(it).tolist() for name, it in state.items()} | more
        route = f"/{saved['kind']}/predict"
        return answer(self.post(route, json=body | {"parameter_set": saved["id"]}))


@pytest.fixture(scope="session")
def service(api):
    with httpx.Client(base_url=api.base_url, timeout=120, trust_env=False) as client:
        yield Service(client)


@pytest.fixture(scope="session")
def nabumetone(service):
    return service.save("/solubility/fit", {"example": "su2008_nabumetone"})
