// The buttons that pause, resume, cancel and delete a sweep.

import { request } from './api.js';
import { byId, el, onAction, show, toast } from './dom.js';
import { capital, nameOf } from './format.js';
import { refresh } from './poll.js';

const VERBS = {
  pause: { done: 'Paused' },
  resume: { done: 'Resumed' },
  cancel: { done: 'Cancelled', warning: 'It stops for good, unless it is submitted again. Then it goes on from its finished tiles.' },
  delete: { done: 'Deleted', warning: 'Its results and progress are removed from the cluster for everyone. This cannot be undone.' },
};

const VERBS_BY_STATE = { running: ['pause', 'cancel'], paused: ['resume', 'cancel'] };

export function steeringButtons(sweep, style) {
  return (VERBS_BY_STATE[sweep.state] ?? ['delete']).map(verb => el(
    'button',
    {
      class: style,
      'aria-label': `${capital(verb)} ${nameOf(sweep)}`,

      // Pause and Resume are one element, so that the keyboard's focus stays on it.
      'data-key': VERBS[verb].warning ? verb : 'toggle',
      'data-action': 'steer',
      'data-verb': verb,
      'data-id': sweep.id,
      'data-name': nameOf(sweep),
    },
    capital(verb)));
}

function confirmed(verb, name) {
  const dialog = byId('confirm');
  show(byId('confirm-title'), `${capital(verb)} ${name}?`);
  show(byId('confirm-text'), VERBS[verb].warning);
  show(byId('confirm-yes'), `${capital(verb)} the sweep`);
  dialog.returnValue = 'no';
  dialog.showModal();
  return new Promise(resolve => dialog.addEventListener('close', () => resolve(dialog.returnValue === 'yes'), { once: true }));
}

onAction('steer', async ({ verb, id, name }) => {
  if (VERBS[verb].warning && !await confirmed(verb, name)) {
    return;
  }

  try {
    await (verb === 'delete' ? request('DELETE', `api/v1/sweeps/${id}`) : request('POST', `api/v1/sweeps/${id}/${verb}`));
    toast(`${VERBS[verb].done} ${name}.`);
    if (verb === 'delete') {
      location.hash = '#/';
    }
  } catch (error) {
    toast(error.message);
  }

  refresh();
});
