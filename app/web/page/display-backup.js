// Downloads a display's settings, and restores a backup or those of the unit that it replaced.
import { card, make, setContent, setText } from "./dom.js";
import { notice } from "./notices.js";
import { records } from "./records.js";
import { changed, isReadOnly, mayWrite, store } from "./store.js";
import { sentence, timeText } from "./words.js";

const OFFER_LASTS_MS = 7 * 24 * 3600000;

/** @type {Map<string, import("./backup-jobs.js").Desk>} By id. A job goes on while the user looks elsewhere. */
const desks = new Map();

/** @type {Record<string, string>} By id: the time of the replacement whose offer has been dealt with. */
let answered = {};
try {
  answered = JSON.parse(localStorage.getItem("offers") ?? "{}");
} catch {
  // A frame may have no storage.
}

/** @param {Happening} event */
function closeOffer({ id, time }) {
  answered[id] = time;
  changed();
  try {
    localStorage.setItem("offers", JSON.stringify(answered));
  } catch {
    // It then holds until a reload.
  }
}

/** @param {import("./display-state.js").DisplayState} state */
export function backup(state) {
  /** @type {ReturnType<typeof records<Happening>>} */
  const replacements = records();
  const desk = Object.assign(desks.get(state.id) ?? { progress: "", outcome: [] }, { state, isLeft: false });
  desks.set(state.id, desk);
  const replacement = () => replacements.items?.filter(({ to }) => to === state.details()?.serial).at(-1);
  function dismiss() {
    const event = replacement();
    if (event) closeOffer(event);
  }

  /** @param {(jobs: typeof import("./backup-jobs.js")) => Promise<unknown>} work */
  async function run(work) {
    Object.assign(desk, { progress: "Starting…", outcome: [] });
    changed();
    await import("./backup-jobs.js").then(work).catch(({ message }) => {
      desk.outcome = [notice("bad", "That did not work.", sentence(message))];
    });
    desk.progress = "";
    changed();
  }

  function restoreFile() {
    const file = chooser.files?.[0];
    chooser.value = "";
    if (file) run((jobs) => jobs.restoreFile(desk, file));
  }
  function restorePrevious() {
    element.scrollIntoView({ block: "center" });
    run(async (jobs) => (await jobs.restorePrevious(desk)) && dismiss());
  }

  const chooser = make("input", {
    type: "file",
    accept: ".json,application/json",
    hidden: true,
    change: restoreFile,
  });
  const download = make("button", { click: () => run((jobs) => jobs.download(desk)) }, "Download a backup");
  const restore = make("button", { click: () => chooser.click() }, "Restore a backup…");
  const [previous, offered] = [0, 1].map(() =>
    make("button", { click: restorePrevious }, "Take the old unit’s settings…"),
  );
  const offerText = make("span");
  const offer = notice(
    "plain",
    "This is another unit.",
    offerText,
    " ",
    offered,
    " ",
    make("button", { class: "link", click: dismiss }, "No, thanks"),
  );
  const progress = make("p", { class: "quiet" });
  const outcome = make("div", { role: "status" });
  const advice = make("small", {}, "A restore shows what differs before it writes anything.");
  const buttons = make("div", { class: "buttons" }, download, restore, previous, chooser);
  const element = card("Backup", make("div", { class: "stack" }, buttons, advice, progress, outcome));
  offer.hidden = true;

  return {
    element,
    offer,
    leave() {
      desk.isLeft = true;
      replacements.leave();
    },
    draw() {
      const { serial, status } = /** @type {Details} */ (state.details());
      replacements.follow(`history?id=${state.id}&kind=replaced&last=9`, serial);
      const event = replacement();
      // A unit that has come back, or was swapped by mistake, is no spare.
      const isSpare =
        !replacements.items?.some(({ from }) => from === serial) &&
        !store.gateway?.problems.some(
          ({ code, message }) => code === "display_moved" && message.includes(`${serial}`),
        );
      restore.hidden = advice.hidden = isReadOnly();
      previous.hidden = isReadOnly() || !event;
      offer.hidden =
        previous.hidden ||
        !isSpare ||
        answered[state.id] === event?.time ||
        Date.now() - Date.parse(`${event?.time}`) > OFFER_LASTS_MS;
      if (event)
        setText(offerText, `${event.to} took the place of ${event.from} at ${timeText(event.time)}.`);
      download.disabled = !!desk.progress;
      restore.disabled =
        previous.disabled =
        offered.disabled =
          !!desk.progress || !mayWrite() || status !== "on";
      setText(progress, desk.progress);
      setContent(outcome, desk.outcome);
    },
  };
}
