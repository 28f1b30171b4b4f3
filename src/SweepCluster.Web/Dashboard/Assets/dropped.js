// Turns what was dropped or chosen into entries: { path, file, isSpec, isStale }. A path starts at the folder that was given, if any.

const MOST_FILES = 20000;
const LARGEST_TOML = 16 * 2 ** 20;

export const baseName = path => path.slice(path.lastIndexOf('/') + 1);

export const isToml = path => /\.toml$/i.test(path);

export function fromChooser(files) {
  const all = [...files].map(file => ({ path: file.webkitRelativePath || file.name, file }));
  return entriesOf(all.filter(({ path }) => !path.split('/').slice(1).some(isPassedOver)));
}

export async function fromDrop(transfer) {
  // The browser empties the transfer once the event is over, so it is read before anything is awaited.
  const roots = [...transfer.items].map(item => item.webkitGetAsEntry());
  if (!roots.some(root => root?.isDirectory)) {
    return fromChooser(transfer.files);
  }

  const found = [];
  for (const waiting = roots.filter(Boolean); waiting.length > 0 && found.length <= MOST_FILES;) {
    const next = waiting.shift();
    if (next.isFile) {
      found.push({ path: next.fullPath.slice(1), file: await new Promise((resolve, reject) => next.file(resolve, reject)) });
    } else {
      waiting.push(...(await childrenOf(next)).filter(child => !isPassedOver(child.name)));
    }
  }

  return entriesOf(found);
}

/** A browser refuses to read a file that has been changed or removed since it was chosen. Such an entry is marked as stale. */
export async function bytesOf(entry, most = entry.file.size) {
  try {
    return await (most < entry.file.size ? entry.file.slice(0, most) : entry.file).arrayBuffer();
  } catch {
    entry.isStale = true;
    return null;
  }
}

/** Windows editors may save text as UTF-16, with a mark that says so. */
export async function textOf(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding = { '255,254': 'utf-16le', '254,255': 'utf-16be' }[bytes.subarray(0, 2).join()] ?? 'utf-8';
  return new TextDecoder(encoding).decode(bytes);
}

/** Hidden files, and folders of results. */
function isPassedOver(name) {
  return /^\.|\.results$/.test(name);
}

/** A part of a folder could lack the very file that is meant, so a folder is taken whole or not at all. */
async function entriesOf(found) {
  if (found.length > MOST_FILES) {
    throw new Error(`There are more than ${MOST_FILES.toLocaleString('en-GB')} of them. Choose a smaller folder, or single files.`);
  }

  return Promise.all(found.map(async ({ path, file }) => ({ path, file, isSpec: await isSpec(file), isStale: false })));
}

/** A spec names its model before its first table, which a model file never does. */
async function isSpec(file) {
  return isToml(file.name) && file.size <= LARGEST_TOML && /^\s*["']?model["']?\s*=/m.test((await textOf(file)).split(/^\s*\[/m)[0]);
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
