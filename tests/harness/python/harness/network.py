"""Networks for a scan. Use them only within tests/harness/on-loopback-alone."""

from .programs import output_of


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
