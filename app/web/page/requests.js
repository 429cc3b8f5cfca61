// Hands each of the user's requests to the gateway at once, and keeps what became of it on each display. The gateway
// does all the queueing. A request's ticket lets it refuse one that comes late or out of order.
import { CallError, LONGEST_WAY_MS, handOver } from "./api.js";
import { addOutcome, end, outcomes } from "./outcomes.js";
import { changed } from "./store.js";

// The gateway takes 64 KiB in a request.
const BYTES_OF_IDS_IN_A_CALL = 60000;
// The gateway keeps results for twice as long.
const RESULTS_ARE_KEPT_MS = 60000;

/** @type {Map<string, {ticket: Ticket, waiting: Map<string, Outcome>}>} By the ticket's id, and then the display's. */
const awaited = new Map();
/** @type {Map<Ticket, Promise<void>>} */
const onTheWay = new Map();
// Events are delayed on their way here, so a ticket errs towards looking old.
let clock = { run: "", offset: 0 };

/** @param {Outcome} outcome */
function awaitResult(outcome) {
  const { ticket } = outcome;
  const request = awaited.get(ticket.id) ?? { ticket, waiting: new Map() };
  awaited.set(ticket.id, request);
  request.waiting.set(outcome.id, outcome);
}

// Those from before a reload.
for (const outcome of [...outcomes.values()].flat()) if (outcome.state === "waiting") awaitResult(outcome);

export const isAnyWaiting = () => awaited.size > 0;

/** @returns {Ticket} */
const newTicket = () => ({
  id: crypto.getRandomValues(new BigUint64Array(1))[0].toString(36),
  run: clock.run,
  made: Math.floor(performance.now() + clock.offset),
  isTaken: false,
});

/** @type {(ticket: Ticket, after?: Ticket[]) => string} */
const headerOf = ({ run, made, id }, after = []) =>
  [run, made, id, ...after.map((each) => each.id)].join(" ");

/**
 * @param {string} ticketId
 * @param {Failure} failure
 */
function endAll(ticketId, failure) {
  for (const outcome of awaited.get(ticketId)?.waiting.values() ?? []) end(outcome, failure);
  awaited.delete(ticketId);
  changed();
}

/**
 * Two connections can overtake each other. The gateway then refuses the later request, which is sent again.
 * @param {(after: Ticket[]) => Promise<void>} post
 * @param {string[]} ids
 * @param {boolean} isKey A key means something else if the one before it was lost.
 */
async function postInOrder(post, ids, isKey) {
  const earlier = [...onTheWay.keys()].filter(({ id }) =>
    ids.some((each) => awaited.get(id)?.waiting.has(each)),
  );
  const arrivals = earlier.map((ticket) => onTheWay.get(ticket));
  try {
    await post(earlier);
  } catch (error) {
    if (!(error instanceof CallError) || error.status !== 409) throw error;
    await Promise.all(arrivals);
    await post(isKey ? earlier : []);
  }
}

/** @param {Ticket} ticket */
const untilTooLate = ({ made }) =>
  new Promise((resolve) => setTimeout(resolve, made + LONGEST_WAY_MS - performance.now() - clock.offset));

/**
 * @param {Action} action
 * @param {string[]} ids
 * @param {string} route
 * @param {object} body
 */
function send(action, ids, route, body) {
  const ticket = newTicket();
  for (const id of ids) awaitResult(addOutcome(id, action, ticket));
  const arrival = postInOrder((after) => handOver(route, body, headerOf(ticket, after)), ids, !!action.isKey)
    .then(
      () => void (ticket.isTaken = true),
      async (/** @type {CallError} */ { status, message }) => {
        if (status) endAll(ticket.id, { command: null, code: "not_sent", words: message });
        // With no answer it may have arrived, or may yet. The gateway's clock will tell.
        else await untilTooLate(ticket);
      },
    )
    .finally(() => onTheWay.delete(ticket));
  onTheWay.set(ticket, arrival);
  changed();
}

/**
 * @param {string} id
 * @param {Action} action
 */
export const setOne = (id, action) => send(action, [id], `displays/${id}/set`, action.values);

/**
 * @param {string[]} ids
 * @param {Action} action
 */
export function setEach(ids, action) {
  const longest = ids.reduce((most, id) => Math.max(most, id.length), 0);
  const inAPart = Math.floor(BYTES_OF_IDS_IN_A_CALL / (longest + '"",'.length));
  for (let first = 0; first < ids.length; first += inAPart) {
    const displays = ids.slice(first, first + inAPart);
    send(action, displays, "selection/set", { displays, request: action.values });
  }
}

/**
 * The values come with the events. Where they don't, those shown are still the display's last word.
 * @param {string} id
 * @param {string[]} codes
 */
export const readAgain = (id, codes) =>
  void handOver(`displays/${id}/get`, codes, headerOf(newTicket())).catch(() => {});

/** @param {Result[]} results are those of every open page */
export function takeResults(results) {
  for (const { ticket, id, error, caveats } of results) {
    // A gateway that is too busy gives one result, with no id, for all.
    if (!id && error) endAll(ticket, error);
    const waiting = awaited.get(ticket)?.waiting;
    const outcome = waiting?.get(id);
    if (!waiting || !outcome) continue;
    outcome.caveats = caveats;
    end(outcome, error);
    waiting.delete(id);
    if (waiting.size === 0) awaited.delete(ticket);
  }
}

/**
 * It follows all results so far. So a request that is neither open nor still in time will get no more.
 * @param {Clock} news
 */
export function takeClock({ run, time, open }) {
  clock = { run, offset: time - performance.now() };
  for (const [id, { ticket }] of awaited) {
    const age = time - ticket.made;
    if (ticket.run === run && (open.includes(id) || age <= LONGEST_WAY_MS)) continue;
    const wasLost = ticket.run === run && !ticket.isTaken && age < RESULTS_ARE_KEPT_MS;
    const cause = ticket.run === run ? "the page was out of touch" : "the gateway restarted";
    endAll(id, {
      command: null,
      code: wasLost ? "not_sent" : "not_known",
      words: wasLost
        ? "it did not reach the gateway, so nothing was changed"
        : `${cause}, so it is not known whether this was done`,
    });
  }
}
