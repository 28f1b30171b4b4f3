// Keeps the page up to date, and says when it cannot. It polls, since a stream for each tab would use up the six connections
// that a browser allows to one host.

import { ApiError } from './api.js';
import { byId, el, show } from './dom.js';

const INTERVAL_MS = 1000;
const HIDDEN_INTERVAL_MS = 15000;

/** With no answer for this long the page no longer claims to be live, though it goes on waiting. */
const SILENCE_MS = 5000;

let current = null;
let round = 0;
let timer;
let lostBecause = null;

/** For each page, its last { answer, time }. */
const memory = new WeakMap();

/**
 * Follows a page, or none. Its `load` asks the node.
 * @param handlers `draw` is given each answer. `lose` is given the page's last one, if any, while no other comes. `refuse` is told when
 * the token is not taken.
 */
export function follow(page, handlers) {
  current = page && { page, ...handlers };
  if (current !== null && lostBecause !== null) {
    lose(lostBecause);
  }

  refresh();
}

/** Asks at once. The answer to any earlier question is then dropped, so the page never steps back in time. */
export async function refresh() {
  const mine = ++round;
  clearTimeout(timer);
  if (current === null) {
    setLink('none');
    return;
  }

  timer = setTimeout(() => lose('The cluster does not answer.'), SILENCE_MS);
  const outcome = await current.page.load().then(answer => ({ answer }), error => ({ error }));
  if (mine !== round) {
    return;
  }

  clearTimeout(timer);
  timer = setTimeout(refresh, document.hidden ? HIDDEN_INTERVAL_MS : INTERVAL_MS);
  if (!outcome.error) {
    memory.set(current.page, { answer: outcome.answer, time: new Date() });
    lostBecause = null;
    setLink('live');
    current.draw(outcome.answer);
  } else if (!(outcome.error instanceof ApiError)) {
    throw outcome.error;
  } else if (outcome.error.status === 401) {
    current.refuse(outcome.error);
  } else {
    lose(outcome.error.message);
  }
}

function lose(reason) {
  lostBecause = reason;
  const last = memory.get(current.page);
  setLink('lost', last ? `${reason} What you see is from ${last.time.toLocaleTimeString('en-GB')}.` : reason);
  current.lose(last?.answer);
}

function setLink(link, reason) {
  document.body.dataset.link = link;
  show(byId('pulse'), link === 'live' ? 'Live' : 'Offline');
  byId('pulse').hidden = link === 'none';
  byId('lost').hidden = link !== 'lost';
  show(byId('lost'), link === 'lost' && [el('strong', null, 'Lost the cluster. '), `${reason} This page keeps trying.`]);
}

document.addEventListener('visibilitychange', () => document.hidden || refresh());
