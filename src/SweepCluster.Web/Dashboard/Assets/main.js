// Chooses the page from the address, or asks for the token first.

import { forgetToken, hasToken, keepToken, needsToken } from './api.js';
import { byId, onAction, show } from './dom.js';
import { overviewPage } from './overview.js';
import { follow } from './poll.js';
import './submit.js';
import { sweepPage } from './sweep.js';

const signIn = byId('sign-in');

let page = null;

/** @param movesFocus Whether the reader came from another page, and so should be taken to the heading of this one. */
function route(movesFocus) {
  const isLocked = needsToken && !hasToken();
  const id = location.hash.match(/^#\/sweeps\/([0-9a-f]{1,32})$/)?.[1];
  page?.leave?.();
  page = null;
  if (!isLocked) {
    page = id ? sweepPage(id) : overviewPage;
  }

  signIn.hidden = !isLocked;
  byId('open-submit').hidden = isLocked;
  byId('sign-out').hidden = isLocked || !needsToken;
  byId('overview').hidden = true;
  byId('sweep').hidden = true;
  follow(page && { load: page.load, draw: answer => draw(answer, movesFocus), refused });
  if (isLocked) {
    document.title = 'Sign in · SweepCluster';
    signIn.elements.token.focus();
  }
}

/** A page stays hidden until its first answer, so that it never shows what is out of date or half empty. */
function draw(answer, movesFocus) {
  const container = byId(page.id);
  const isFirst = container.hidden;
  page.draw(answer);
  container.hidden = false;
  if (isFirst && movesFocus) {
    container.querySelector('h1').focus({ preventScroll: true });
  }
}

function refused(error) {
  // The node has been restarted with a token since this page was loaded.
  if (!needsToken) {
    location.reload();
    return;
  }

  forgetToken();
  show(byId('sign-in-fault'), error.message);
  byId('sign-in-fault').hidden = false;
  route(false);
}

signIn.addEventListener('submit', event => {
  event.preventDefault();
  const token = signIn.elements.token.value.trim();
  signIn.reset();
  if (!/^[!-~]+$/.test(token)) {
    refused(new Error('The token is wrong.'));
    return;
  }

  keepToken(token);
  byId('sign-in-fault').hidden = true;
  route(true);
});

onAction('sign-out', () => {
  forgetToken();
  location.reload();
});

window.addEventListener('hashchange', () => route(true));
route(false);
