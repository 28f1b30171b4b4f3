// Chooses the page from the address, or asks for the token first.

import { forgetToken, hasToken, keepToken, needsToken } from './api.js';
import { byId, onAction, show } from './dom.js';
import { listAddress, overviewPage } from './overview.js';
import { follow } from './poll.js';
import './submit.js';
import { sweepPage } from './sweep.js';

const signIn = byId('sign-in');

let page = null;

/** @param movesFocus Whether the reader came from another page, and so should be taken to the heading of this one. */
function route(movesFocus) {
  const isLocked = needsToken && !hasToken();
  const [path, query] = location.hash.split(/\?(.*)/);
  const id = path.match(/^#\/sweeps\/([0-9a-f]{1,32})$/)?.[1];
  const parameters = new URLSearchParams(query);
  page?.remember?.();
  page?.leave?.();
  page = null;
  if (!isLocked) {
    page = id ? sweepPage(id, parameters) : overviewPage(parameters);
  }

  signIn.hidden = !isLocked;
  byId('open-submit').hidden = isLocked;
  byId('sign-out').hidden = isLocked || !needsToken;
  ['overview', 'sweep', 'unloaded'].forEach(each => byId(each).toggleAttribute('hidden', true));
  document.querySelectorAll('.back, .to-list').forEach(link => link.setAttribute('href', listAddress()));
  follow(page, { draw: answer => draw(answer, movesFocus), lose: last => lose(last, movesFocus), refuse });
  if (isLocked) {
    document.title = 'Sign in · SweepCluster';
    signIn.elements.token.focus();
  }
}

/** A page stays hidden until its first answer, so that it never shows what is out of date or half empty. */
function draw(answer, movesFocus) {
  const container = byId(page.id);
  const isFirst = container.hidden;
  const hadFocus = container.contains(document.activeElement);
  page.draw(answer);
  container.hidden = false;
  byId('unloaded').hidden = true;
  if (isFirst) {
    scrollTo(0, 0);
    page.arrive?.(movesFocus);
  }

  // The focus is lost with the element that had it, such as the Cancel button of a sweep that has ended.
  if ((isFirst ? movesFocus : hadFocus) && !container.contains(document.activeElement)) {
    container.querySelector('h1').focus({ preventScroll: true });
  }
}

/** With no node to ask, a page that is still hidden shows what it last knew. */
function lose(lastAnswer, movesFocus) {
  if (byId(page.id).hidden && lastAnswer !== undefined) {
    draw(lastAnswer, movesFocus);
  }

  byId('unloaded').hidden = !byId(page.id).hidden;
}

function refuse(error) {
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
    refuse(new Error('The token is wrong.'));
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

// The browser would scroll before the page is drawn, when there is nothing to scroll to.
history.scrollRestoration = 'manual';
window.addEventListener('pagehide', () => page?.remember?.());
window.addEventListener('hashchange', () => route(true));
route(false);
