import os

import pytest
from hypothesis import HealthCheck, settings

from mosp_mvh.cli import main

os.environ["MPLBACKEND"] = "agg"

# FUZZ=20000 runs that many fresh examples of each property, in place of the fixed few.
_fuzz = int(os.environ.get("FUZZ", 0))
settings.register_profile(
    "seeded",
    max_examples=_fuzz or 150,
    derandomize=not _fuzz,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture
def write(tmp_path):
    def write(content, name="input.txt"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def cli(capsys):
    """Runs the command in this process, and returns its status, output and messages."""

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as error:
            status = error.code
        return status, *capsys.readouterr()

    return run
