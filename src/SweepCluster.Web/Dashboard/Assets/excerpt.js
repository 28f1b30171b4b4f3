// Shows a refused submission: the cause, and the lines of the file around it.

import { el } from './dom.js';
import { isToml, textOf } from './dropped.js';

const LINES_AROUND = 2;
const LONGEST_LINE = 400;
const LARGEST_FILE = 32 * 2 ** 20;

/** @param parts The files that were sent, each { name, path, blob }: the node knows it by its name, and the user by its path. */
export async function faultOf(error, parts) {
  const { file, line, column, cause } = error.body ?? {};
  if (!file) {
    return el('p', { class: 'fault' }, error.message);
  }

  const { path, blob } = parts.find(part => part.name === file) ?? { path: file };
  const isText = blob?.size <= LARGEST_FILE && /\.(toml|csv|tsv|txt|json|jsonl|ndjson|geojson)$/i.test(path);
  const text = line && isText ? await textOf(blob).catch(() => null) : null;

  // In a table the column counts cells and not letters, so only a TOML file gets a mark within its line.
  return el(
    'div',
    { class: 'fault' },
    el('p', null, el('strong', null, line ? `${path}, line ${line}` : path)),
    el('p', null, cause),
    text !== null && excerpt(text, line, isToml(path) ? column : null));
}

function excerpt(text, line, column) {
  const first = Math.max(1, line - LINES_AROUND);
  const lines = text.split(/\r\n|\r|\n/, line + LINES_AROUND).slice(first - 1);
  return el('div', { class: 'excerpt' }, lines.map((whole, index) => {
    const isWrong = first + index === line;
    const shown = whole.slice(0, LONGEST_LINE);
    const content = isWrong && column ? marked(shown, column) : shown;
    return el('code', { class: isWrong && 'wrong' }, el('span', null, `${first + index}`), el('span', null, content));
  }));
}

/** Marks the word, or the quoted text, that starts at the column. */
function marked(line, column) {
  const rest = line.slice(column - 1);
  const word = rest.match(/^("[^"]*"|'[^']*'|[\w.-]+|.?)/)[0];
  return [line.slice(0, column - 1), el('mark', null, word), rest.slice(word.length)];
}
