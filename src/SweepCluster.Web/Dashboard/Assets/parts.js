// Small pieces that both pages show.

import { el } from './dom.js';
import { capital, counted, duration, large, NOTHING } from './format.js';

export const stateBadge = state => el('span', { class: `state ${state}` }, capital(state));

export const bar = (share, label, style) => el('progress', { class: style, max: 1, value: share, 'aria-label': label });

export const rateOf = sweep => sweep.points_per_second > 0 ? large(sweep.points_per_second) : NOTHING;

export const timeLeftOf = sweep => duration(sweep.seconds_left);

export const isSimulation = sweep => ['simulate', 'sensitivity'].includes(sweep.phase);

export const sizeOf = sweep => counted(sweep.regions, isSimulation(sweep) ? 'scenario' : 'region');

export const heading = (text, style) => el('th', { scope: 'col', class: style }, text);

/** On a narrow screen a table's rows become cards, in which each cell shows its own label. */
export const cell = (label, style, ...content) => el('td', { 'data-is': label, class: style }, content);

export const table = (style, headings, rows) =>
  el('table', { class: style }, el('thead', null, el('tr', null, headings)), el('tbody', null, rows));
