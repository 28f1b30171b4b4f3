// Turns what was dropped or chosen into a list of { path, file, text }. Only a TOML file has its text read.

const MOST_FILES = 2000;
const LARGEST_TOML = 16 * 2 ** 20;

export const baseName = path => path.slice(path.lastIndexOf('/') + 1);

/** A spec names its model before its first table, which a model file never does. */
export const isSpec = entry => /^\s*["']?model["']?\s*=/m.test(entry.text?.split(/^\s*\[/m)[0] ?? '');

export const fromChooser = files => Promise.all([...files].map(file => entryOf(file.name, file)));

/** Folders are walked, but for hidden ones and those of results. */
export async function fromDrop(transfer) {
  // The browser empties the transfer once the event is over, so it is read before anything is awaited.
  const roots = [...transfer.items].map(item => item.webkitGetAsEntry());
  if (!roots.some(root => root?.isDirectory)) {
    return fromChooser(transfer.files);
  }

  const entries = [];
  for (const waiting = roots.filter(Boolean); waiting.length > 0 && entries.length < MOST_FILES;) {
    const next = waiting.shift();
    if (next.isFile) {
      entries.push(await entryOf(next.fullPath.slice(1), await new Promise((resolve, reject) => next.file(resolve, reject))));
    } else {
      waiting.push(...(await childrenOf(next)).filter(child => !/^\.|\.results$/.test(child.name)));
    }
  }

  return entries;
}

/** Windows editors may save text as UTF-16, with a mark that says so. */
export async function textOf(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding = { '255,254': 'utf-16le', '254,255': 'utf-16be' }[bytes.subarray(0, 2).join()] ?? 'utf-8';
  return new TextDecoder(encoding).decode(bytes);
}

async function entryOf(path, file) {
  const isToml = /\.toml$/i.test(path) && file.size <= LARGEST_TOML;
  return { path, file, text: isToml ? await textOf(file) : null };
}

async function childrenOf(folder) {
  const reader = folder.createReader();
  const children = [];
  for (;;) {
    const batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0) {
      return children;
    }

    children.push(...batch);
  }
}
