// A display's address, with a test of it before it is saved.
import { make } from "./dom.js";
import { choice, field, side, textBox } from "./forms.js";
import { adviceList, placeText, unitText } from "./new-display.js";
import { notice } from "./notices.js";
import { post } from "./site.js";

const BAUD_RATES = ["19200", "9600", "38400", "115200"];

/** @param {Keys} keys */
export const addressOf = ({ address = "", port }) =>
  port && !/:\d+$/.test(address) ? `${address}:${port}` : `${address}`;

/** @param {Keys} keys */
export function connectionFields(keys) {
  const address = textBox(addressOf(keys), { autocapitalize: "off" });
  const monitorId = textBox(keys.monitor_id ?? "", { inputmode: "numeric" });
  const rates = BAUD_RATES.map((rate) => /** @type {[string, string]} */ ([rate, rate]));
  const baud = choice([["", "Find it"], ...rates], `${keys.baud ?? ""}`);
  const verdict = make("div", { role: "status" });
  const read = () => ({
    address: address.value.trim(),
    port: null,
    monitor_id: monitorId.value.trim() || null,
    baud: baud.value || null,
  });

  /**
   * What a test has filled in holds for that address alone.
   * @param {HTMLInputElement | HTMLSelectElement} control
   * @param {number | undefined} value
   */
  function fillIn(control, value) {
    if (control.value || value === undefined) return;
    control.value = `${value}`;
    address.addEventListener("input", () => control.value === `${value}` && (control.value = ""), {
      once: true,
    });
  }

  /** @param {Found} found What it took to reach it is filled in. */
  function take(found) {
    address.value = found.address;
    const mayShare = !monitorId.value && (!!found.baud || (found.monitor_id ?? 0) > 1);
    fillIn(baud, found.baud);
    if (mayShare) fillIn(monitorId, found.monitor_id);
    const twin = found.same_serial_as ? ` That is the serial number of ${found.same_serial_as}.` : "";
    verdict.append(
      notice("on", "It answers.", `${unitText(found)}, at ${placeText(found)}.${twin}`),
      adviceList([
        ...found.advice,
        ...(mayShare ? ["If others share its line, Find lists them all, until one of them is added."] : []),
      ]) || "",
    );
  }

  async function test() {
    verdict.replaceChildren();
    const asked = JSON.stringify(read());
    const answer = await post("probe", read());
    if (asked !== JSON.stringify(read())) return;
    if (answer.found) take(answer);
    else
      verdict.append(
        notice("bad", "No display answers.", answer.finding),
        adviceList(answer.likely_causes) || "",
      );
    verdict.scrollIntoView({ block: "center" });
  }

  const element = make(
    "div",
    { class: "stack", input: () => verdict.replaceChildren() },
    field("Address", "address", address, "Such as 192.168.1.21, converter.local:4001 or /dev/ttyUSB0"),
    side(
      field("Monitor id", "monitor_id", monitorId, "For displays that share a line"),
      field("Baud rate", "baud", baud, "For a serial port"),
    ),
    verdict,
  );
  return { element, address, read, test };
}

/** @type {(editor: {run: (work: () => Promise<unknown>, doing: string, failure: string) => unknown}, test: () => Promise<unknown>) => unknown} */
export const runTest = (editor, test) => editor.run(test, "Testing, for up to 20 s…", "It was not tested.");
