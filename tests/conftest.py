import os

import pytest
from hypothesis import settings

# As `solvus serve` does, and before numpy is loaded.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
pytest.register_assert_rewrite("tests.support")

from tests.support.postgres import Postgres  # noqa: E402
from tests.support.servers import serve_in_thread  # noqa: E402

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """The slowest go first, so that one worker is not left with them at the end."""
    slowest = ("test_install.py", "test_fuzzing.py", "test_stopping.py", "test_cli.py")
    items.sort(key=lambda item: item.path.name not in slowest)


@pytest.fixture(scope="session")
def postgres():
    server = Postgres()
    yield server
    server.close()


@pytest.fixture(scope="session")
def api(postgres):
    """One service for the tests that do not mind what others have stored."""
    with serve_in_thread(postgres.new_database()) as client:
        yield client


@pytest.fixture(params=["postgresql", "sqlite"])
def database_url(request, tmp_path):
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path}/solvus.db"
    return request.getfixturevalue("postgres").new_database()


@pytest.fixture
def empty(database_url):
    """A service with nothing stored, on each kind of database."""
    with serve_in_thread(database_url) as client:
        yield client
