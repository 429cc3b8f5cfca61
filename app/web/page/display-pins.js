// The part of the display editor that pins displays to their serial numbers, and accepts a replacement.
import { call, fetchDetails } from "./api.js";
import { onceTouched } from "./display-keys.js";
import { make } from "./dom.js";
import { choice, field, mistake } from "./forms.js";
import { notice } from "./notices.js";

/** @param {Keys} keys */
async function pinOfOne({ id, expected_serial: pinned = "" }) {
  // One that is disabled has no details.
  const details = await fetchDetails(id, false).catch(() => null);
  const { serial, wrong_serial: stranger } = details ?? {};
  /** @type {[string, string][]} */
  const options = [["", "No: serve whichever unit answers"]];
  if (pinned) options.push([`${pinned}`, `Yes, to ${pinned}`]);
  else if (serial) options.push([serial, `Yes, to ${serial}`]);
  if (stranger) options.push([stranger, `Accept the replacement, ${stranger}`]);
  const select = choice(options, `${pinned}`);
  const hint =
    options.length > 1
      ? "While another unit answers, nothing is written to it."
      : "It can be pinned once it has been on, and has given its serial number.";
  const warning =
    stranger &&
    notice(
      "warning",
      "Another unit answers.",
      `${stranger} is there, in place of ${pinned}. If that is meant, accept it here.`,
    );
  return onceTouched(
    make("div", {}, warning, field("Pinned to its serial number", "expected_serial", select, hint)),
    () => ({
      expected_serial: select.value,
    }),
  );
}

async function pinsOfMany() {
  /** @type {ReportRow[]} */
  const report = await call("report?from=1s").catch(() => []);
  const serials = new Map(report.map(({ id, serial }) => [id, serial]));
  const select = choice([
    ["", "Leave each as it is"],
    ["pin", "Pin each to its own"],
    ["free", "Pin none"],
  ]);
  const hint = "While another unit answers in a pinned one’s place, nothing is written to it.";
  return onceTouched(
    field("Serial numbers", "expected_serial", select, hint),
    ({ id, name, expected_serial: pinned }) => {
      if (select.value !== "pin") return select.value ? { expected_serial: null } : {};
      const serial = pinned ?? serials.get(id);
      if (!serial) throw mistake("expected_serial", `${name ?? id} has not given its serial number yet`);
      return { expected_serial: serial };
    },
  );
}

/** @param {Keys[]} displays */
export const pins = (displays) => (displays.length === 1 ? pinOfOne(displays[0]) : pinsOfMany());
