import pytest
from harness.fixtures import rig
from harness.programs import ROOT, output_of

__all__ = ["rig"]


@pytest.fixture(scope="session")
def prefix(tmp_path_factory):
    """What `cmake --install` leaves."""
    folder = tmp_path_factory.mktemp("prefix")
    output_of("cmake", "--install", ROOT / "build", "--prefix", folder)
    return folder
