// The first page: every sweep and every node.

import { view } from './api.js';
import { byId, el, onAction, show } from './dom.js';
import { capital, counted, large, moment, nameOf, NOTHING, percent, shortId, visible, whole } from './format.js';
import { bar, cell, heading, rateOf, sizeOf, stateBadge, table, timeLeftOf } from './parts.js';
import { refresh } from './poll.js';
import { steeringButtons } from './steering.js';
import { drawWelcome } from './welcome.js';

const PAGE = 25;
const STATES = ['running', 'paused', 'finished', 'cancelled', 'failed'];
const PLACE_KEY = 'sweep-list-place';

/** It is kept in the address, so that Back, a reload and a link all bring it back. */
const filter = { search: '', state: '', limit: PAGE };

/** The row that takes the focus when Show more has been answered. */
let firstNewRow = null;

const page = { id: 'overview', load, draw, remember, arrive };

export function overviewPage(parameters) {
  filter.search = parameters.get('search') ?? '';
  filter.state = STATES.find(state => state === parameters.get('state')) ?? '';
  filter.limit = Math.max(PAGE, Number(parameters.get('limit')?.match(/^\d{1,6}$/) ?? 0));
  byId('sweep-search').value = filter.search;
  return page;
}

/** The address of the list as the reader last left it. */
export const listAddress = () => lastPlace().address ?? '#/';

const lastPlace = () => JSON.parse(sessionStorage.getItem(PLACE_KEY) ?? '{}');

const rows = () => [...byId('sweeps').querySelectorAll('tbody tr')];

const focusedRow = () => rows().find(row => row.contains(document.activeElement));

function address() {
  const query = new URLSearchParams(Object.entries(filter).filter(([, value]) => value !== '' && value !== PAGE)).toString();
  return query === '' ? '#/' : `#/?${query}`;
}

async function load() {
  const { state } = filter;
  return { ...await view('overview', filter), state };
}

function remember() {
  if (!byId('overview').hidden) {
    sessionStorage.setItem(PLACE_KEY, JSON.stringify({ address: address(), scroll: scrollY, sweep: focusedRow()?.dataset.key }));
  }
}

function arrive(movesFocus) {
  const place = lastPlace();
  if (place.address === address()) {
    scrollTo(0, place.scroll);
    if (movesFocus) {
      rows().find(row => row.dataset.key === place.sweep)?.querySelector('a').focus({ preventScroll: true });
    }
  }
}

function draw(answer) {
  const total = Object.values(answer.counts).reduce((sum, count) => sum + count, 0);
  const chip = (state, label, count) => el(
    'button',
    { 'data-key': label, 'data-action': 'filter', 'data-state': state, 'aria-pressed': `${state === answer.state}` },
    `${label} ${whole(count)}`);
  document.title = 'Sweeps · SweepCluster';
  byId('filters').hidden = total === 0;
  show(byId('totals'), totals(answer));
  show(byId('states'), chip('', 'All', total), STATES
    .filter(state => answer.counts[state] > 0 || state === answer.state)
    .map(state => chip(state, capital(state), answer.counts[state] ?? 0)));
  keepingFocus(() => show(byId('sweeps'), answer.sweeps.length > 0 ? sweepTable(answer) : emptyList(total)));
  drawWelcome(total === 0);
  show(byId('nodes'), nodeTable(answer));
}

/** If a button goes with an update, the focus goes to the name in its row. If the row goes too, it goes to the one in its place. */
function keepingFocus(update) {
  const row = focusedRow();
  const index = rows().indexOf(row);
  const preventScroll = !document.activeElement.matches(':focus-visible');
  update();
  if (firstNewRow !== null && rows().length > firstNewRow) {
    rows()[firstNewRow].querySelector('a').focus({ preventScroll });
    firstNewRow = null;
  } else if (row && !focusedRow()) {
    (row.isConnected ? row : rows()[index] ?? rows().at(-1))?.querySelector('a').focus({ preventScroll });
  }
}

function totals({ counts, nodes }) {
  const up = nodes.filter(node => node.state === 'up');
  const sum = field => up.reduce((total, node) => total + node[field], 0);
  const running = counts.running > 0 ? `${counted(counts.running, 'sweep')} running` : 'Nothing is running';
  const rate = counts.running > 0 && sum('points_per_second') > 0 ? `, at ${large(sum('points_per_second'))} points a second` : '';
  return `${running} on ${counted(up.length, 'node')} with ${counted(sum('threads'), 'thread')}${rate}.`;
}

function emptyList(total) {
  const submit = el('button', { class: 'quiet', 'data-action': 'open-submit' }, 'submit a spec of your own');
  return total > 0
    ? el('p', { class: 'empty' }, 'No sweep matches.')
    : el('p', { class: 'first-step' }, 'There are no sweeps yet. Run an example with one click, or ', submit, '.');
}

function sweepTable({ sweeps, matching }) {
  const headings = [
    heading('Sweep'),
    heading('Owner', 'narrow'),
    heading('State', 'narrow'),
    heading('Progress', 'wide'),
    heading('Points/s', 'narrow right'),
    heading('Time left', 'narrow right'),
    heading(el('span', { class: 'hidden-label' }, 'Actions'), 'medium'),
  ];
  return [
    table('list', headings, sweeps.map(sweepRow)),
    matching > sweeps.length && el(
      'p',
      { class: 'more' },
      `${whole(sweeps.length)} of ${whole(matching)} are shown. `,
      el('button', { class: 'quiet', 'data-action': 'more-sweeps' }, 'Show more')),
  ];
}

function sweepRow(sweep) {
  const priority = sweep.priority !== 0 && `priority ${sweep.priority}`;
  const about = [visible(sweep.model), sizeOf(sweep), moment(sweep.submitted), priority].filter(Boolean).join(' · ');
  const news = sweep.failure ?? sweep.notice;
  const progress = sweep.state === 'finished' ? percent(1) : `${percent(sweep.share_done)} · ${sweep.phase}`;
  return el(
    'tr',
    { 'data-key': sweep.id },
    el(
      'th',
      { scope: 'row' },
      el('a', { class: 'name', href: `#/sweeps/${sweep.id}` }, nameOf(sweep)),
      sweep.name !== null && [' ', el('code', { class: 'id' }, shortId(sweep.id))],
      el('small', null, about),
      news && el('small', { class: 'attention' }, visible(news))),
    cell('Owner', null, sweep.owner ?? NOTHING),
    cell('State', null, stateBadge(sweep.state)),
    cell(null, 'whole', bar(sweep.share_done, `Progress of ${nameOf(sweep)}`, sweep.state), el('small', null, progress)),
    cell('Points/s', 'right', !sweep.has_ended && rateOf(sweep)),
    cell('Time left', 'right', !sweep.has_ended && timeLeftOf(sweep)),
    cell(null, 'actions', steeringButtons(sweep, 'quiet')));
}

function nodeTable({ nodes, names }) {
  const headings = [
    heading('Node'),
    heading('Holds'),
    heading('State', 'narrow'),
    heading('Load', 'wide'),
    heading('Points/s', 'narrow right'),
    heading('Threads', 'narrow right'),
    heading('SIMD', 'medium right'),
  ];
  return table('list', headings, nodes.map(node => nodeRow(node, names)));
}

function nodeRow(node, names) {
  const computes = node.threads > 0;
  const load = [bar(node.load, `Load of ${node.address}`), el('small', null, `${Math.round(100 * node.load)} % busy`)];
  return el(
    'tr',
    { 'data-key': node.address },
    el(
      'th',
      { scope: 'row' },
      el('span', { class: 'name' }, node.address),
      el('small', null, node.roles.join(' and ')),
      node.notice && el('small', { class: 'attention' }, visible(node.notice))),
    cell('Holds', 'whole', holdings(node, names)),
    cell('State', null, stateBadge(node.state)),
    cell(null, 'whole', computes && load),
    cell('Points/s', 'right', computes && rateOf(node)),
    cell('Threads', 'right', computes && whole(node.threads)),
    cell('SIMD', 'right', computes && (node.width > 64 ? `${node.width} bits` : 'scalar')));
}

function holdings(node, names) {
  const ids = [...new Set([...node.coordinates, ...node.holds.map(held => held.sweep)])];
  return ids.length === 0 ? NOTHING : ids.map(id => {
    const leases = node.holds.find(held => held.sweep === id)?.leases;
    const parts = [node.coordinates.includes(id) && 'coordinator', leases && counted(leases, 'lease')].filter(Boolean);
    const isShared = Object.values(names).filter(name => name === names[id]).length > 1;
    const name = names[id] && isShared ? `${names[id]} (${shortId(id)})` : names[id] ?? shortId(id);
    return el('div', { 'data-key': id }, el('a', { href: `#/sweeps/${id}` }, name), `: ${parts.join(', ')}`);
  });
}

function narrow(change) {
  Object.assign(filter, { limit: PAGE }, change);
  firstNewRow = change.limit ? rows().length : null;
  history.replaceState(null, '', address());
  refresh();
}

onAction('filter', ({ state }) => narrow({ state }));
onAction('more-sweeps', () => narrow({ limit: filter.limit + 4 * PAGE }));
byId('sweep-search').addEventListener('input', event => narrow({ search: event.target.value.trim() }));
