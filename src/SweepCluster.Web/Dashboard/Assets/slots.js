// Draws a draft: a row for each file that is needed, with the one file that will be sent.

import { el } from './dom.js';
import { isToml } from './dropped.js';
import { counted, large, moment, visible } from './format.js';
import { SPEC } from './matching.js';

const MOST_LISTED = 5;

export function slotList(draft) {
  return [el('ul', { class: 'slots', 'aria-label': 'Files to send' }, draft.slots.map(row)), strays(draft), leftovers(draft)];
}

/** One sentence on what is still to do. */
export function nextStep(draft) {
  const [slot] = draft.unfilled;
  if (draft.isSending) {
    return 'Sending and checking…';
  }

  if (draft.readings > 0) {
    return 'Reading the files…';
  }

  if (slot?.key === SPEC) {
    return slot.choices.length > 0 ? 'Choose the spec.' : 'Start with the spec.';
  }

  if (slot) {
    return `${counted(draft.unfilled.length, 'file')} still needed.`;
  }

  if (draft.strays.length > 0) {
    return 'Say what to do with the files that the spec does not name.';
  }

  return draft.isReady && draft.fault === null ? `Ready to send ${counted(draft.slots.length, 'file')}.` : '';
}

const code = path => el('code', null, visible(path));

const titleOf = slot => slot.key === SPEC ? 'the spec' : visible(slot.key);

const sizeOf = bytes => bytes < 1000 ? counted(bytes, 'byte') : `${large(bytes)}B`;

const factsOf = ({ file }) => `${sizeOf(file.size)}, changed ${moment(file.lastModified)}`;

function row(slot) {
  const { key, entry, choices } = slot;
  const verb = entry === null || entry.isStale ? 'Choose' : 'Replace';
  const state = entry?.isStale || (entry === null && choices.length > 0) ? 'doubtful' : entry === null ? 'missing' : 'filled';
  return el(
    'li',
    { 'data-key': `slot ${key}`, 'data-slot': key, class: state },
    el('div', { class: 'need' }, el('strong', null, slot.role), key !== SPEC && [' ', code(key)]),
    el('div', { class: 'given' }, choices.length > 0 && chooser(slot), given(slot)),
    el('button', { type: 'button', 'data-action': 'choose-for', 'data-slot': key, 'aria-label': `${verb} ${titleOf(slot)}` }, `${verb}…`));
}

function given({ key, entry, choices, replaced, hint }) {
  if (entry === null) {
    const doubt = choices.length > 1 ? 'Several files could be meant.' : 'This may not be the file that is meant.';
    const lack = key === SPEC ? 'A .toml file that names a model. The files that it needs are then listed here.' : hint ?? 'No file yet.';
    return el('small', null, choices.length > 0 ? doubt : lack);
  }

  if (entry.isStale) {
    return el('small', null, code(entry.path), ' has changed since it was chosen. Choose or drop it again.');
  }

  const isOlder = replaced !== null && entry.file.lastModified < replaced.file.lastModified;
  return [
    choices.length === 0 && code(entry.path),
    el('small', null, factsOf(entry)),
    replaced && el('small', { class: isOlder && 'attention' }, `In place of the ${isOlder ? 'newer' : 'earlier'} `, code(replaced.path)),
  ];
}

/** Its key changes with its options, since a browser remembers what was selected in an element that stays. */
function chooser(slot) {
  const labels = slot.choices.map(entry => {
    const isPlain = slot.key === SPEC && slot.choices.filter(other => other.path === entry.path).length === 1;
    return isPlain ? visible(entry.path) : `${visible(entry.path)} (${factsOf(entry)})`;
  });
  return el(
    'select',
    { 'data-key': labels.join(), 'data-slot': slot.key, 'aria-label': `The file to send as ${titleOf(slot)}` },
    el('option', { value: '', disabled: true, selected: slot.entry === null }, 'Which file?'),
    slot.choices.map((entry, index) => el('option', { value: index, selected: entry === slot.entry }, labels[index])));
}

function strays(draft) {
  const entries = draft.strays;
  const uses = (entry, index) => draft.slots
    .filter(slot => isToml(entry.path) === ['Spec', 'Model'].includes(slot.role))
    .slice(0, MOST_LISTED)
    .map(slot => el(
      'button',
      { type: 'button', 'data-action': 'use-stray', 'data-index': index, 'data-slot': slot.key },
      `Send it as ${titleOf(slot)}`));
  const leaveOut = el('button', { type: 'button', 'data-action': 'leave-out' }, `Leave ${entries.length > 1 ? 'them' : 'it'} out`);
  return entries.length > 0 && el(
    'div',
    { id: 'strays', 'data-key': 'strays' },
    entries.slice(0, MOST_LISTED).map((entry, index) => [
      el('p', null, 'The spec does not name ', code(entry.path), '.'),
      el('div', { class: 'choices' }, uses(entry, index), entries.length === 1 && leaveOut),
    ]),
    entries.length > MOST_LISTED && el('p', null, `Nor does it name ${counted(entries.length - MOST_LISTED, 'other file')}.`),
    entries.length > 1 && el('div', { class: 'choices' }, leaveOut));
}

function leftovers(draft) {
  const asked = new Set(draft.strays);
  const unused = draft.unused.filter(entry => !asked.has(entry));
  const names = unused.length <= MOST_LISTED ? unused.map(entry => visible(entry.path)).join(', ') : counted(unused.length, 'other file');
  if (!draft.knowsNeeds) {
    const lacksSpec = draft.spec === null && draft.slots[0].choices.length === 0;
    return lacksSpec && unused.length > 0 && el('p', { class: 'note' }, `Waiting for a spec: ${names}.`);
  }

  return [
    draft.idleFolders.map(folder => el('p', { class: 'note attention' }, 'The spec names nothing in ', code(folder), '.')),
    unused.length > 0 && el('p', { class: 'note' }, `Not named by the spec, so not sent: ${names}.`),
  ];
}
