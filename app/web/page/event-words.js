// Puts an event into a plain sentence.
import { sentence, valueText } from "./words.js";

/** @type {Record<string, string>} */
export const SOURCES = {
  web: "from the web page",
  mqtt: "over MQTT",
  cli: "from the command line",
  hold: "by a hold in the configuration",
  clock: "by the gateway’s clock",
  schedule: "by a schedule",
  override: "by an override or its release",
  baseline: "by its baseline",
  display: "at the display",
};

/** @type {Record<string, string>} */
const STATUS_CHANGES = {
  on: "It is on, and answers",
  warming: "It is starting up",
  standby: "It is in standby",
  asleep: "It is asleep",
  offline: "It went offline",
};

/** @param {Happening} event */
export const causeOf = ({ source, by }) => (SOURCES[source] ?? `by ${source}`) + (by ? ` (${by})` : "");

/**
 * @param {Happening} event
 * @param {Command[]} commands
 * @param {Row} [row]
 */
export function eventText(event, commands, row) {
  const { kind, from = null, to = null } = event;
  if (kind === "status") return sentence(STATUS_CHANGES[`${to}`] + (from === "offline" ? " again" : ""));
  if (kind === "replaced") return `Another unit took its place: ${to}, where ${from} was.`;
  /** @type {Partial<Command>} */
  const command = commands.find((each) => each.command === event.command) ?? { name: event.command };
  const cause = event.message?.replace(
    /(?<!")\b[A-Z][A-Z\d_]+\b/g,
    (code) => commands.find((each) => each.command === code)?.name ?? code,
  );
  if (kind === "failure")
    return sentence(
      `A request ${command.name ? `for ${command.name} ` : ""}${causeOf(event)} failed: ${cause}`,
    );
  if (event.command === "OVERRIDE" && !command.kind)
    return to === "INACTIVE"
      ? `The override ${from} ended${event.source === "override" ? "" : `, ${causeOf(event)}`}.`
      : `The override ${to} began, ${causeOf(event)}.`;
  if (event.command === "SCHEDULE" && !command.kind)
    return `Its schedule was ${to === "ON" ? "resumed" : "paused"} ${causeOf(event)}.`;
  if (event.command === "POW" && to) return `Turned ${`${to}`.toLowerCase()} ${causeOf(event)}.`;
  const [before, after] = [from, to].map((value) => valueText(command, value, row));
  return `${command.name} went from ${before} to ${after}, ${causeOf(event)}.`;
}
