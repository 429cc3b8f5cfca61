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

/** @param {Row} row */
const labelsOf = (row) => textOf(row).slice(0, textOf(row).indexOf("\t"));

/**
 * The rows that fit the strictest reading of a phrase that any fits.
 * @param {string[]} tokens
 * @param {Row[]} rows
 * @param {boolean} isWhole Only whole words count.
 */
function rowsWith(tokens, rows, isWhole) {
  const candidates = rows.filter((row) => tokens.every((token) => textOf(row).includes(token)));
  // Part of a word may be all that one knows, and some scripts have no spaces.
  if (isWord(tokens) && !isWhole && !/^[a-z]{1,2}$/.test(tokens[0])) return candidates;
  // An id that was made from an address outlasts the address.
  const isAddress = tokens.length >= 4 && tokens.every(isNumber);
  const likeliestOf = isAddress ? (/** @type {Row} */ row) => row.address : labelsOf;
  const { inner, start, whole } = patternsFor(tokens);
  for (const pattern of isWhole ? [whole] : [start, inner]) {
    const expression = new RegExp(pattern, "u");
    const fitting = candidates.filter((row) => expression.test(textOf(row)));
    const likeliest = fitting.filter((row) => expression.test(likeliestOf(row)));
    if (fitting.length > 0) return likeliest.length > 0 ? likeliest : fitting;
  }
  return [];
}

/**
 * The words that were typed, with each number joined to the word before it if that is one that numbers things.
 * @param {string} query
 * @param {Row[]} rows
 */
function termsOf(query, rows) {
  /** @type {string[][]} */
  const terms = [];
  for (const tokens of query.split(/[\s,]+/).map(tokensOf)) {
    const [word, more] = terms.at(-1) ?? [];
    const numbered =
      isNumber(tokens[0]) && word && !more && !isNumber(word) && new RegExp(`${word}${GAP}*\\d`, "u");
    if (numbered && rows.some((row) => numbered.test(labelsOf(row)))) terms[terms.length - 1].push(...tokens);
    else if (tokens.length > 0) terms.push(tokens);
  }
  return terms;
}

/** @param {(() => Row[])[]} readings */
const firstFound = (...readings) =>
  readings.reduce((found, read) => (found.length > 0 ? found : read()), /** @type {Row[]} */ ([]));

/**
 * @param {string} query
 * @param {Row[]} rows
 */
function rowsThatFit(query, rows) {
  /** @param {string[]} term */
  const rowsWithTerm = (term) =>
    firstFound(
      () => (isWord(term) ? [] : rowsWith(term, rows, true)),
      () => rowsWith(term, rows, false),
    );
  /** @param {(term: string[]) => Row[]} find */
  const withEveryTerm = (find) => {
    const sets = termsOf(query, rows).map((term) => new Set(find(term)));
    return rows.filter((row) => sets.every((set) => set.has(row)));
  };
  const phrase = tokensOf(query);
  if (!/\S[\s,]+\S/.test(query)) return rowsWithTerm(phrase);
  return firstFound(
    () => rowsWith(phrase, rows, true),
    () => withEveryTerm((term) => rowsWith(term, rows, true)),
    () => rowsWith(phrase, rows, false),
    () => withEveryTerm(rowsWithTerm),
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
  const found = rowsThatFit(query, rows);
  const name = new RegExp(`^${GAP}*${patternsFor(tokens).inner}${GAP}*\\n`, "u");
  const exact = new Set(found.filter((row) => name.test(textOf(row))));
  return exact.size === 0 ? found : [...exact, ...found.filter((row) => !exact.has(row))];
}
