import shlex
import tempfile

import pytest
from typer.testing import CliRunner

from solvus.cli import app
from solvus.data.measurements import example_datasets


@pytest.fixture
def solvus(tmp_path, monkeypatch):
    """Runs a command line in this process, in a folder with `nabumetone.csv` and no store."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SOLVUS_DATABASE_URL", f"sqlite:///{tmp_path}/store/solvus.db")
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    data = example_datasets()["su2008_nabumetone"]["data"]
    columns = (data["temperature"], data["pressure"]["value"], data["mole_fraction"])
    rows = ["T (K),P (MPa),y", *(",".join(map(str, it)) for it in zip(*columns, strict=True))]
    (tmp_path / "nabumetone.csv").write_text("\n".join(rows))

    def run(line, status=0, charset="utf-8", **options):
        arguments = shlex.split(line)
        result = CliRunner(charset).invoke(app, arguments, catch_exceptions=False, **options)
        assert result.exit_code == status, result.output
        assert not any(scratch.iterdir())
        return result

    return run
