// Sends a spec with its files, and says what came of it.

import { request } from './api.js';
import { el, toast } from './dom.js';
import { moment, nameOf, percent, shortId } from './format.js';
import { notify } from './notices.js';
import { refresh } from './poll.js';

const OWNER_KEY = 'sweep-owner';

export const usualOwner = () => localStorage.getItem(OWNER_KEY) ?? '';

export const rememberOwner = owner => localStorage.setItem(OWNER_KEY, owner);

/**
 * Gives the sweep's status. A sweep that is already there keeps its name, owner and priority, unless the user then asks otherwise.
 * @param parts The spec and then its files, each { name, blob }.
 * @param label Its { name, owner, priority } as text, which may be empty.
 */
export function send(parts, label, keepsLabel = true) {
  const body = new FormData();
  parts.forEach(({ name, blob }, index) => body.append(index === 0 ? 'spec' : 'file', blob, name));
  return request('POST', 'api/v1/sweeps', { query: { ...label, keep_label: keepsLabel }, body });
}

/** @param opens Whether to go to the sweep's page. That is for a user who has waited, and not for one who has turned to other things. */
export function announce(sweep, parts, label, opens) {
  const link = el('a', { href: `#/sweeps/${sweep.id}` }, nameOf(sweep));
  if (sweep.previous) {
    const changes = Object.entries(label).filter(([field, text]) => text !== '' && text !== `${sweep[field]}`);
    const words = changes.map(([field, text]) => `its ${field} to “${text}”`).join(' and ');
    const change = { label: `Change ${words}`, run: () => relabel(parts, label, words) };
    notify('remark', alreadyThere(sweep, link, changes.length > 0), changes.length > 0 && change);
  } else if (opens) {
    toast(`Submitted ${nameOf(sweep)}.`);
  } else {
    notify('remark', el('p', null, 'Submitted ', link, '.'));
  }

  if (opens) {
    location.hash = link.hash;
  }

  refresh();
}

export function refused(what, error, action) {
  // With no answer, the submission may yet have arrived. Sending it again does no harm.
  const heading = error.status === 0 ? `${what} may not have been submitted.` : `${what} was not submitted.`;
  notify('refusal', el('p', null, el('strong', null, heading), ` ${error.message}`), action);
}

function alreadyThere(sweep, link, hasOtherLabel) {
  const goesOn = `and was started again from ${percent(sweep.share_done)}.`;
  const effect = {
    running: 'It was running, so nothing new was started.',
    paused: `It was paused at ${percent(sweep.share_done)}, and stays paused until you resume it.`,
    finished: 'It had finished, so nothing was computed again.',
    cancelled: `It had been cancelled, ${goesOn}`,
    failed: `It had failed, ${goesOn}`,
  }[sweep.previous.state];
  const owner = sweep.owner === null ? '' : ` by ${sweep.owner}`;
  return [
    el('p', null, el('strong', null, 'This sweep was already here. '), effect),
    el(
      'p',
      null,
      link,
      ` (${shortId(sweep.id)}), submitted${owner} on ${moment(sweep.submitted)}, has the same model, data and settings.`,
      hasOtherLabel && ' It keeps its name, owner and priority.'),
  ];
}

async function relabel(parts, label, words) {
  try {
    const sweep = await send(parts, label, false);
    if (sweep.previous?.state === sweep.state) {
      toast(`Changed ${words}.`);
      refresh();
    } else {
      announce(sweep, parts, label, false);
    }
  } catch (error) {
    refused('The change', error);
  }
}
