// The dialog that submits a spec with its files. Dropping files anywhere on the page opens it.

import { request } from './api.js';
import { byId, el, onAction, show, toast } from './dom.js';
import { baseName, fromChooser, fromDrop, isSpec } from './dropped.js';
import { faultOf } from './excerpt.js';
import { counted, large, nameOf } from './format.js';
import { refresh } from './poll.js';

const OWNER_KEY = 'sweep-owner';
const MOST_BYTES = 128 * 2 ** 20;
const MOST_LISTED = 8;

const dialog = byId('submit');
const form = byId('submit-form');

/** By path, so that a corrected file replaces the one that was refused. */
const chosen = new Map();
let specPath = null;

function open() {
  if (!dialog.open) {
    form.elements.owner.value ||= localStorage.getItem(OWNER_KEY) ?? '';
    draw();
    dialog.showModal();
  }
}

async function add(reading) {
  open();
  try {
    const entries = await reading;
    entries.forEach(entry => chosen.set(entry.path, entry));
    specPath = entries.some(entry => entry.path === specPath) ? specPath : entries.find(isSpec)?.path ?? specPath;
    show(byId('submit-fault'));
  } catch (error) {
    show(byId('submit-fault'), el('p', { class: 'fault' }, `The files could not be read: ${error.message}`));
  }

  draw();
}

/** If no file looks like a spec, any TOML file may be meant as one, and the node will say what it lacks. */
function candidates() {
  const entries = [...chosen.values()];
  return entries.some(isSpec) ? entries.filter(isSpec) : entries.filter(entry => entry.text !== null);
}

function currentSpec() {
  return candidates().find(entry => entry.path === specPath) ?? candidates()[0];
}

/** A folder may hold much else, so a file is sent only if the spec has its name. */
function filesOf(spec) {
  return [...chosen.values()].filter(entry => entry !== spec && spec.text.includes(baseName(entry.path)));
}

function draw() {
  const spec = currentSpec();
  const sent = spec ? [spec, ...filesOf(spec)] : [];
  const others = [...chosen.values()].filter(entry => !sent.includes(entry));
  const option = entry => el('option', { 'data-key': entry.path, value: entry.path, selected: entry === spec }, entry.path);
  form.elements.name.placeholder = spec ? baseName(spec.path).replace(/\.toml$/i, '') : '';
  byId('send').disabled = !spec;
  show(
    byId('chosen'),
    candidates().length > 1 && el('label', null, 'Spec', el('select', { id: 'spec-choice' }, candidates().map(option))),
    chosen.size > 0 && el(
      'ul',
      null,
      sent.map(entry => row(entry, `${entry === spec ? 'the spec, ' : ''}${sizeOf(entry.file.size)}`)),
      others.length <= MOST_LISTED && others.map(entry => row(entry, spec ? 'not named, so not sent' : sizeOf(entry.file.size)))),
    others.length > MOST_LISTED && el('p', { class: 'note' }, `${counted(others.length, 'other file')} will not be sent.`),
    chosen.size > 0 && !spec && el('p', { class: 'note' }, 'Add the spec, which is a .toml file.'));
}

function sizeOf(bytes) {
  return bytes < 1000 ? counted(bytes, 'byte') : `${large(bytes)}B`;
}

function row(entry, note) {
  const { path } = entry;
  const remove = { type: 'button', class: 'quiet', 'data-action': 'remove-file', 'data-path': path, 'aria-label': `Remove ${path}` };
  return el('li', { 'data-key': path }, el('code', null, path), el('span', { class: 'note' }, note), el('button', remove, 'Remove'));
}

async function send() {
  const spec = currentSpec();
  const files = filesOf(spec);
  if (files.reduce((bytes, entry) => bytes + entry.file.size, spec.file.size) > MOST_BYTES) {
    throw new Error('The files may take 128 MiB together. Gzip the data, or use sweep submit, which reads them on your machine.');
  }

  const body = new FormData();
  body.append('spec', spec.file, spec.path);
  files.forEach(entry => body.append('file', entry.file, entry.path));
  await Promise.all([spec, ...files].map(entry => entry.file.slice(0, 1).arrayBuffer().catch(() => {
    throw new Error(`${entry.path} has changed since it was chosen. Drop it here again.`);
  })));

  const query = Object.fromEntries(['name', 'owner', 'priority'].map(name => [name, form.elements[name].value.trim()]));
  localStorage.setItem(OWNER_KEY, query.owner);
  return request('POST', 'api/v1/sweeps', { query, body });
}

form.addEventListener('submit', async event => {
  event.preventDefault();
  byId('send').disabled = true;
  show(byId('submit-fault'), el('p', { class: 'note' }, 'Sending and checking…'));
  try {
    const sweep = await send();
    chosen.clear();
    form.reset();
    show(byId('submit-fault'));
    dialog.close();
    toast(sweep.state === 'finished' ? `${nameOf(sweep)} has already been computed.` : `Submitted ${nameOf(sweep)}.`);
    location.hash = `#/sweeps/${sweep.id}`;
    refresh();
  } catch (error) {
    show(byId('submit-fault'), await faultOf(error, [...chosen.values()]));
    draw();
    byId('send').focus();
  }
});

form.addEventListener('change', ({ target }) => {
  if (target.id === 'chooser') {
    add(fromChooser(target.files));
    target.value = '';
  } else if (target.id === 'spec-choice') {
    specPath = target.value;
    draw();
  }
});

const takesDrop = event => event.dataTransfer.types.includes('Files') && !byId('open-submit').hidden;

function welcomeDrag(event) {
  if (takesDrop(event)) {
    event.preventDefault();
    open();
    dialog.classList.add('dragging');
  }
}

// The dialog opens under the pointer, so the last event before a drop may be its entering.
document.addEventListener('dragenter', welcomeDrag);
document.addEventListener('dragover', welcomeDrag);
document.addEventListener('dragleave', () => dialog.classList.remove('dragging'));
document.addEventListener('drop', event => {
  if (takesDrop(event)) {
    event.preventDefault();
    dialog.classList.remove('dragging');
    add(fromDrop(event.dataTransfer));
  }
});

onAction('open-submit', open);
onAction('close-dialog', () => dialog.close());
onAction('choose-files', () => byId('chooser').click());
onAction('remove-file', ({ path }) => {
  chosen.delete(path);
  draw();
});
