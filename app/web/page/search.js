// Finds the displays that a person means. `Floor 2` is neither Floor 20, nor a screen 2 on another floor, nor an address
// with a 2 in it. A looser reading of the words is taken only where the stricter one fits no display at all.
import { groupName } from "./words.js";

/**
 * Its words and numbers, with a space round each. Case, accents, punctuation and leading zeros don't count.
 * @param {string} text
 */
function plain(text) {
  const words = /^[ -~]*$/.test(text)
    ? text.toLowerCase().match(/[1-9]\d*|0(?!\d)|[a-z]+/g)
    : text
        .normalize("NFKD")
        .replace(/\p{M}/gu, "")
        .toLowerCase()
        .match(/[1-9]\d*|0(?!\d)|\p{L}+|[^\P{N}0-9]+|\p{So}/gu);
  return words ? ` ${words.join(" ")} ` : " ";
}

/** @type {Map<string, string>} Areas, groups and models repeat. */
const plainLabels = new Map();

/** @param {string} text */
function plainLabel(text) {
  if (!plainLabels.has(text)) plainLabels.set(text, withCardinals(plain(text)));
  return plainLabels.get(text);
}

/**
 * `2nd floor` is `floor 2` too.
 * @param {string} text
 */
function withCardinals(text) {
  const ordinal = / (\d+) (?:st|nd|rd|th) (\S+)/.exec(text);
  return ordinal ? `${text}| ${ordinal[2]} ${ordinal[1]} ` : text;
}

/** @typedef {{name: string, labels: string, all: string}} Texts A `|` ends each field. */
/** @type {WeakMap<Row, Texts>} */
const known = new WeakMap();

/** @param {Row} row */
export function textsOf(row) {
  let texts = known.get(row);
  if (texts) return texts;
  const name = plain(row.name);
  let labels = `${withCardinals(name)}|${row.id === row.name ? "" : plain(row.id)}|${plainLabel(row.area ?? "")}|`;
  for (const id of row.groups) labels += `${plainLabel(id)}|${plainLabel(groupName(id))}|`;
  texts = { name, labels, all: `${labels}${plainLabel(row.model ?? "")}|${plain(row.address)}` };
  known.set(row, texts);
  return texts;
}

/**
 * The strictest test for a phrase that any display passes.
 * @param {string} phrase is plain
 * @param {Texts[]} fleet
 */
function readingOf(phrase, fleet) {
  const [start, inner] = [phrase.trimEnd(), phrase.trim()];
  // Part of a word may be all that one knows, and some scripts have no spaces.
  const isLongWord = /^([a-z]{3,}|[^ -~]+)$/.test(inner);
  const wholes = /^ [a-z]+ $/.test(phrase) ? [] : [phrase];
  for (const part of isLongWord ? [inner] : [...wholes, start, inner]) {
    for (const field of /** @type {(keyof Texts)[]} */ (isLongWord ? ["all"] : ["labels", "all"])) {
      const fits = (/** @type {Texts} */ texts) => texts[field].includes(part);
      if (fleet.some(fits)) return fits;
    }
  }
}

/**
 * The words that were typed, with each number joined to the word before it if that is one that numbers things.
 * @param {string} query
 * @param {Texts[]} fleet
 */
function termsOf(query, fleet) {
  /** @type {string[]} */
  const terms = [];
  for (const word of query.split(/[\s,]+/).map(plain)) {
    const before = terms.at(-1) ?? "";
    const isNumberable = /^ \d/.test(word) && /^ [^\d]+ $/.test(before);
    const numbered = isNumberable && new RegExp(`${before}\\d`);
    if (numbered && fleet.some(({ labels }) => numbered.test(labels)))
      terms[terms.length - 1] += word.trimStart();
    else if (word !== " ") terms.push(word);
  }
  return terms;
}

/**
 * Those whose name is exactly the query come first.
 * @param {string} query
 * @param {Row[]} rows are all of them, since another filter must not change what the words mean
 */
export function search(query, rows) {
  const phrase = plain(query);
  if (phrase === " ") return query.trim() ? rows.filter(({ name }) => name.includes(query.trim())) : rows;
  const fleet = rows.map(textsOf);
  const whole = readingOf(phrase, fleet);
  const tests = whole ? [whole] : termsOf(query, fleet).map((term) => readingOf(term, fleet));
  /** @type {Row[][]} */
  const [exact, others] = [[], []];
  fleet.forEach((texts, place) => {
    if (tests.every((fits) => fits?.(texts))) (texts.name === phrase ? exact : others).push(rows[place]);
  });
  return exact.concat(others);
}
