// Shows a refused submission: the cause, and the lines of the file around it.

import { el } from './dom.js';
import { textOf } from './dropped.js';

const LINES_AROUND = 2;
const LONGEST_LINE = 400;
const LARGEST_FILE = 32 * 2 ** 20;

export async function faultOf(error, entries) {
  const { file, line, column, cause } = error.body ?? {};
  if (!file) {
    return el('p', { class: 'fault' }, error.message);
  }

  const entry = entries.find(each => each.path === file);
  const isText = entry && entry.file.size <= LARGEST_FILE && /\.(toml|csv|tsv|txt)$/i.test(file);
  const text = line && isText ? entry.text ?? await textOf(entry.file) : null;

  // In a table the column counts cells and not letters, so only a TOML file gets a mark within its line.
  return el(
    'div',
    { class: 'fault' },
    el('p', null, el('strong', null, line ? `${file}, line ${line}` : file)),
    el('p', null, cause),
    text !== null && excerpt(text, line, entry.text === null ? null : column));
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
