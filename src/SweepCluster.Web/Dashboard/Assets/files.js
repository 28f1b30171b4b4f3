// The output files of a finished sweep.

import { request } from './api.js';
import { byId, el, show } from './dom.js';
import { counted } from './format.js';

export class Files {
  #names = null;
  #fault = null;
  #isLoading = false;
  #isClosed = false;

  /** @param folder Where a link finds the files, or null until the sweep has finished. */
  async update(sweep, folder) {
    byId('files').hidden = folder === null;
    if (folder === null || this.#isLoading) {
      return;
    }

    if (this.#names === null && this.#fault === null) {
      this.#draw(folder);
      await this.#load(sweep.id);
    }

    this.#draw(folder);
  }

  close() {
    this.#isClosed = true;
  }

  async #load(id) {
    this.#isLoading = true;
    try {
      this.#names = await request('GET', `api/v1/sweeps/${id}/files`);
    } catch (error) {
      // While the cluster is lost, the next update asks again.
      this.#fault = error.status === 0 || error.status === 503 ? null : error.message;
    }

    this.#isLoading = false;
  }

  #draw(folder) {
    if (!this.#isClosed) {
      const all = el('a', { class: 'button', href: `${folder}.zip`, download: true }, 'Download all');
      show(byId('files'), el('div', { class: 'toolbar' }, el('h2', null, 'Files'), all), this.#list(folder));
    }
  }

  #list(folder) {
    if (this.#names === null) {
      return el('p', { class: this.#fault === null ? 'note' : 'fault' }, this.#fault ?? 'Working out the results…');
    }

    const folded = (subfolder, noun) => {
      const names = this.#names.filter(name => name.startsWith(`${subfolder}/`));
      return names.length > 0 && el('details', null, el('summary', null, counted(names.length, noun)), links(folder, names));
    };
    return [
      links(folder, this.#names.filter(name => !name.includes('/'))),
      folded('hub', 'hub file'),
      folded('figures', 'figure'),
    ];
  }
}

function links(folder, names) {
  return el('ul', { class: 'file-list' }, names.map(name => {
    const href = `${folder}/${name.split('/').map(encodeURIComponent).join('/')}`;
    const opens = /\.(html|svg)$/.test(name);
    return el('li', null, el('a', { href, target: opens && '_blank', download: !opens }, name));
  }));
}
