// One region's figures. The node draws them with the report's code, and they are shown as images, in which nothing can run.

import { request } from './api.js';
import { byId, el, show } from './dom.js';

export class Figures {
  #wanted = null;
  #shown = null;
  #version = null;
  #isLoading = false;
  #isClosed = false;

  /** Asks for the figures until they are final. They load apart from the status, since a large result takes a while. */
  async update(sweep, region) {
    this.#wanted = { id: sweep.id, region, isFinal: sweep.state === 'finished' };
    if (this.#isLoading) {
      return;
    }

    this.#isLoading = true;
    let asked;
    do {
      asked = this.#wanted;
      await this.#load(asked);
    } while (asked.region !== this.#wanted.region && !this.#isClosed);
    this.#isLoading = false;
  }

  close() {
    this.#isClosed = true;
  }

  async #load(wanted) {
    if (this.#shown?.region === wanted.region && this.#shown.isFinal) {
      return;
    }

    if (this.#shown === null) {
      this.#draw(el('p', { class: 'note' }, 'Drawing the figures…'));
    }

    try {
      const query = { region: wanted.region, known: this.#version };
      const answer = await request('GET', `dashboard/sweeps/${wanted.id}/figures`, { query });
      if (answer.figures !== null) {
        this.#draw(await Promise.all(answer.figures.map(figureOf)));
      }

      this.#version = answer.version;
      this.#shown = { region: wanted.region, isFinal: answer.is_final };
    } catch (error) {
      // The banner reports a lost cluster, and the last figures stay meanwhile.
      if (error.status !== 0 && error.status !== 503) {
        this.#version = null;
        this.#shown = wanted;
        this.#draw(el('p', { class: 'fault' }, error.message));
      }
    }
  }

  #draw(content) {
    if (!this.#isClosed) {
      show(byId('figures'), content);
    }
  }
}

/** The image is decoded before it replaces the last one, so that nothing flickers. */
async function figureOf({ name, title, svg, caption, columns }) {
  const image = el('img', { alt: title, src: `data:image/svg+xml,${encodeURIComponent(svg)}` });
  await image.decode();
  return el('figure', { 'data-key': name, 'data-columns': columns }, image, el('figcaption', null, caption));
}
