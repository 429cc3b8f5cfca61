// Finds the displays that a person means. `Floor 2` is neither Floor 20, nor a screen 2 on another floor, nor an address
// with a 2 in it. A looser reading of the words is taken only where the stricter one fits no display at all.
import { groupName } from "./words.js";

// Spaces and punctuation, within one field.
const GAP = "[^\\p{L}\\p{N}\\n]";

/**
 * Case and accents don't count.
 * @param {string} text
 */
const folded = (text) =>
  (/^[ -~\n\t]*$/.test(text) ? text : text.normalize("NFKD").replace(/\p{M}/gu, "")).toLowerCase();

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

/**
 * The rows that fit the strictest reading of a phrase that any fits.
 * @param {string[]} tokens
 * @param {Row[]} rows
 */
function rowsWith(tokens, rows) {
  const candidates = rows.filter((row) => tokens.every((token) => textOf(row).includes(token)));
  const isWord = tokens.length === 1 && !isNumber(tokens[0]);
  // Part of a word may be all that one knows, and some scripts have no spaces.
  if (isWord && !/^[a-z]{1,2}$/.test(tokens[0])) return candidates;
  const { inner, start, whole } = patternsFor(tokens);
  for (const pattern of isWord ? [start, inner] : [whole, start, inner]) {
    const expression = new RegExp(pattern, "u");
    const fitting = candidates.filter((row) => expression.test(textOf(row)));
    const byLabel = fitting.filter((row) => isInLabels(expression, row));
    if (fitting.length > 0) return byLabel.length > 0 ? byLabel : fitting;
  }
  return [];
}

/**
 * @param {RegExp} expression
 * @param {Row} row
 */
function isInLabels(expression, row) {
  const text = textOf(row);
  return expression.test(text.slice(0, text.indexOf("\t")));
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
    if (numbered && rows.some((row) => isInLabels(numbered, row))) terms[terms.length - 1].push(...tokens);
    else if (tokens.length > 0) terms.push(tokens);
  }
  return terms;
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
  const found = rowsWith(tokens, rows);
  if (found.length === 0) {
    const sets = termsOf(query, rows).map((term) => new Set(rowsWith(term, rows)));
    return rows.filter((row) => sets.every((set) => set.has(row)));
  }
  const name = new RegExp(`^${GAP}*${patternsFor(tokens).inner}${GAP}*\\n`, "u");
  const exact = new Set(found.filter((row) => name.test(textOf(row))));
  return exact.size === 0 ? found : [...exact, ...found.filter((row) => !exact.has(row))];
}
