"""Networks that a test may change. Use them only within tests/harness/on-loopback-alone."""

import contextlib
import ctypes
import os
from pathlib import Path

from .programs import output_of

_CLONE_NEWNET = 0x40000000
_libc = ctypes.CDLL(None, use_errno=True)


def _check(result):
    if result != 0:
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))


@contextlib.contextmanager
def separate_network():
    """Move this thread, and the programs that it starts, to a network with nothing but loopback."""
    with Path("/proc/thread-self/ns/net").open("rb") as former:
        _check(_libc.unshare(_CLONE_NEWNET))
        try:
            output_of("ip", "link", "set", "lo", "up")
            yield
        finally:
            _check(_libc.setns(former.fileno(), _CLONE_NEWNET))


def add_empty_network(rig, prefix, *hosts):
    """Make PREFIX.0/24 a network on which nobody answers but `hosts`, which are this machine."""
    assert output_of("ip", "route", "show", "default") == "", "this is no private network"
    name = "scan" + prefix.replace(".", "")
    output_of("ip", "link", "add", name, "type", "veth", "peer", "name", f"{name}p")
    rig.callback(output_of, "ip", "link", "delete", name)
    for host in (1, *hosts):
        output_of("ip", "address", "add", f"{prefix}.{host}/24", "dev", name)
    for end in name, f"{name}p":
        output_of("ip", "link", "set", end, "up")


@contextlib.contextmanager
def packets_vanishing(*matches):
    """Drop the packets that fit any of these nftables matches. They arrive nowhere, unreported."""
    assert output_of("ip", "route", "show", "default") == "", "this is no private network"
    rules = "".join(f"{match} drop;" for match in matches)
    chain = f"chain arriving {{ type filter hook input priority 0; {rules} }}"
    output_of("nft", f"table inet cut {{ {chain}; }}")
    try:
        yield
    finally:
        output_of("nft", "delete table inet cut")


def host_cut_off(host):
    return packets_vanishing(f"ip saddr {host}", f"ip daddr {host}")


def unacknowledged_bytes(address):
    """Return what the kernel still means to deliver to HOST:PORT, from open or closed sockets."""
    sockets = output_of("ss", "-Htn", "exclude", "syn-sent", "dst", address)
    return sum(int(line.split()[2]) for line in sockets.splitlines())
