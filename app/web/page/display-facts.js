// What a display is, how it is reached, and what has gone wrong with it lately.
import { card, make, setContent } from "./dom.js";
import { complaintOf, sentence } from "./words.js";

/** @param {string} address */
function linkOf(address) {
  if (address.startsWith("/")) return `Serial port ${address}`;
  const [scheme, host] = address.split("://");
  if (!host) return `Network, at ${address}`;
  return `Converter in ${scheme === "telnet" ? "telnet" : "RFC 2217"} mode, at ${host}`;
}

/** @returns {Part} */
export function identity() {
  const list = make("dl");
  return {
    element: card("About this display", list),
    show(details) {
      const doubt =
        "Not confirmed as a Planar EP, so its remote keys and picture schemes are refused. If it is one, set its model in the configuration.";
      const facts = {
        Model:
          details.model ??
          (details.family ? "It gives no name." : "Not known until the display has been on."),
        Note: details.confirmed === false && doubt,
        "Serial number": details.serial,
        Firmware: details.firmware,
        "MAC address": details.mac,
        Link: linkOf(details.address),
        Trouble: details.status === "offline" && details.trouble && sentence(details.trouble),
        Area: details.area,
        Groups: details.groups.join(", "),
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
 * @param {Command[]} commands
 * @returns {Part}
 */
export function failures(commands) {
  const list = make("ul", { class: "failures" });
  const none = make(
    "p",
    { class: "quiet" },
    "None on record. Requests from every source count, not just from this page.",
  );
  return {
    element: card("Recent failures", none, list),
    show(details) {
      none.hidden = details.failures.length > 0;
      const items = details.failures.map((failure) => {
        const name =
          commands.find(({ command }) => command === failure.command)?.name ?? failure.command ?? "A request";
        const time = new Date(failure.timestamp).toLocaleString(undefined, {
          dateStyle: "medium",
          timeStyle: "medium",
        });
        const complaint = complaintOf({ id: details.id, ok: false, errors: [failure] });
        return make(
          "li",
          {},
          make("strong", {}, name),
          " ",
          make("time", { datetime: failure.timestamp }, time),
          make("p", {}, complaint),
        );
      });
      setContent(list, items);
    },
  };
}
