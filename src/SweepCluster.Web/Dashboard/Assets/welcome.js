// First steps: the examples, each run by one click, and the commands that do the same from a terminal.

import { needsToken, request } from './api.js';
import { byId, el, onAction, show, toast } from './dom.js';
import { announce, refused, send, usualOwner } from './sending.js';

const welcome = byId('welcome');

let examples = null;
let isLoading = false;
let sending = null;

/** The steps lie open while there is no sweep. After that they are folded away under the list. */
export function drawWelcome(isFirstVisit) {
  if (isFirstVisit !== welcome.classList.contains('first')) {
    welcome.classList.toggle('first', isFirstVisit);
    welcome.open = isFirstVisit;
  }

  if (welcome.open && examples === null && !isLoading) {
    loadExamples();
  }
}

async function loadExamples() {
  isLoading = true;

  // While the cluster is lost, the next drawing asks again.
  examples = await request('GET', 'dashboard/examples', { seconds: 20 }).catch(() => null);
  isLoading = false;
  drawExamples();
}

function drawExamples() {
  show(byId('examples'), examples?.map(({ name, about, is_simulation }) => el('li', null, el(
    'button',
    { 'data-action': 'run-example', 'data-name': name, 'aria-disabled': `${sending !== null}` },
    el('strong', null, name),
    el('span', { class: 'verb' }, name === sending ? 'Starting…' : is_simulation ? 'Simulate' : 'Fit'),
    el('small', null, about)))));
}

/** The address is the one that this browser uses, so it also holds behind a tunnel or a proxy. */
function commands() {
  const address = new URL('.', location.href).href.replace(/\/$/, '');
  const quoted = /^[\w.:/%-]+$/.test(address) ? address : `"${address}"`;
  return ['sweep init boarding-school --out try', `sweep run try/boarding-school.toml --cluster ${quoted}${access().options}`];
}

function access() {
  if (!needsToken) {
    return { options: '', advice: '' };
  }

  const isEncrypted = location.protocol === 'https:';
  if (isEncrypted && document.documentElement.dataset.tls === 'own') {
    return { options: ' --certs certs', advice: 'Run them beside the cluster’s folder “certs”.' };
  }

  const isLoopback = /^(localhost|127\.[\d.]+|\[::1\])$/.test(location.hostname);
  const options = ` --token-file token${isEncrypted || isLoopback ? '' : ' --insecure'}`;
  return { options, advice: 'Run them beside a file “token” that holds the token.' };
}

onAction('run-example', async ({ name }) => {
  if (sending !== null) {
    return;
  }

  const parts = examples.find(example => example.name === name).files
    .map(file => ({ name: file.name, blob: new Blob([Uint8Array.from(atob(file.bytes), letter => letter.charCodeAt(0))]) }));
  const label = { owner: usualOwner() };
  sending = name;
  drawExamples();
  try {
    announce(await send(parts, label), parts, label, !byId('overview').hidden);
  } catch (error) {
    refused(name, error);
  }

  sending = null;
  drawExamples();
});

// A browser has no clipboard for a page that comes from another machine without TLS.
byId('copy-commands').hidden = navigator.clipboard === undefined;
onAction('copy-commands', () => navigator.clipboard.writeText(`${commands().join('\n')}\n`)
  .then(() => toast('Copied the commands.'), () => toast('The browser does not let this page copy. Select the commands instead.')));

welcome.addEventListener('toggle', () => drawWelcome(welcome.classList.contains('first')));
show(byId('commands'), commands().map(command => el('code', null, command)));
show(byId('commands-advice'), access().advice);
