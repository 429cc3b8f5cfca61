"""A display's network drops every packet, and comes back."""

import contextlib
import signal

import pytest
from converter import Converter
from harness.network import host_cut_off, packets_vanishing, unacknowledged_bytes
from harness.ports import HOST
from harness.programs import output_of
from harness.rig import MODEL
from harness.waiting import PATIENCE, wait_for
from outage_site import Site

FAR_HOST = "127.0.0.2"
FAR_ADDRESS = f"{FAR_HOST}:4001"


def start(rig, address, timeout="1500ms"):
    site = Site(rig)
    site.configure({"lobby": address}, defaults={"poll": "10m", "timeout": timeout})
    site.start()
    site.await_control()
    return site


@contextlib.contextmanager
def write_timed_out(site, command, value):
    """The block runs while the network is still cut."""
    for _ in range(5):
        assert site.user.ask("lobby/get")["values"]
        # A reply that is sent again after the cut would show its sender that we have gone.
        wait_for(lambda: unacknowledged_bytes(HOST) == 0, "the last reply to be acknowledged")
        with host_cut_off(FAR_HOST):
            # Where a poll meets the cut first, the write may never be sent.
            if site.user.ask(f"lobby/set/{command}", value)["errors"][0]["code"] == "timeout":
                yield
                return
        site.await_control()
    pytest.fail("the write was never sent")


def test_power_off_that_timed_out_does_not_follow_a_later_power_on(rig):
    rig.display("--model", MODEL, address=FAR_ADDRESS)
    site = start(rig, FAR_ADDRESS)
    with write_timed_out(site, "POW", "OFF"):
        assert unacknowledged_bytes(FAR_ADDRESS) == 0
    site.await_control()
    assert site.user.ask("lobby/get/POW")["values"] == {"POW": "ON"}


@pytest.mark.parametrize("scheme", ["", "telnet://"])
def test_a_key_is_taken_back_by_the_time_of_its_result(rig, scheme):
    rig.display("--model", MODEL, address=FAR_ADDRESS)
    site = start(rig, scheme + FAR_ADDRESS)
    with write_timed_out(site, "RCU", "MENU"):
        assert unacknowledged_bytes(FAR_ADDRESS) == 0
    site.await_control()


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGKILL], ids=lambda each: each.name)
def test_a_gateway_that_ends_leaves_the_kernel_nothing_to_deliver(rig, ending):
    rig.display("--model", MODEL, address=FAR_ADDRESS)
    site = start(rig, FAR_ADDRESS, timeout="1m")
    with host_cut_off(FAR_HOST):
        site.user.publish("planar/lobby/set/POW", "OFF")
        wait_for(lambda: unacknowledged_bytes(FAR_ADDRESS) > 0, "a frame")
        site.gateway.send_signal(ending)
        site.gateway.wait(PATIENCE)
        assert unacknowledged_bytes(FAR_ADDRESS) == 0


@pytest.mark.parametrize("refuses", [True, False], ids=["refusing", "hanging up"])
def test_a_converter_that_takes_one_connection_drops_the_one_that_was_given_up(rig, refuses):
    _, display = rig.display("--model", MODEL)
    converter = Converter(rig, FAR_HOST, display, refuses)
    site = start(rig, converter.address)
    with write_timed_out(site, "POW", "OFF"):
        site.await_lobby("offline")
    site.await_control()
    assert site.user.ask("lobby/get/POW")["values"] == {"POW": "ON"}


def test_a_firewall_that_goes_on_dropping_the_old_connection_keeps_no_new_one_out(rig):
    rig.display("--model", MODEL, address=FAR_ADDRESS)
    site = start(rig, FAR_ADDRESS)
    ours = output_of("ss", "-Htn", "state", "established", "dst", FAR_ADDRESS).split()[2]
    with packets_vanishing(f"ip daddr {FAR_HOST} tcp sport {ours.removeprefix(f'{HOST}:')}"):
        site.user.ask("lobby/set/RCU", "MENU")
        site.await_control()
