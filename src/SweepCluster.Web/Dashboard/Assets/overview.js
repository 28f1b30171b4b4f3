// The first page: every sweep and every node.

import { view } from './api.js';
import { byId, el, onAction, show } from './dom.js';
import { capital, counted, large, moment, nameOf, NOTHING, percent, shortId, visible, whole } from './format.js';
import { bar, cell, heading, rateOf, sizeOf, stateBadge, table, timeLeftOf } from './parts.js';
import { refresh } from './poll.js';
import { steeringButtons } from './steering.js';

const PAGE = 25;
const STATES = ['running', 'paused', 'finished', 'cancelled', 'failed'];

const filter = { search: '', state: '', limit: PAGE };

export const overviewPage = {
  id: 'overview',
  load: () => view('overview', filter),
  draw(answer) {
    const total = Object.values(answer.counts).reduce((sum, count) => sum + count, 0);
    document.title = 'Sweeps · SweepCluster';
    byId('filters').hidden = total === 0;
    show(byId('totals'), totals(answer));
    show(byId('states'), chip('', 'All', total), STATES
      .filter(state => answer.counts[state] > 0 || state === filter.state)
      .map(state => chip(state, capital(state), answer.counts[state] ?? 0)));
    show(byId('sweeps'), answer.sweeps.length > 0 ? sweepTable(answer) : emptyList(total));
    show(byId('nodes'), nodeTable(answer));
  },
};

function totals({ counts, nodes }) {
  const up = nodes.filter(node => node.state === 'up');
  const sum = field => up.reduce((total, node) => total + node[field], 0);
  const running = counts.running > 0 ? `${counted(counts.running, 'sweep')} running` : 'Nothing is running';
  const rate = counts.running > 0 && sum('points_per_second') > 0 ? `, at ${large(sum('points_per_second'))} points a second` : '';
  return `${running} on ${counted(up.length, 'node')} with ${counted(sum('threads'), 'thread')}${rate}.`;
}

function chip(state, label, count) {
  const attributes = { 'data-key': label, 'data-action': 'filter', 'data-state': state, 'aria-pressed': `${state === filter.state}` };
  return el('button', attributes, `${label} ${whole(count)}`);
}

function emptyList(total) {
  return el('p', { class: 'empty' }, total > 0
    ? 'No sweep matches.'
    : ['There are no sweeps yet. Drop a spec and its files on this page, or run ', el('code', null, 'sweep submit'), '.']);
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
    return el('div', { 'data-key': id }, el('a', { href: `#/sweeps/${id}` }, names[id] ?? shortId(id)), `: ${parts.join(', ')}`);
  });
}

function narrow(change) {
  Object.assign(filter, { limit: PAGE }, change);
  refresh();
}

onAction('filter', ({ state }) => narrow({ state }));
onAction('more-sweeps', () => narrow({ limit: filter.limit + 4 * PAGE }));
byId('sweep-search').addEventListener('input', event => narrow({ search: event.target.value.trim() }));
