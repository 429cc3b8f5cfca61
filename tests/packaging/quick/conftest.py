import subprocess

import pytest
from support import PATIENCE, ROOT, output_of


@pytest.fixture
def start():
    """Starts programs, and ends those that outlive the test."""
    processes = []

    def start_one(*command, **options):
        processes.append(subprocess.Popen(command, text=True, **options))
        return processes[-1]

    yield start_one
    for process in reversed(processes):
        process.terminate()
        process.communicate(timeout=PATIENCE)


@pytest.fixture(scope="session")
def prefix(tmp_path_factory):
    """What `cmake --install` leaves."""
    folder = tmp_path_factory.mktemp("prefix")
    output_of("cmake", "--install", ROOT / "build", "--prefix", folder)
    return folder
