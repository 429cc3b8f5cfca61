// What became of this tab's requests on each display. A failure stays until the user dismisses it or sets the same
// thing again, and outlasts a reload.
import { changed, rowWatchers, store } from "./store.js";
import { complaintOf, powerOf, timeText } from "./words.js";

const STORAGE_KEY = `planar2mqtt outcomes 1 ${location.pathname}`;
const MOST_FOR_A_DISPLAY = 50;
/** @type {(Status | null)[]} */
const FROM_GONE_TO_READY = [null, "offline", "asleep", "standby", "warming", "on"];

/** @type {Map<string, Outcome[]>} By display, the oldest first. */
export const outcomes = new Map();

// A browser may refuse storage, as in a frame. A reload then forgets the outcomes, and the requests still run.
try {
  for (const [id, list] of JSON.parse(sessionStorage.getItem(STORAGE_KEY) ?? "[]")) outcomes.set(id, list);
  sessionStorage.removeItem(STORAGE_KEY);
} catch {
  outcomes.clear();
}
addEventListener("pagehide", () => {
  try {
    sessionStorage.setItem(STORAGE_KEY, JSON.stringify([...outcomes]));
  } catch {
    // As above.
  }
});

/** @type {(later: Action, earlier: Action) => boolean} */
const replaces = (later, { values, isKey }) =>
  !isKey && Object.keys(values).every((code) => code in later.values);

/** @param {string} id */
export const outcomesOf = (id) => outcomes.get(id) ?? [];

/**
 * @param {string} id
 * @param {(outcome: Outcome) => boolean} isUnwanted is asked of those that have ended
 */
export function dismiss(id, isUnwanted) {
  const kept = outcomesOf(id).filter((outcome) => outcome.state === "waiting" || !isUnwanted(outcome));
  if (kept.length > 0) outcomes.set(id, kept);
  else outcomes.delete(id);
  changed();
}

/**
 * @param {string} id
 * @param {Action} action
 * @param {Ticket} ticket
 */
export function addOutcome(id, action, ticket) {
  const tooOld = outcomesOf(id).slice(0, -MOST_FOR_A_DISPLAY);
  dismiss(id, (each) => each.state === "done" || replaces(action, each.action) || tooOld.includes(each));
  /** @type {Outcome} */
  const outcome = { id, action, ticket, state: "waiting", at: Date.now(), status: null, isPast: false };
  outcomes.set(id, [...outcomesOf(id), outcome]);
  return outcome;
}

/**
 * @param {Outcome} outcome
 * @param {Failure} [failure]
 */
export function end(outcome, failure) {
  const status = store.rows?.get(outcome.id)?.status ?? null;
  const wasOff = outcome.action.values.POW === "OFF" && failure?.code === "offline" && status === "asleep";
  Object.assign(outcome, { state: failure && !wasOff ? "failed" : "done", failure, at: Date.now(), status });
  // The user's own later click has the last word. If another's request took its place, that is news.
  const all = outcomesOf(outcome.id);
  if (all.slice(all.indexOf(outcome) + 1).some((later) => replaces(later.action, outcome.action)))
    dismiss(outcome.id, (each) => each === outcome);
}

// An outcome is past once the display has returned, or has another value than the outcome left it with.
rowWatchers.add((row) => {
  for (const outcome of outcomes.get(row.id) ?? []) {
    if (outcome.state === "waiting") continue;
    const isAsAsked = Object.entries(outcome.action.values).flatMap(([code, value]) =>
      code in row.values ? [value === String(code === "POW" ? powerOf(row) : row.values[code])] : [],
    );
    const hasReturned = FROM_GONE_TO_READY.indexOf(row.status) > FROM_GONE_TO_READY.indexOf(outcome.status);
    const isSingle = Object.keys(outcome.action.values).length === 1;
    outcome.isPast ||=
      outcome.state === "failed"
        ? hasReturned || (isSingle && isAsAsked.includes(true))
        : isAsAsked.includes(false);
    outcome.status = row.status;
  }
});

/**
 * How an outcome reads just now. `kind` is a class for the styles.
 * @param {Outcome} outcome
 * @returns {{kind: "waiting" | "done" | "failed" | "past", text: string}}
 */
export function describe({ action: { title }, state, failure, caveats, at, isPast }) {
  if (state === "waiting") {
    const doubt = `${title}: the gateway was lost, so it is not known yet whether this was done.`;
    return { kind: "waiting", text: store.loss ? doubt : `${title}…` };
  }
  const verdict =
    state === "done"
      ? failure
        ? "already off"
        : "done"
      : failure?.code === "not_known"
        ? "in doubt"
        : "failed";
  const cause = state === "failed" && failure ? ` ${complaintOf(failure)}` : "";
  const text = `${title}: ${verdict} at ${timeText(at)}.${cause}${caveats ? ` ${caveats}` : ""}`;
  return isPast ? { kind: "past", text: `Earlier: ${text}` } : { kind: state, text };
}
