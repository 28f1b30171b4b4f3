// A submission that is being put together: the files that were given, and what the spec among them needs.

import { request } from './api.js';
import { baseName, bytesOf } from './dropped.js';
import { faultOf } from './excerpt.js';
import { fileSlot, isInFolder, isSame, specSlot, topOf } from './matching.js';

const MOST_BYTES = 128 * 2 ** 20;
const LARGEST_SPEC = 16 * 2 ** 20;

export class Draft {
  /** Why the files could not be read, or the node refused them, as an element. */
  fault = null;
  isSending = false;

  /** How many drops and choices are still being read. */
  readings = 0;

  /** The spec's slot, and then one for each file that it needs. Each also has a `role`, and perhaps a `hint` and a name to `sendAs`. */
  slots = [];

  #batches = [];
  #leftOut = new Set();

  /** What the node has said of each spec. */
  #needs = new Map();

  constructor() {
    this.#match();
  }

  get spec() {
    return this.slots[0].entry;
  }

  get isEmpty() {
    return this.#batches.length === 0;
  }

  get knowsNeeds() {
    return this.#needs.has(this.spec);
  }

  /** The slots that have no file to send. */
  get unfilled() {
    return this.slots.filter(slot => slot.entry === null || slot.entry.isStale);
  }

  get isReady() {
    return this.knowsNeeds && this.unfilled.length === 0 && this.strays.length === 0;
  }

  /**
   * Files that were given singly and fit nothing. Each may be meant to replace another, so the user must say. Those that were
   * selected along with the spec at the start are taken to be its neighbours.
   */
  get strays() {
    const [first] = this.#batches;
    const isLooseSpec = entry => !isInFolder(entry) && this.slots[0].seen.includes(entry);
    const cameAlong = entry => first.entries.includes(entry) && first.entries.some(isLooseSpec);
    return this.knowsNeeds ? this.unused.filter(entry => !isInFolder(entry) && !cameAlong(entry) && !this.#leftOut.has(entry)) : [];
  }

  /** The folders in which nothing fits. */
  get idleFolders() {
    const seen = new Set(this.slots.flatMap(slot => slot.seen));
    const idle = this.#batches.filter(batch => batch.key === null && !batch.entries.some(entry => seen.has(entry)));
    return [...new Set(idle.flatMap(batch => batch.entries).filter(isInFolder).map(topOf))];
  }

  /** The files that were never in question for any slot. */
  get unused() {
    const seen = this.slots.flatMap(slot => slot.seen);
    return this.#batches.filter(batch => batch.key === null).flatMap(batch => batch.entries)
      .filter(entry => !seen.some(each => isSame(each, entry)));
  }

  /** @param key The slot that the one entry is for, or null to find that out. */
  add(entries, key) {
    this.fault = null;
    if (entries.length > 0) {
      this.#batches.push({ entries, key });
      this.#match();
    }
  }

  leaveOutStrays() {
    this.strays.forEach(entry => this.#leftOut.add(entry));
  }

  /** Asks the node what the spec needs, and the browser whether a file has changed. */
  async update() {
    const { spec } = this;
    if (spec !== null && !this.knowsNeeds) {
      await this.#askNeeds(spec);
    }

    const inQuestion = this.slots.flatMap(slot => [slot.entry, slot.replaced, ...slot.choices]).filter(Boolean);
    await Promise.all(inQuestion.map(entry => bytesOf(entry, 1)));
    this.#match();
  }

  /** The spec and its files as they are at this moment, each { name, path, blob }. Null if one has just turned out to be stale. */
  async parts() {
    if (this.slots.reduce((bytes, slot) => bytes + slot.entry.file.size, 0) > MOST_BYTES) {
      throw new Error('The files may take 128 MiB together. Gzip the data, or use sweep submit, which reads them on your machine.');
    }

    const parts = await Promise.all(this.slots.map(async ({ sendAs, entry }) =>
      ({ name: sendAs, path: entry.path, blob: new Blob([await bytesOf(entry)]) })));
    return this.unfilled.length === 0 ? parts : null;
  }

  async #askNeeds(spec) {
    const name = baseName(spec.path);
    try {
      if (spec.file.size > LARGEST_SPEC) {
        throw new Error(`${spec.path} is too large to be a spec.`);
      }

      const body = await bytesOf(spec);
      if (body !== null) {
        this.#needs.set(spec, await request('POST', 'dashboard/needs', { query: { name }, body, seconds: 60 }));
        this.fault = null;
        this.#match();
      }
    } catch (error) {
      this.fault = await faultOf(error, [{ name, path: spec.path, blob: spec.file }]);
    }
  }

  #match() {
    const spec = specSlot(this.#batches);
    const { send_as: sendAs, files } = this.#needs.get(spec.entry) ?? { files: [] };
    const paths = files.map(need => need.path);
    this.slots = [
      { ...spec, role: 'Spec', sendAs },
      ...files.map(({ path, role, hint, send_as }) =>
        ({ ...fileSlot(path, paths, spec.entry, this.#batches), role, hint, sendAs: send_as })),
    ];
  }
}
