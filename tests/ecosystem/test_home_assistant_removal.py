"""Displays and entities that go away leave nothing behind."""

from harness.waiting import wait_until_equal
from support.entities import wait_for_entities
from support.gateway import Gateway


def topics_of(broker, display_id):
    levels = {display_id, f"planar_{display_id}"}
    return {topic for topic in broker.retained() if levels & set(topic.split("/"))}


def test_a_removed_display_leaves_no_ghost(home_assistant, broker, gateway, create, simulate):
    removed = simulate("removed", "EP6524K")
    kept, foreign = simulate("kept", "EP6504K"), simulate("foreign", "EP6504K")
    neighbour = create(Gateway, "neighbour", broker)
    neighbour.configure(foreign.configuration())
    neighbour.start()
    gateway.configure(kept.configuration(), removed.configuration())
    gateway.start()
    entities = {
        each.id: wait_for_entities(home_assistant, each) for each in (kept, removed, foreign)
    }
    others = topics_of(broker, "kept") | topics_of(broker, "foreign")

    if home_assistant.version == (2025, 4, 4):
        # This version clears the device's topic itself for each disabled entity, and then warns
        # when it receives its own message.
        home_assistant.foreseen_complaints = ["No device components to cleanup for planar_removed"]

    gateway.stop()
    gateway.configure(kept.configuration())
    gateway.start()

    wait_until_equal(lambda: topics_of(broker, "removed"), set(), "the ghost's topics", patience=20)
    wait_until_equal(lambda: home_assistant.devices("removed"), [], "the ghost's device")
    registry = home_assistant.ask("config/entity_registry/list")
    assert [entity for entity in registry if "removed" in entity["entity_id"]] == []
    assert [topic for topic in others if "" in broker.published(topic)] == []
    for display_id in ("kept", "foreign"):
        assert home_assistant.entities(display_id).keys() == entities[display_id].keys()
        home_assistant.wait_for_state(f"switch.planar_{display_id}_power", "on")


def test_a_changed_model_loses_the_entities_it_lacks(home_assistant, gateway, simulate):
    display = simulate("lobby", "EP6524K")
    gateway.configure(display.configuration())
    gateway.start()
    before = wait_for_entities(home_assistant, display)
    home_assistant.enable(before.values())
    home_assistant.wait_for_state("select.planar_lobby_gamut", display.value("GMT"))

    display.kill()
    display.model = "EP6504K"
    display.start()

    after = wait_for_entities(home_assistant, display)
    assert after["vol"]["id"] == before["vol"]["id"]
    # The menu's timeout is a choice in one family and a number in the other.
    assert after["oso"]["entity_id"] == "number.planar_lobby_menu_timeout"
    registry = home_assistant.ask("config/entity_registry/list")
    others = [entity for entity in registry if "gateway_main" not in entity["entity_id"]]
    assert len(others) == len(after)
    wait_until_equal(
        lambda: home_assistant.attributes("select.planar_lobby_input").get("options"),
        list(display.commands["MIN"]["values"]),
        "the new model's inputs",
    )
    # The old model's entity would have rejected this, which is above its range.
    home_assistant.wait_for_state("number.planar_lobby_sharpness", display.value("SHA"))
