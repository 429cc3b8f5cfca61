// Finds the displays that a person means. `Floor 2` is neither Floor 20, nor a screen 2 on another floor, nor an address
// with a 2 in it. A looser reading of the words is taken only where the stricter one fits no display at all.
import { groupName } from "./words.js";

// Spaces and punctuation, within one field.
const GAP = "[^\\p{L}\\p{N}\\n]";

/**
 * Case and accents don't count. A minus becomes a letter, since floor -1 is not floor 1.
 * @param {string} text
 */
const folded = (text) =>
  (/^[ -~\n\t]*$/.test(text) ? text : text.normalize("NFKD").replace(/\p{M}/gu, ""))
    .toLowerCase()
    .replace(/(^|\s)[-\u2212](?=\d)/g, "$1\u02c9");

/** @type {WeakMap<Row, string>} */
const known = new WeakMap();

/**
 * A line for each label, with the name first. Then a tab, and the model and the address.
 * @param {Row} row
 */
export function textOf(row) {
  let text = known.get(row);
  if (text) return text;
  const groups = row.groups.map((id) => `${id}\n${groupName(id)}\n`).join("");
  text = folded(`${row.name}\n${row.id}\n${row.area ?? ""}\n${groups}\t${row.model ?? ""}\n${row.address}`);
  known.set(row, text);
  return text;
}

/**
 * Its words and numbers, without leading zeros. None holds a character that means something in a pattern.
 * @param {string} text
 * @returns {string[]}
 */
const tokensOf = (text) => folded(text).match(/[1-9]\d*|0(?!\d)|\p{L}+|[^\P{N}0-9]+|\p{So}/gu) ?? [];

/** @param {string | undefined} token */
const isNumber = (token) => /^\d/.test(token ?? "");

/** @param {string[]} tokens */
const isWord = (tokens) => tokens.length === 1 && !isNumber(tokens[0]);

/**
 * Patterns for the tokens in a row: anywhere, from the start of a word, and as whole words.
 * @param {string[]} tokens
 */
function patternsFor(tokens) {
  const inner = tokens
    .map((token, place) => {
      const gap = place === 0 ? "" : isNumber(token) && isNumber(tokens[place - 1]) ? `${GAP}+` : `${GAP}*`;
      return gap + (isNumber(token) ? `0*${token}` : token);
    })
    .join("");
  const kindOf = (/** @type {string | undefined} */ token) => (isNumber(token) ? "\\d" : "\\p{L}");
  const start = `(?:^|[^${kindOf(tokens[0])}])${inner}`;
  const [word, number] = tokens;
  const ordinal =
    tokens.length === 2 && isNumber(number) ? `|(?:^|\\D)${number}(?:st|nd|rd|th)${GAP}*${word}` : "";
  return { inner, start, whole: `${start}(?!${kindOf(tokens.at(-1))})${ordinal}` };
}

/** @typedef {{row: Row, text: string}} Entry */

/**
 * Those that fit by a label, and those that fit only by their model or address.
 * @param {string} pattern
 * @param {Entry[]} entries
 */
function fitting(pattern, entries) {
  const expression = new RegExp(pattern, "u");
  /** @type {Entry[][]} */
  const [byLabel, others] = [[], []];
  for (const entry of entries) {
    const place = entry.text.search(expression);
    if (place >= 0) (place < entry.text.indexOf("\t") ? byLabel : others).push(entry);
  }
  return { byLabel, others };
}

/**
 * Those that fit the strictest reading of a phrase that any fits.
 * @param {string[]} tokens
 * @param {Entry[]} entries
 * @param {boolean} isWhole Only whole words count.
 */
function entriesWith(tokens, entries, isWhole) {
  const candidates = tokens.reduce((left, token) => left.filter(({ text }) => text.includes(token)), entries);
  // Part of a word may be all that one knows, and some scripts have no spaces.
  if (isWord(tokens) && !isWhole && !/^[a-z]{1,2}$/.test(tokens[0])) return candidates;
  const { inner, start, whole } = patternsFor(tokens);
  for (const pattern of isWhole ? [whole] : [start, inner]) {
    const { byLabel, others } = fitting(pattern, candidates);
    // An id that was made from an address outlasts the address.
    if (tokens.length >= 4 && tokens.every(isNumber)) {
      const expression = new RegExp(pattern, "u");
      const byAddress = [...byLabel, ...others].filter(({ row }) => expression.test(row.address));
      if (byAddress.length > 0) return byAddress;
    }
    if (byLabel.length + others.length > 0) return byLabel.length > 0 ? byLabel : others;
  }
  return [];
}

/**
 * The words that were typed, with each number joined to the word before it if that is one that numbers things.
 * @param {string} query
 * @param {Entry[]} entries
 */
function termsOf(query, entries) {
  /** @type {string[][]} */
  const terms = [];
  for (const tokens of query.split(/[\s,]+/).map(tokensOf)) {
    const before = terms.at(-1) ?? [];
    const mayJoin = isNumber(tokens[0]) && isWord(before);
    if (mayJoin && fitting(`${before[0]}${GAP}*\\d`, entries).byLabel.length > 0) before.push(...tokens);
    else if (tokens.length > 0) terms.push(tokens);
  }
  return terms;
}

/** @type {(first: Entry[], second: Entry[]) => Entry[]} */
function inBoth(first, second) {
  const set = new Set(second);
  return first.filter((entry) => set.has(entry));
}

/** @param {(() => Entry[])[]} readings */
const firstFound = (...readings) =>
  readings.reduce((found, read) => (found.length > 0 ? found : read()), /** @type {Entry[]} */ ([]));

/**
 * @param {string} query
 * @param {Entry[]} entries
 */
function entriesThatFit(query, entries) {
  /** @param {string[]} term */
  const withTerm = (term) =>
    firstFound(
      () => (isWord(term) ? [] : entriesWith(term, entries, true)),
      () => entriesWith(term, entries, false),
    );
  /** @param {(term: string[]) => Entry[]} find */
  const withEveryTerm = (find) => termsOf(query, entries).map(find).reduce(inBoth);
  const phrase = tokensOf(query);
  if (!/\S[\s,]+\S/.test(query)) return withTerm(phrase);
  return firstFound(
    () => entriesWith(phrase, entries, true),
    () => withEveryTerm((term) => entriesWith(term, entries, true)),
    () => entriesWith(phrase, entries, false),
    () => withEveryTerm(withTerm),
  );
}

/**
 * Those whose name is exactly the query come first.
 * @param {string} query
 * @param {Row[]} rows are all of them, since another filter must not change what the words mean
 */
export function search(query, rows) {
  const tokens = tokensOf(query);
  if (tokens.length === 0)
    return query.trim() ? rows.filter(({ name }) => name.includes(query.trim())) : rows;
  const name = new RegExp(`^${GAP}*${patternsFor(tokens).inner}${GAP}*\\n`, "u");
  const entries = rows.map((row) => ({ row, text: textOf(row) }));
  /** @type {Row[][]} */
  const [exact, others] = [[], []];
  for (const { row, text } of entriesThatFit(query, entries)) (name.test(text) ? exact : others).push(row);
  return exact.concat(others);
}
