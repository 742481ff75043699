import numpy as np
import pytest

from tests.plots.reading import Figure
from tests.support.contract import answer


class Service:
    """The requests that these tests repeat."""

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
    return Service(api)


@pytest.fixture(scope="session")
def nabumetone(service):
    return service.save("/solubility/fit", {"example": "su2008_nabumetone"})
