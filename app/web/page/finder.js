// Says where to look for displays, and shows how the scan is going.
import { call } from "./api.js";
import { card, make, setContent, setText } from "./dom.js";
import { button, field, side, textBox, tick } from "./forms.js";
import { foundDisplays } from "./found-displays.js";
import { notice } from "./notices.js";
import { cancelScan, scan, startScan } from "./scan.js";
import { mayWrite } from "./store.js";
import { numberText, sentence } from "./words.js";

// Of the whole bar, which the first stage has.
const PORTS_SHARE = 0.4;

/** What was last asked for, and what came of it, for someone who comes back. */
const last = {
  others: "",
  ports: "",
  result: /** @type {ScanResult | null} */ (null),
  part: /** @type {Part | null} */ (null),
};

/** @param {string} text */
const itemsIn = (text) => text.replace(/\s*-\s*/g, "-").match(/[^\s,;]+/g) ?? [];

/** @returns {Promise<Part>} */
export async function finder() {
  /** @type {{networks: string[], serial_ports: string[]}} */
  const { networks, serial_ports: serialPorts } = await call("scan");
  const places = [
    ...networks.map((target) => ({ target, ...tick(`The network ${target}`, true) })),
    ...serialPorts.map((target) => ({ target, ...tick(`The serial port ${target}`, false) })),
  ];
  const others = textBox(last.others);
  const ports = textBox(last.ports, { placeholder: "23" });

  /** @param {Event} event */
  function submit(event) {
    event.preventDefault();
    if (scan.progress) return;
    Object.assign(last, { others: others.value, ports: ports.value });
    const targets = [
      ...places.flatMap(({ box, target }) => (box.checked ? target : [])),
      ...itemsIn(others.value),
    ];
    others.setCustomValidity(targets.length > 0 ? "" : "Say where to look.");
    if (others.reportValidity()) startScan({ targets, ports: itemsIn(ports.value) });
  }

  const start = make("button", { class: "primary" }, "Scan");
  const cancel = button("Cancel", cancelScan);
  const bar = make("progress", { "aria-label": "The scan’s progress" });
  const stage = make("small");
  const failure = make("div", { role: "alert" });
  const results = make("div");
  const where = make(
    "form",
    { class: "stack", submit, input: () => others.setCustomValidity("") },
    make("div", {}, ...places.map(({ element }) => element)),
    serialPorts.length > 0 &&
      make("small", {}, "Tick a serial port only if a display is on it. It may be a Zigbee stick."),
    side(
      field(
        places.length > 0 ? "Also look at" : "Look at",
        "",
        others,
        "Such as 192.168.1.0/24, 192.168.1.20-40, a host or /dev/ttyUSB0",
      ),
      field("Ports", "", ports, "For serial converters, such as 4001-4016"),
    ),
    make("div", { class: "buttons" }, start, cancel),
    bar,
    stage,
    failure,
  );

  function draw() {
    const { progress, found } = scan;
    start.disabled = !mayWrite();
    start.setAttribute("aria-disabled", `${!!progress}`);
    bar.hidden = !progress;
    // The gateway may be busy with a scan from a page that has gone.
    cancel.hidden = !progress && scan.status !== 409;
    const { done = 0, total = 1 } = progress ?? {};
    const isAsking = progress?.stage === "asking";
    const share = done / (total || 1);
    bar.value = isAsking ? PORTS_SHARE + (1 - PORTS_SHARE) * share : PORTS_SHARE * share;
    const doing = isAsking
      ? "Asking those that are open, at each monitor id…"
      : `Tried ${numberText(done)} of ${numberText(total)}…`;
    setText(
      stage,
      !progress
        ? "A scan only reads, and leaves the displays that are in use alone."
        : progress.stage
          ? doing
          : "Starting…",
    );
    setContent(
      failure,
      scan.failure ? [notice("bad", "The scan did not finish.", sentence(scan.failure))] : [],
    );
    const isNews = (found?.result ?? null) !== last.result;
    if (isNews)
      Object.assign(last, {
        result: found?.result ?? null,
        part: found && foundDisplays(found.site, found.result),
      });
    if (results.firstChild !== (last.part?.element ?? null))
      results.replaceChildren(...(last.part ? [last.part.element] : []));
    last.part?.draw();
    if (isNews) results.querySelector("h2")?.scrollIntoView({ block: "center", behavior: "smooth" });
  }
  return { element: make("div", { class: "stack" }, card("Where to look", where), results), draw };
}
