from harness.fixtures import rig

__all__ = ["rig"]
