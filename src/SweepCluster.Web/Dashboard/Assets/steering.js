// The buttons that pause, resume, cancel and delete a sweep.

import { request } from './api.js';
import { byId, el, onAction, pageHeading, show, toast } from './dom.js';
import { capital, moment, shortId, visible } from './format.js';
import { sizeOf } from './parts.js';
import { refresh } from './poll.js';

const VERBS = {
  pause: { done: 'Paused' },
  resume: { done: 'Resumed' },
  cancel: { done: 'Cancelled', warning: 'It stops for good, unless it is submitted again. Then it goes on from its finished tiles.' },
  delete: { done: 'Deleted', warning: 'Its results and progress are removed from the cluster for everyone. This cannot be undone.' },
};

const VERBS_BY_STATE = { running: ['pause', 'cancel'], paused: ['resume', 'cancel'] };

export function steeringButtons(sweep, style) {
  // Names need not be unique, so the id goes with the name wherever a sweep is acted on.
  const name = sweep.name === null ? shortId(sweep.id) : `${sweep.name} (${shortId(sweep.id)})`;
  const owner = sweep.owner === null ? '' : ` by ${sweep.owner}`;
  return (VERBS_BY_STATE[sweep.state] ?? ['delete']).map(verb => el(
    'button',
    {
      class: style,
      'aria-label': `${capital(verb)} ${name}`,

      // Pause and Resume are one element, so that the keyboard's focus stays on it.
      'data-key': VERBS[verb].warning ? verb : 'toggle',
      'data-action': 'steer',
      'data-verb': verb,
      'data-id': sweep.id,
      'data-name': name,
      'data-about': `${visible(sweep.model)}, ${sizeOf(sweep)}, ${sweep.state}. Submitted${owner} on ${moment(sweep.submitted)}.`,
    },
    capital(verb)));
}

/** The address may hold only the start of an id. */
function isOnPageOf(id) {
  const shown = location.hash.match(/^#\/sweeps\/([0-9a-f]+)/)?.[1];
  return shown !== undefined && id.startsWith(shown);
}

function confirmed(verb, name, about) {
  const dialog = byId('confirm');
  show(byId('confirm-title'), `${capital(verb)} ${name}?`);
  show(byId('confirm-text'), el('p', { class: 'about' }, about), el('p', null, VERBS[verb].warning));
  show(byId('confirm-yes'), `${capital(verb)} the sweep`);
  dialog.returnValue = 'no';
  dialog.showModal();
  return new Promise(resolve => dialog.addEventListener('close', () => resolve(dialog.returnValue === 'yes'), { once: true }));
}

onAction('steer', async ({ verb, id, name, about }, button) => {
  const goesAhead = !VERBS[verb].warning || await confirmed(verb, name, about);

  // The button may have gone while the question was open, and then the browser has nowhere to put the focus back.
  (button.isConnected ? button : pageHeading())?.focus({ preventScroll: true });
  if (!goesAhead) {
    return;
  }

  try {
    await (verb === 'delete' ? request('DELETE', `api/v1/sweeps/${id}`) : request('POST', `api/v1/sweeps/${id}/${verb}`));
    toast(`${VERBS[verb].done} ${name}.`);
    if (verb === 'delete' && isOnPageOf(id)) {
      location.replace(byId('sweep').querySelector('.back').href);
    }
  } catch (error) {
    toast(error.message);
  }

  refresh();
});
