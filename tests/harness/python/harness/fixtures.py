"""What a conftest.py imports to give its tests a Rig."""

import pytest

from .rig import Rig


@pytest.fixture
def rig():
    with Rig() as rig:
        yield rig
        # pytest shows this only where the test has failed.
        rig.print_logs()
