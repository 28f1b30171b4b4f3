// A sweep's result, or its best so far. The node writes it with the report's code, and sends the parts that have changed.

import { request } from './api.js';
import { byId, el, show } from './dom.js';
import { nodesOf } from './markup.js';

const PARTS = ['opening', 'region-links', 'region-list', 'region', 'closing'];

const chosenRegion = () => byId('region-list').querySelector('[aria-current=true]')?.dataset.key;

export class Result {
  #id;
  /** The search, the kind of region and the chosen region, as the address has them. */
  #query;
  #isFinished = false;
  /** The query that the page shows, or null. */
  #shown = null;
  #versions = [];
  #isLoading = false;
  #goesToRegion = false;
  #closing = new AbortController();

  constructor(id, query) {
    this.#id = id;
    this.#query = query;
    this.clear();
    byId('region-search').value = query.get('search') ?? '';
    byId('region-search').addEventListener('input', () => this.#search(), { signal: this.#closing.signal });
    byId('regions').addEventListener('click', event => this.#follow(event), { signal: this.#closing.signal });
  }

  /** Asks until the result is final. It loads apart from the status, since a large result takes a while. */
  update(sweep) {
    // The best so far must not stand under the word "Finished".
    if (this.#isFinished !== (sweep.state === 'finished')) {
      this.#isFinished = !this.#isFinished;
      this.clear();
      show(byId('result-note'), this.#isFinished && el('p', { class: 'note' }, 'Working out the result…'));
    }

    this.#load();
  }

  clear() {
    this.#shown = null;
    this.#versions = [];
    [...PARTS, 'result-note'].forEach(id => show(byId(id)));
    byId('regions').hidden = true;
    byId('result').ariaBusy = 'false';
  }

  close() {
    this.#closing.abort();
  }

  /** A search chooses its best match. Once it is cleared, the region that it found stays. */
  #search() {
    const search = byId('region-search').value.trim();
    const chosen = chosenRegion();
    this.#go(new URLSearchParams(search !== '' ? { search } : chosen && { region: chosen }));
  }

  /** The list's links are followed without leaving the page, unless they are opened elsewhere. */
  #follow(event) {
    const link = event.target.closest('a[href^="#/"]');
    if (link === null || event.ctrlKey || event.metaKey || event.shiftKey) {
      return;
    }

    event.preventDefault();
    this.#goesToRegion = byId('region-list').contains(link);
    this.#go(new URLSearchParams(link.hash.split('?')[1]));
  }

  #go(query) {
    this.#query = query;
    this.#writeAddress();
    byId('result').ariaBusy = 'true';
    this.#load();
  }

  #writeAddress() {
    history.replaceState(history.state, '', `#/sweeps/${this.#id}${this.#query.size > 0 ? '?' : ''}${this.#query}`);
  }

  /** One question is asked at a time, and then the latest. */
  async #load() {
    if (this.#isLoading || (this.#isFinished && this.#shown === this.#query)) {
      return;
    }

    const query = this.#query;
    const parameters = { ...Object.fromEntries(query), known: this.#versions.join() };
    const versions = this.#versions;
    this.#isLoading = true;
    const outcome = await request('GET', `dashboard/sweeps/${this.#id}/result`, { query: parameters })
      .then(answer => ({ answer }), error => ({ error }));
    this.#isLoading = false;
    if (this.#closing.signal.aborted) {
      return;
    }

    if (query !== this.#query || versions !== this.#versions) {
      this.#load();
    } else if (outcome.error) {
      this.#fail(outcome.error);
    } else if (outcome.answer.is_final === this.#isFinished) {
      this.#draw(outcome.answer);
    }
  }

  #draw({ regions, parts }) {
    parts.filter(part => part.html !== null).forEach(part => show(byId(part.id), nodesOf(part.html)));
    this.#shown = this.#query;
    this.#versions = parts.map(part => part.version);
    show(byId('result-note'));
    byId('regions').hidden = regions === 0;
    byId('region-search').hidden = regions < 2 && byId('region-search').value === '';
    byId('result').ariaBusy = 'false';

    // The first of a search or of a kind may change as the sweep goes on, so the address names it.
    if (this.#query.size > 0 && !this.#query.has('region') && chosenRegion() !== undefined) {
      this.#query.set('region', chosenRegion());
      this.#writeAddress();
    }

    if (this.#goesToRegion) {
      this.#goesToRegion = false;
      byId('region').focus({ preventScroll: true });
      byId('region').scrollIntoView();
    }
  }

  /** The banner reports a lost cluster, and the last answer stays meanwhile. Other faults of a finished sweep will not pass. */
  #fail(error) {
    if (error.status !== 0 && error.status !== 503) {
      this.clear();
      this.#shown = this.#query;
      show(byId('result-note'), el('p', { class: 'fault' }, error.message));
    }
  }
}
