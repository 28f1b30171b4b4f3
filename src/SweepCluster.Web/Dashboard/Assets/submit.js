// The dialog that submits a spec with its files. Dropping files anywhere on the page opens it.

import { byId, el, onAction, show } from './dom.js';
import { Draft } from './draft.js';
import { baseName, fromChooser, fromDrop } from './dropped.js';
import { faultOf } from './excerpt.js';
import { announce, refused, rememberOwner, send, usualOwner } from './sending.js';
import { nextStep, slotList } from './slots.js';

const FIELDS = ['name', 'owner', 'priority'];

const dialog = byId('submit');
const form = byId('submit-form');

let draft = new Draft();

/** The end of the draft's line of changes. They are made in turn, so that Submit never overtakes a folder that is still being read. */
let pending = Promise.resolve();

/** Each opening starts from nothing, unless it brings back a draft that was refused. */
function open(shown = new Draft(), label = { owner: usualOwner() }) {
  draft = shown;
  pending = Promise.resolve();
  FIELDS.forEach(field => form.elements[field].value = label[field] ?? '');
  draw();
  if (!dialog.open) {
    dialog.showModal();
  }
}

function draw() {
  const hadFocus = dialog.contains(document.activeElement);
  form.elements.name.placeholder = baseName(draft.spec?.path ?? '').replace(/\.[^.]*$/, '');
  byId('send').setAttribute('aria-disabled', !draft.isReady || draft.isSending || draft.readings > 0);
  byId('start-over').hidden = draft.isEmpty;
  show(byId('chosen'), slotList(draft));
  show(byId('next-step'), nextStep(draft));
  if (byId('submit-fault').firstChild !== draft.fault) {
    byId('submit-fault').replaceChildren(draft.fault ?? '');
    draft.fault?.scrollIntoView({ block: 'nearest' });
  }

  if (hadFocus && !dialog.contains(document.activeElement)) {
    focusNextStep();
  }
}

function focusNextStep() {
  const controls = ['.slots > :not(.filled) :is(select, button)', '#strays button', '#send'];
  controls.map(selector => dialog.querySelector(selector)).find(Boolean).focus();
}

/** Changes the draft that is shown at this moment, after the changes before. */
function change(action) {
  const mine = draft;
  pending = pending.then(async () => {
    try {
      await action?.();
      await mine.update();
    } catch (error) {
      mine.fault = el('p', { class: 'fault' }, `The files could not be read. ${error.message}`);
    }

    draw();
  });
  return pending;
}

/** @param key The slot that the file is for, or null to find that out. */
function add(reading, key = null) {
  if (draft.isSending) {
    open();
  }

  const mine = draft;
  mine.readings++;
  draw();
  change(async () => mine.add(await reading, key)).then(() => {
    mine.readings--;
    draw();
  });
}

async function submit() {
  const mine = draft;
  const label = Object.fromEntries(FIELDS.map(field => [field, form.elements[field].value.trim()]));
  const isShown = () => dialog.open && draft === mine;
  const review = { label: 'Review', run: () => open(mine, label) };
  let parts = null;
  mine.isSending = true;
  try {
    // A fault that comes up only at this point, as of a folder that was still being read, has not been seen yet.
    const seen = mine.fault;
    await change();
    parts = mine.isReady && [null, seen].includes(mine.fault) ? await mine.parts() : null;
    if (parts !== null) {
      mine.fault = null;
      draw();
      rememberOwner(label.owner);
      const sweep = await send(parts, label);
      const hasWaited = isShown();
      if (hasWaited) {
        dialog.close();
      }

      announce(sweep, parts, label, hasWaited);
    } else if (!isShown()) {
      throw new Error('It lacks a file.');
    }
  } catch (error) {
    mine.fault = await faultOf(error, parts ?? []);
    if (!isShown()) {
      refused(mine.spec?.path ?? 'The spec', error, review);
    }
  }

  mine.isSending = false;
  if (isShown()) {
    draw();
    focusNextStep();
  }
}

form.addEventListener('submit', event => {
  event.preventDefault();
  if (!draft.isSending) {
    submit();
  }
});

form.addEventListener('change', ({ target }) => {
  if (target.type === 'file') {
    add(fromChooser(target.files), target.dataset.slot ?? null);

    // Or choosing the same file again, once it is corrected, would be no change.
    target.value = '';
  } else if (target.tagName === 'SELECT') {
    const slot = draft.slots.find(each => each.key === target.dataset.slot);
    add([slot.choices[target.value]], slot.key);
  }
});

// A user who comes back from an editor may have changed a file.
window.addEventListener('focus', () => dialog.open && !draft.isSending && change());

const takesDrop = event => event.dataTransfer.types.includes('Files') && !byId('open-submit').hidden;

function welcomeDrag(event) {
  if (takesDrop(event)) {
    event.preventDefault();
    dialog.classList.add('dragging');
    if (!dialog.open) {
      open();
    }
  }
}

// The dialog opens under the pointer, so the last event before a drop may be its entering.
document.addEventListener('dragenter', welcomeDrag);
document.addEventListener('dragover', welcomeDrag);
document.addEventListener('dragleave', () => dialog.classList.remove('dragging'));
document.addEventListener('drop', event => {
  if (takesDrop(event)) {
    welcomeDrag(event);
    dialog.classList.remove('dragging');
    add(fromDrop(event.dataTransfer));
  }
});

onAction('open-submit', () => open());
onAction('close-dialog', () => dialog.close());
onAction('start-over', () => {
  open();
  byId('choose-files').focus();
});
onAction('choose-files', () => byId('chooser').click());
onAction('choose-folder', () => byId('folder-chooser').click());
onAction('choose-for', ({ slot }) => {
  byId('slot-chooser').dataset.slot = slot;
  byId('slot-chooser').click();
});
onAction('use-stray', ({ index, slot }) => add([draft.strays[index]], slot));
onAction('leave-out', () => {
  draft.leaveOutStrays();
  draw();
});
