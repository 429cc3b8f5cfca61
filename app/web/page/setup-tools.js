// What would otherwise take a terminal: the export, Home Assistant's YAML, and `doctor`.
import { open } from "./api.js";
import { card, make } from "./dom.js";
import { button } from "./forms.js";
import { notice } from "./notices.js";
import { save } from "./sheets.js";
import { post } from "./site.js";
import { isReadOnly, store } from "./store.js";
import { capitalised, sentence } from "./words.js";

/**
 * A card whose buttons each show something, in place of the last.
 * @param {string} title
 * @param {string} text
 * @param {Record<string, () => Promise<Node[]>>} actions By the button's label.
 */
function tool(title, text, actions) {
  const result = make("div", { class: "stack" });
  const state = make("div", { role: "status" });
  let running = "";
  const buttons = Object.entries(actions).map(([label, action]) =>
    button(label, async () => {
      if (running === label) return;
      running = label;
      result.replaceChildren();
      state.replaceChildren(make("small", {}, "Working…"));
      const nodes = await action().catch(({ message }) => [
        notice("bad", "That did not work.", sentence(message)),
      ]);
      if (running !== label) return;
      running = "";
      state.replaceChildren();
      result.replaceChildren(...nodes);
    }),
  );
  return card(
    title,
    make(
      "div",
      { class: "stack" },
      make("p", {}, text),
      make("div", { class: "buttons" }, ...buttons),
      state,
      result,
    ),
  );
}

/**
 * @param {string} route
 * @param {string} file
 * @param {string} advice
 */
async function yaml(route, file, advice) {
  const text = await (await open(route)).text();
  const box = make("textarea", { readonly: true, rows: 12, wrap: "off", "aria-label": file }, text);
  const copied = make("span", { class: "quiet", role: "status" });
  // The newer way to copy needs HTTPS, which many a Home Assistant lacks.
  function copy() {
    box.select();
    copied.textContent = document.execCommand("copy") ? "Copied" : "Press Ctrl+C to copy it";
  }
  return [
    make("small", {}, advice),
    box,
    make(
      "div",
      { class: "buttons" },
      button("Copy", copy),
      button("Download", () => save(file, text)),
      copied,
    ),
  ];
}

async function doctor() {
  /** @type {{check: string, ok: boolean, detail: string}[]} */
  const checks = await post("doctor", {});
  const items = checks.map(({ check, ok, detail }) =>
    make(
      "li",
      {},
      make("span", { class: `badge ${ok ? "on" : "bad"}` }, ok ? "OK" : "Failed"),
      ` ${capitalised(check)}`,
      make("small", {}, sentence(detail)),
    ),
  );
  return [make("ul", { class: "items" }, ...items)];
}

export function setupTools() {
  const hasBroker = !!store.gateway?.broker;
  return [
    hasBroker &&
      tool(
        "Home Assistant",
        "Displays appear there by themselves. A dashboard with remote controls takes these two pieces of YAML.",
        {
          "Media players": () =>
            yaml(
              "homeassistant?only=media-players",
              "media-players.yaml",
              "Add this to Home Assistant’s configuration.yaml, and restart it.",
            ),
          Dashboard: () =>
            yaml(
              "homeassistant?only=dashboard",
              "dashboard.yaml",
              "Make a new dashboard, and paste this into its raw configuration editor.",
            ),
        },
      ),
    hasBroker &&
      !isReadOnly() &&
      tool("Broker", "This tries the broker as the gateway uses it, for up to 20 s.", {
        "Check the broker": doctor,
      }),
    tool("Export", "All that was added here, as a configuration file.", {
      "Show as YAML": () =>
        yaml(
          "site/export",
          "planar2mqtt.yaml",
          "Once the gateway’s own file has these, they are locked, and you can remove the page’s copies here.",
        ),
    }),
  ];
}
