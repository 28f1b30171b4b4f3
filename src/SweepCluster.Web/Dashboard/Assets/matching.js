// Decides which file is meant for the spec, and for each file that the spec needs. Where there is a doubt, it decides nothing.
//
// A batch is what one drop or one choice gave: { entries, key }. Its key names the slot that the user chose it for, or is null.
// A slot is { key, entry, choices, replaced, seen }: the file to send or null, the files to choose among if there was a doubt,
// the file that this one took the place of, and every file that was ever in question.

import { baseName } from './dropped.js';

/** The key of the spec's slot. That of any other slot is the path in the spec, which is never empty. */
export const SPEC = '';

export function specSlot(batches) {
  return fill(SPEC, batches, (entries, held) => {
    const specs = entries.filter(entry => entry.isSpec);
    const sure = only(specs) ?? only(specs.filter(spec => held !== null && baseName(spec.path) === baseName(held.path)));
    return { sure, candidates: specs, staysOpen: true };
  });
}

/** @param paths Those of all the files that the spec needs, since one file may look like two of them. */
export function fileSlot(path, paths, spec, batches) {
  const fitsAnother = entry => paths.some(other => other !== path && endAlike(entry.path, other));
  return fill(path, batches, entries => {
    const specs = entries.filter(entry => entry.isSpec || entry === spec);
    const namesakes = entries.filter(entry => endAlike(entry.path, baseName(path)) && !specs.includes(entry));

    // A spec that came alone may be a corrected copy of one in a folder, so its paths may start from there.
    const starts = specs.filter(each => each === spec || (!isInFolder(spec) && !specs.includes(spec)));
    const exact = namesakes.filter(entry => starts.some(start => entry.path === beside(start.path, path)));

    // In a folder that has a spec, a file is either where the spec says or it is another file.
    const isNearSpec = entry => isInFolder(entry) && specs.some(each => topOf(each) === topOf(entry));
    const likely = namesakes.filter(entry => exact.includes(entry) || (endAlike(entry.path, path) && !isNearSpec(entry)));
    const sure = only(likely);
    return {
      sure: sure !== null && (exact.includes(sure) || !fitsAnother(sure)) ? sure : null,
      candidates: namesakes.filter(entry => likely.includes(entry) || !fitsAnother(entry)),
    };
  });
}

export const isInFolder = entry => entry.path.includes('/');

export const topOf = entry => entry.path.split('/')[0];

/** A browser does not tell where a file lies, so this is all that can be known of one that is given twice. */
export const isSame = (one, other) => ['name', 'size', 'lastModified'].every(field => one.file[field] === other.file[field]);

/**
 * Goes through the batches from the oldest, so that the last word is the newest one's.
 * @param search Gives a batch's `candidates` for the slot, and the `sure` one among them or null. With `staysOpen`, the others can
 * still be chosen.
 */
function fill(key, batches, search) {
  let slot = { key, entry: null, choices: [], replaced: null, seen: [] };
  for (const batch of batches) {
    if (batch.key === key) {
      slot = afterChoice(slot, batch.entries[0]);
    } else if (batch.key === null) {
      slot = afterSearch(slot, search(batch.entries, slot.entry));
    }
  }

  return slot;
}

function afterChoice(slot, entry) {
  return slot.choices.includes(entry) ? { ...slot, entry, replaced: null } : { ...replace(slot, entry), seen: [...slot.seen, entry] };
}

function afterSearch(slot, { sure, candidates, staysOpen }) {
  if (candidates.length === 0) {
    return slot;
  }

  const seen = [...slot.seen, ...candidates];
  const earlier = (slot.entry === null ? slot.choices : [slot.entry])
    .filter(entry => !entry.isStale && !candidates.some(candidate => isSame(candidate, entry)));

  // A file that was given on its own was meant, while one in a folder may only have come along.
  if (sure === null || (isInFolder(sure) && earlier.some(entry => !isInFolder(entry)))) {
    return { ...slot, entry: null, choices: [...candidates, ...earlier], replaced: null, seen };
  }

  return { ...replace(slot, sure), choices: staysOpen && candidates.length > 1 ? candidates : [], seen };
}

function replace(slot, entry) {
  return { ...slot, entry, choices: [], replaced: slot.entry !== null && !isSame(slot.entry, entry) ? slot.entry : null };
}

function only(list) {
  return list.length === 1 ? list[0] : null;
}

/** Whether either path is the end of the other. Letter case is ignored, as on Windows and macOS. */
function endAlike(one, other) {
  const [first, second] = [one, other].map(path => path.normalize().toLowerCase().split('/').filter(part => part !== '..').reverse());
  return first.slice(0, second.length).every((part, index) => part === second[index]);
}

/** Where a path leads from the folder of a file, or null if that is outside what was given. */
function beside(file, path) {
  const parts = file.split('/').slice(0, -1);
  for (const part of path.split('/')) {
    if (part !== '..') {
      parts.push(part);
    } else if (parts.pop() === undefined) {
      return null;
    }
  }

  return parts.join('/');
}
