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
let lastAnswer = null;

/** Follows a page: `load` asks the node, `draw` shows the answer, and `refused` is told when the token is not taken. */
export function follow(page) {
  current = page;
  refresh();
}

/** Asks at once. The answer to any earlier question is then dropped, so the page never steps back in time. */
export async function refresh() {
  const page = current;
  const mine = ++round;
  clearTimeout(timer);
  if (page === null) {
    setLink('none');
    return;
  }

  timer = setTimeout(() => setLink('lost', 'The cluster does not answer.'), SILENCE_MS);
  const outcome = await page.load().then(answer => ({ answer }), error => ({ error }));
  if (mine !== round) {
    return;
  }

  clearTimeout(timer);
  timer = setTimeout(refresh, document.hidden ? HIDDEN_INTERVAL_MS : INTERVAL_MS);
  if (!outcome.error) {
    lastAnswer = new Date();
    setLink('live');
    page.draw(outcome.answer);
  } else if (!(outcome.error instanceof ApiError)) {
    throw outcome.error;
  } else if (outcome.error.status === 401) {
    page.refused(outcome.error);
  } else {
    setLink('lost', outcome.error.message);
  }
}

function setLink(link, reason) {
  document.body.dataset.link = link;
  show(byId('pulse'), link === 'live' ? 'Live' : 'Offline');
  byId('pulse').hidden = link === 'none';
  byId('lost').hidden = link !== 'lost';
  const age = lastAnswer === null ? '' : ` What you see is from ${lastAnswer.toLocaleTimeString('en-GB')}.`;
  show(byId('lost'), link === 'lost' && [el('strong', null, 'Lost the cluster. '), `${reason}${age} This page keeps trying.`]);
}

document.addEventListener('visibilitychange', () => document.hidden || refresh());
