// What a display is, how it is reached, and what has gone wrong with it lately.
import { card, make, setContent } from "./dom.js";
import { complaintOf, groupName, timeText } from "./words.js";

/** @param {string} address */
function linkOf(address) {
  if (address.startsWith("/")) return `Serial port ${address}`;
  const [scheme, host] = address.split("://");
  if (!host) return `Network, at ${address}`;
  return `Converter in ${scheme === "telnet" ? "telnet" : "RFC 2217"} mode, at ${host}`;
}

/**
 * @param {import("./display-state.js").DisplayState} state
 * @returns {Part}
 */
export function identity(state) {
  const list = make("dl");
  return {
    element: card("About this display", list),
    draw() {
      const details = /** @type {Details} */ (state.details());
      const doubt =
        "Not confirmed as a Planar EP, so its remote keys and picture schemes are refused. If it is one, set its model in the configuration.";
      const facts = {
        Model:
          details.model ??
          (details.family ? "It gives no name." : "Not known until the display has been on."),
        Note: details.confirmed === false && doubt,
        "Serial number": details.serial,
        "Pinned to": details.expected_serial,
        Firmware: details.firmware,
        "MAC address": details.mac,
        Link: linkOf(details.address),
        "Monitor id": details.monitor_id?.toString(),
        Area: details.area,
        Groups: details.groups.map(groupName).join(", "),
        Id: details.id,
      };
      setContent(
        list,
        Object.entries(facts).flatMap(([name, text]) =>
          text ? [make("dt", {}, name), make("dd", {}, text)] : [],
        ),
      );
    },
  };
}

/**
 * @param {import("./display-state.js").DisplayState} state
 * @returns {Part}
 */
export function failures(state) {
  const list = make("ul", { class: "failures" });
  const none = make(
    "p",
    { class: "quiet" },
    "None on record. Requests from every source count, not just from this page.",
  );
  return {
    element: card("Recent failures", none, list),
    draw() {
      const recent = state.details()?.failures ?? [];
      none.hidden = recent.length > 0;
      const items = recent.map((failure) => {
        const command = state.commands().find(({ command }) => command === failure.command);
        return make(
          "li",
          {},
          make("strong", {}, command?.name ?? failure.command ?? "A request"),
          " ",
          make("time", { datetime: failure.timestamp }, timeText(failure.timestamp)),
          make("p", {}, complaintOf(failure)),
        );
      });
      setContent(list, items);
    },
  };
}
