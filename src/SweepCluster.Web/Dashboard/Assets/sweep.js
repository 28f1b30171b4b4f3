// The page of one sweep: its progress, its result, and at the end its files.

import { view } from './api.js';
import { byId, el, onAction, show } from './dom.js';
import { Files } from './files.js';
import { capital, large, moment, nameOf, percent, shortId, visible, whole } from './format.js';
import { bar, isSimulation, rateOf, sizeOf, stateBadge, timeLeftOf } from './parts.js';
import { Result } from './result.js';
import { steeringButtons } from './steering.js';

/** @param query The parameters of the address, which choose among the regions. */
export function sweepPage(id, query = new URLSearchParams()) {
  const result = new Result(id, query);
  const files = new Files();
  clear();
  return {
    id: 'sweep',
    load: () => view(`sweeps/${id}`),
    leave() {
      result.close();
      files.close();
    },
    draw(answer) {
      const { sweep } = answer;
      if (sweep === null) {
        result.clear();
        drawMissing(id);
        return;
      }

      document.title = `${sweep.has_ended ? capital(sweep.state) : percent(sweep.share_done)} · ${nameOf(sweep)}`;
      show(byId('sweep-head'), head(sweep, answer.files), vitals(sweep), phases(sweep), messages(sweep));
      result.update(sweep);
      files.update(sweep, answer.files);
      byId('details').hidden = false;
      show(byId('details'), el('h2', null, 'Details'), details(sweep));
    },
  };
}

function clear() {
  ['sweep-head', 'files', 'details'].forEach(id => show(byId(id)));
  ['files', 'details'].forEach(id => byId(id).toggleAttribute('hidden', true));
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
  const toFiles = files !== null && el('button', { 'data-action': 'go-to-files', 'data-key': 'files' }, 'Files');
  const owner = sweep.owner === null ? '' : ` by ${sweep.owner}`;
  return [
    el(
      'div',
      { class: 'toolbar' },
      el('h1', { tabindex: -1 }, nameOf(sweep)),
      el('div', { class: 'buttons' }, report, toFiles, steeringButtons(sweep))),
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

onAction('go-to-files', () => {
  byId('files').querySelector('a').focus({ preventScroll: true });
  byId('files').scrollIntoView();
});
