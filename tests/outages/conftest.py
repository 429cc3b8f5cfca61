import pytest
from harness.fixtures import rig
from harness.network import separate_network

__all__ = ["rig"]


@pytest.fixture(autouse=True)
def _own_network():
    """Each test has its own firewall, name server and table of sockets."""
    with separate_network():
        yield
