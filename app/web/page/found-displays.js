// What a scan has found: the new displays, to tick, identify, name and add; and those that have moved or are silent.
import { card, emptyState, make, setText } from "./dom.js";
import { button, form, mistake, saveButton, side, tick } from "./forms.js";
import { adviceList, belonging, connectionOf, nameAndId, placeText, unitText } from "./new-display.js";
import { editOf, fetchSite, idFrom, post, saveAndGo, takenIds } from "./site.js";
import { changed, mayWrite, store } from "./store.js";
import { displays, sentence } from "./words.js";

/** @param {string | null} id */
const linkTo = (id) => make("a", { href: `#/displays/${id}` }, store.rows?.get(`${id}`)?.name ?? `${id}`);

/** @param {...(Node | string | false)} children */
const item = (...children) => make("li", {}, ...children);

/** @type {(title: string, items: Node[]) => HTMLElement | false} */
const listCard = (title, items) => items.length > 0 && card(title, make("ul", { class: "items" }, ...items));

/** @type {Map<string, string>} They outlast a second scan, which may be for one display that was missed. */
const typedNames = new Map();

// One at a time, since displays may share a line, and two boxes at once tell nothing.
let isIdentifying = false;

/**
 * @param {Found} found
 * @param {() => Set<string>} taken
 */
function newDisplay(found, taken) {
  const { box, element: title } = tick(make("strong", {}, unitText(found)), !found.same_serial_as);
  const naming = nameAndId(taken, idFrom(found.model ?? "", new Set(), "display"));
  const outcome = make("small", { role: "status" });
  async function identify() {
    if (isIdentifying) return;
    isIdentifying = true;
    outcome.textContent = "Asking it…";
    changed();
    outcome.textContent = await post("identify", {
      ...connectionOf(found),
      expected_serial: found.serial,
    }).then(
      () => "Its INFO key was pressed: look for a box on a screen.",
      ({ message }) => `It was not identified. ${sentence(message)}`,
    );
    isIdentifying = false;
    changed();
  }
  const identifyButton = button("Identify", identify);
  const twin =
    found.same_serial_as &&
    `It has the serial number of ${found.same_serial_as}, and may be that display by another way.`;
  const element = item(
    make("div", { class: "heading", "data-field": "address" }, title, identifyButton),
    make("small", {}, placeText(found)),
    outcome,
    side(...naming.fields),
    adviceList([...(twin ? [twin] : []), ...found.advice]),
  );
  const key = `${placeText(found)} ${found.serial}`;
  naming.name.value = typedNames.get(key) ?? "";
  naming.name.addEventListener("input", () => {
    typedNames.set(key, naming.name.value);
    box.checked = true;
  });
  return { found, box, element, identifyButton, ...naming };
}

/**
 * @param {Site} site
 * @param {Found[]} all
 */
function additions(site, all) {
  const taken = takenIds(site);
  /** @type {ReturnType<typeof newDisplay>[]} */
  let rows = [];
  for (const found of all) {
    const row = newDisplay(
      found,
      () => new Set([...taken, ...rows.flatMap((each) => (each.found === found ? [] : each.id.value))]),
    );
    row.follow();
    rows.push(row);
  }
  const shared = belonging(site);
  const every = tick("All of them", true);
  every.box.addEventListener("input", () => rows.forEach(({ box }) => (box.checked = every.box.checked)));
  const ticked = () => rows.filter(({ box }) => box.checked);

  async function add() {
    const chosen = ticked();
    if (chosen.length === 0) throw mistake("none", "tick the displays to add");
    for (const { element, id, box } of rows)
      element.dataset.entry = box.checked ? `displays/${id.value}` : "";
    const keys = chosen.map(({ found, id, name }) => ({
      id: id.value,
      name: name.value.trim(),
      ...connectionOf(found),
    }));
    await saveAndGo(shared.additions(await fetchSite(), keys), "", `Added ${displays(chosen.length)}.`);
    for (const { element, id } of chosen) {
      element.remove();
      taken.add(id.value);
    }
    rows = rows.filter((row) => !chosen.includes(row));
  }

  const save = saveButton();
  const list = make("ul", { class: "items" }, ...rows.map(({ element }) => element));
  const editor = form(
    add,
    [card("New", every.element, list), card("For those that you add", shared.element)],
    [save],
  );
  editor.element.addEventListener("input", changed);
  return {
    element: editor.element,
    draw() {
      editor.draw();
      editor.element.hidden = rows.length === 0;
      every.element.hidden = rows.length < 2;
      every.box.checked = ticked().length === rows.length;
      setText(save, `Add ${displays(ticked().length)}`);
      for (const { identifyButton, found } of rows) {
        identifyButton.disabled = !mayWrite() || found.power === "OFF";
        identifyButton.setAttribute("aria-disabled", `${isIdentifying}`);
      }
    },
  };
}

/**
 * They are saved together, since two may have changed places.
 * @param {Site} site
 * @param {Found[]} all
 */
function moves(site, all) {
  const rows = all.map((found) => {
    const keys = site.displays.get(`${found.id}`) ?? { locked: true };
    const { box, element } = tick(
      `${keys.name ?? found.id}: from ${found.configured_address} to ${placeText(found)}`,
      !keys.locked,
    );
    box.disabled = keys.locked;
    const lock =
      keys.locked && make("small", {}, "It is locked, so change its address in the configuration’s file.");
    return {
      found,
      keys,
      box,
      element: make(
        "li",
        { "data-entry": `displays/${found.id}` },
        make("div", { "data-field": "address" }, element),
        lock,
      ),
    };
  });
  async function move() {
    const edits = rows
      .filter(({ box }) => box.checked)
      .map(({ found, keys }) =>
        editOf(site, `displays/${found.id}`, { ...keys, port: null, ...connectionOf(found) }),
      );
    if (edits.length === 0) throw mistake("none", "tick the displays whose address is to change");
    await saveAndGo(edits, "", `Changed the address of ${displays(edits.length)}.`);
    editor.element.hidden = true;
  }
  const editor = form(
    move,
    [
      listCard(
        "Moved",
        rows.map(({ element }) => element),
      ),
    ],
    [saveButton("Use the new addresses")],
  );
  return editor;
}

/**
 * @param {Site} site
 * @param {ScanResult} result
 * @returns {Part}
 */
export function foundDisplays(site, { displays: all, silent, remarks }) {
  const those = (/** @type {string} */ status) => all.filter((each) => each.status === status);
  const fresh = those("new").filter(({ id }) => !id);
  const strangers = those("new")
    .filter(({ id }) => id)
    .map((found) =>
      item(
        linkTo(found.id),
        `: ${unitText(found)} answers in its place. `,
        make("a", { href: `#/edit/${found.id}` }, "Is it a replacement?"),
      ),
    );
  const parts = [
    fresh.length > 0 && additions(site, fresh),
    those("moved").length > 0 && moves(site, those("moved")),
  ].filter((each) => !!each);
  const quiet = [
    ...those("missing").map(({ id, address, advice }) =>
      item(linkTo(id), ` at ${address}`, adviceList(advice)),
    ),
    ...silent.map(({ address, finding, likely_causes: causes }) =>
      item(
        make(
          "details",
          { open: silent.length < 3 },
          make("summary", {}, address),
          adviceList([finding, ...causes]),
        ),
      ),
    ),
  ];
  const inUse = those("in use").length + those("same").length;
  const none =
    fresh.length === 0 &&
    emptyState(
      "No new display answered",
      "Turn the display on, and turn network control on in its menu. For a serial converter, give its port.",
      inUse > 0
        ? " A line that is in use is not scanned, so add a second display on it by its address and monitor id."
        : "",
    );
  return {
    element: make(
      "div",
      { class: "stack" },
      none,
      ...parts.map(({ element }) => element),
      listCard("Another unit", strangers),
      listCard("Silent", quiet),
      adviceList([
        ...(inUse > 0 ? [`Left alone, since the gateway has them already: ${displays(inUse)}.`] : []),
        ...remarks.map(sentence),
      ]),
    ),
    draw: () => parts.forEach((part) => part.draw()),
  };
}
