"""Runs in Home Assistant's own Python, and starts it on the configuration in the current folder.

Unlike `hass`, it leaves out the integrations that load by default, never reloads one unasked,
writes every state from the very first to states.jsonl, and saves access tokens to tokens.json.
"""

import asyncio
import copy
import json
from datetime import timedelta
from pathlib import Path

from homeassistant import bootstrap, config_entries, const, core, runner

load_configuration = bootstrap.async_from_config_dict


async def load_configuration_and_record_states(configuration, hass):
    journal = await hass.async_add_executor_job(Path("states.jsonl").open, "a", 1)

    @core.callback
    def record(event):
        if state := event.data["new_state"]:
            print(json.dumps([state.entity_id, state.state]), file=journal)

    hass.bus.async_listen("state_changed", record)
    return await load_configuration(configuration, hass)


def mend_race_in_validation():
    """Home Assistant 2025.4.4 imports each MQTT platform on a second thread, and that empties, for
    a moment, validators which all platforms share. An entity that is checked just then is lost with
    a KeyError, whoever announced it. So each schema gets copies of them to fill."""
    # Imported here, since later versions of Home Assistant put another library in its place.
    from voluptuous import All

    compile_in_place = All.__voluptuous_compile__
    All.__voluptuous_compile__ = lambda self, schema: compile_in_place(copy.copy(self), schema)


async def create_user(hass, name, group):
    user = await hass.auth.async_create_user(name, group_ids=[group])
    token = await hass.auth.async_create_refresh_token(
        user, "http://127.0.0.1/", access_token_expiration=timedelta(days=1)
    )
    return hass.auth.async_create_access_token(token)


async def main():
    # The defaults bring analytics, voice and video, which need the internet and many more packages.
    bootstrap.DEFAULT_INTEGRATIONS = {"frontend"}
    # Enabling an entity would reload MQTT 30 s later, in the middle of whatever a test does then.
    config_entries.RELOAD_AFTER_UPDATE_DELAY = timedelta(days=1).total_seconds()
    bootstrap.async_from_config_dict = load_configuration_and_record_states
    if const.__version__ == "2025.4.4":
        mend_race_in_validation()
    tokens = Path("tokens.json")
    first_start = not tokens.exists()
    hass = await bootstrap.async_setup_hass(runner.RuntimeConfig(str(Path.cwd()), skip_pip=True))
    if first_start:
        users = {
            "owner": await create_user(hass, "Owner", "system-admin"),
            "guest": await create_user(hass, "Guest", "system-users"),
        }
        await hass.async_add_executor_job(tokens.write_text, json.dumps(users))
    await hass.async_run()


if __name__ == "__main__":
    asyncio.run(main())
