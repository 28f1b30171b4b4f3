// The page of one sweep: its progress, its best fits, and at the end its files.

import { view } from './api.js';
import { byId, el, onAction, show } from './dom.js';
import { Figures } from './figures.js';
import { Files } from './files.js';
import { capital, counted, large, moment, nameOf, percent, shortId, significant, visible, whole } from './format.js';
import { bar, cell, heading, isSimulation, rateOf, sizeOf, stateBadge, table, timeLeftOf } from './parts.js';
import { refresh } from './poll.js';
import { steeringButtons } from './steering.js';

/** More columns than this would not fit. The report has every parameter. */
const MOST_PARAMETERS = 7;

let chosenRegion = null;

export function sweepPage(id) {
  const figures = new Figures();
  const files = new Files();
  chosenRegion = null;
  byId('region-search').value = '';
  clear();
  return {
    id: 'sweep',
    load: () => view(`sweeps/${id}`, { search: byId('region-search').value.trim() }),
    leave() {
      figures.close();
      files.close();
    },
    draw(answer) {
      const { sweep } = answer;
      if (sweep === null) {
        drawMissing(id);
        return;
      }

      const isFinished = sweep.state === 'finished';
      document.title = `${sweep.has_ended ? capital(sweep.state) : percent(sweep.share_done)} · ${nameOf(sweep)}`;
      chosenRegion ??= sweep.leaders[0]?.region ?? null;
      show(byId('sweep-head'), head(sweep, answer.files), vitals(sweep), phases(sweep), messages(sweep));
      drawFits(answer);
      if (chosenRegion !== null || isFinished) {
        figures.update(sweep, chosenRegion);
      }

      files.update(sweep, answer.files);
      byId('details').hidden = false;
      show(byId('details'), el('h2', null, 'Details'), details(sweep));
    },
  };
}

function clear() {
  ['sweep-head', 'leaders', 'figures', 'files', 'details'].forEach(id => show(byId(id)));
  ['fits', 'files', 'details'].forEach(id => byId(id).toggleAttribute('hidden', true));
}

function drawMissing(id) {
  clear();
  document.title = 'No such sweep · SweepCluster';
  show(
    byId('sweep-head'),
    el('h1', { tabindex: -1 }, 'No such sweep'),
    el('p', { class: 'about' }, `This cluster has no sweep ${shortId(id)}. It may have been deleted.`));
}

function head(sweep, files) {
  const link = { id: 'report', class: 'button primary', href: `${files}/report.html`, target: '_blank' };
  const report = files !== null && el('a', link, 'Open the report');
  const owner = sweep.owner === null ? '' : ` by ${sweep.owner}`;
  return [
    el(
      'div',
      { class: 'toolbar' },
      el('h1', { tabindex: -1 }, nameOf(sweep)),
      el('div', { class: 'buttons' }, report, steeringButtons(sweep))),
    el('p', { class: 'about' }, `${visible(sweep.model)}, ${sizeOf(sweep)}. Submitted${owner} on ${moment(sweep.submitted)}.`),
  ];
}

function vitals(sweep) {
  const points = [isSimulation(sweep) ? 'Runs' : 'Points', large(sweep.points)];
  const live = [['Phase', capital(sweep.phase)], hasGrid(sweep) && ['Points/s', rateOf(sweep)], ['Time left', timeLeftOf(sweep)]];
  const facts = [
    ['State', stateBadge(sweep.state)],
    ['Done', percent(sweep.share_done)],
    hasGrid(sweep) && points,
    ...sweep.has_ended ? [] : live,
  ];
  return el('dl', { class: 'vitals' }, facts.filter(Boolean).map(fact));
}

/** With no grid, the search of each region is of one point: its starting values. */
function hasGrid(sweep) {
  const [first] = sweep.phases;
  return isSimulation(sweep) || sweep.points > sweep.regions || first === undefined || first.tiles_done < first.tiles;
}

function fact([name, value]) {
  return el('div', { 'data-key': name }, el('dt', null, name), el('dd', null, value));
}

function phases(sweep) {
  return el('ol', { class: 'phases' }, sweep.phases.map(phase => {
    const share = phase.tiles_done / phase.tiles;
    const words = phase.tiles_kept === phase.tiles ? 'kept' : percent(share);
    const style = share === 1 ? 'finished' : sweep.state;
    return el('li', null, bar(share, phase.name, style), capital(phase.name), el('span', null, ` ${words}`));
  }));
}

function messages(sweep) {
  const kept = sweep.phases.filter(phase => phase.tiles_kept > 0);
  const parts = kept.map(({ name, tiles, tiles_kept }) => tiles_kept === tiles ? name : `${percent(tiles_kept / tiles)} of ${name}`);
  return [
    sweep.failure && el('p', { class: 'fault', 'data-key': 'failure' }, visible(sweep.failure)),
    sweep.notice && el('p', { class: 'warnings', 'data-key': 'notice' }, visible(sweep.notice)),
    kept.length > 0 && el(
      'p',
      { class: 'note', 'data-key': 'kept' },
      'Kept from sweep ',
      el('a', { href: `#/sweeps/${sweep.kept_from}` }, shortId(sweep.kept_from)),
      `, and not computed again: ${parts.join(', ')}.`),
  ];
}

function drawFits({ sweep, matching, fitted }) {
  const isFinished = sweep.state === 'finished';
  const title = isFinished ? 'Best fit' : 'Best fit so far';
  const isSearching = byId('region-search').value !== '';
  byId('fits').hidden = !isFinished && isSimulation(sweep);
  byId('region-search').hidden = !isSearching && fitted <= sweep.leaders.length;
  show(byId('fits-title'), isSimulation(sweep) ? 'Trajectories' : title);
  if (sweep.leaders.length === 0) {
    const reason = fitted > 0 ? 'No region with a fit has that in its name.' : 'No region has a fit yet.';
    show(byId('leaders'), (fitted > 0 || !isFinished) && el('p', { class: 'empty' }, reason));
    return;
  }

  const names = [...new Set(sweep.leaders.flatMap(leader => leader.parameters.map(each => each.parameter)))].slice(0, MOST_PARAMETERS);
  const headings = [heading('Region'), heading('Loss'), names.map(name => heading(el('code', null, name)))];
  const more = matching > sweep.leaders.length ? ` These are ${sweep.leaders.length} of ${counted(matching, 'region')}.` : '';
  const shared = fitted > 1 ? ' Regions that share parameters show the loss of them all.' : '';
  const source = hasGrid(sweep) ? 'The best point of the grid.' : `The optimiser's best fit.${shared}`;
  const advice = fitted > 1 ? ' Choose a region to see its figures.' : '';
  show(
    byId('leaders'),
    table('numbers', headings, sweep.leaders.map(leader => leaderRow(leader, names))),
    el('p', { class: 'note' }, `${source}${more}${advice}`));
}

function leaderRow(leader, names) {
  const isChosen = leader.region === chosenRegion;
  const choose = { class: 'quiet', 'data-action': 'choose-region', 'data-region': leader.region, 'aria-pressed': `${isChosen}` };
  const valueOf = name => leader.parameters.find(each => each.parameter === name)?.value;
  return el(
    'tr',
    { 'data-key': leader.region, class: isChosen && 'chosen' },
    el('th', { scope: 'row' }, el('button', choose, visible(leader.region))),
    cell('Loss', null, significant(leader.loss, 6)),
    names.map(name => cell(name, null, significant(valueOf(name), 5))));
}

function details(sweep) {
  const inputs = sweep.inputs.map(input => el('p', null, visible(input.path), el('small', null, `SHA-256 ${input.sha256}`)));
  const facts = [
    ['Id', el('code', null, sweep.id)],
    ['Priority', `${sweep.priority}`],
    ['Tiles', `${whole(sweep.tiles_done)} of ${whole(sweep.tiles)}`],
    ['Leases', `${whole(sweep.leases)} held, ${whole(sweep.retries)} retried`],
    ...inputs.length > 0 ? [['Read from', inputs]] : [],
  ];
  return el('dl', { class: 'facts' }, facts.map(fact));
}

onAction('choose-region', ({ region }) => {
  chosenRegion = region;
  refresh();
});
byId('region-search').addEventListener('input', refresh);
