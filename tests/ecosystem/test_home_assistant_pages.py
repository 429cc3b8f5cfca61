"""The dashboard and the device's page in a browser. The manual's picture is this dashboard.png."""

from harness.waiting import wait_for, wait_until_equal
from support.browser import Browser
from support.entities import wait_for_entities

KEY_UP = 'find("hui-button-card")[3]'


def test_the_pages_show_every_card_and_work(home_assistant, gateway, simulate, create):
    lobby, boardroom = simulate("lobby", "EP6524K"), simulate("boardroom", "EP6504K")
    gateway.configure(
        lobby.configuration(name="Lobby", input_names={"HDMI1": "Signage"}, groups=["floor"]),
        boardroom.configuration(
            name="Boardroom", input_names={"HDMI1": "Laptop"}, groups=["floor"]
        ),
        groups={"floor": {"name": "Ground floor"}},
    )
    gateway.start()
    for display in lobby, boardroom:
        wait_for_entities(home_assistant, display)
    dashboard = home_assistant.install_printed_yaml(gateway.home_assistant_yaml())
    home_assistant.wait_for_state("media_player.planar_boardroom", "on")
    home_assistant.wait_for_state("media_player.planar_floor", "on")
    home_assistant.ask("lovelace/dashboards/create", url_path="planar-displays", title="Displays")
    home_assistant.ask("lovelace/config/save", url_path="planar-displays", config=dashboard)
    # Home Assistant tries to fetch logos for its pages, and complains that there is no network.
    home_assistant.foreseen_complaints = ["add_multicast_member"]
    browser = create(Browser, "browser", home_assistant)
    browser.start("owner")

    browser.open("planar-displays", 1400, 670)
    wait_until_equal(lambda: len(browser.texts("hui-button-card")), 20, "the keys")
    wait_until_equal(lambda: len(browser.texts("ha-control-slider")), 3, "the volume sliders")
    wait_until_equal(lambda: len(browser.texts("hui-entity-badge")), 3, "the gateway's badges")
    assert browser.texts("hui-error-card, hui-error-badge, hui-warning") == []
    browser.save_screenshot("dashboard.png")
    browser.click(KEY_UP)
    pressed = [lobby.commands["RCU"]["values"]["UP"]]
    wait_until_equal(lambda: lobby.writes("RCU"), pressed, "the key")

    browser.open(f"config/devices/device/{home_assistant.devices('lobby')[0]['id']}", 1300, 900)
    wait_for(lambda: len(browser.texts("hui-generic-entity-row")) == 18, "the enabled entities")
    assert browser.texts("hui-error-card, hui-warning") == []
    browser.save_screenshot("device.png")
