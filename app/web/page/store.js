// What the page knows of the gateway and its displays, and whether that is current. Every view is drawn from this, from
// the outcomes of requests.js, and from the address.

export const store = {
  /** @type {Gateway | null} */
  gateway: null,
  /** @type {Map<string, Row> | null} Null until the first list is whole. A row that changes is replaced. */
  rows: null,
  /** It rises each time that the list has come anew, and so may have other names, areas and groups. */
  edition: 0,
  /** False from when the events are lost or let go of, until a new list has come. */
  isCurrent: false,
  /** When the gateway was last heard while that was true. */
  currentAt: 0,
  /** @type {Loss | null} */
  loss: null,
  lacksScript: false,
  /** @type {{view: string, text: string, warnings: string[]} | null} For the view that a save has led to. */
  saved: null,
  saves: 0,
};

export const isReadOnly = () => store.gateway?.read_only !== false;
export const mayWrite = () => !store.loss && !isReadOnly();
export const mayManage = () => !!store.gateway?.manage && !isReadOnly();

/** @type {Set<(row: Row) => void>} They see each row as it comes, since only that one has the values that changed. */
export const rowWatchers = new Set();

let draw = () => {};
let frame = 0;

/** @param {() => void} drawPage */
export const drawWith = (drawPage) => void (draw = drawPage);

/** Call this after any change to the page's state. */
export function changed() {
  frame ||= requestAnimationFrame(drawNow);
}

export function drawNow() {
  cancelAnimationFrame(frame);
  frame = 0;
  draw();
}
