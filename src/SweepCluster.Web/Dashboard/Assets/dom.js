// Builds and updates the page. Text only ever enters as text nodes and attribute values, so no name can become markup.

export const byId = id => document.getElementById(id);

/** The heading of the page that is shown, which takes the focus when nothing else can. */
export const pageHeading = () => document.querySelector('main > :not([hidden]) h1');

/** An element. An attribute or a child that is null, undefined or false is left out, and arrays of children are flattened. */
export function el(tag, attributes, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (isPresent(value)) {
      element.setAttribute(name, value === true ? '' : value);
    }
  }

  element.append(...children.flat(Infinity).filter(isPresent));
  return element;
}

/** Gives a parent these children by changing only what differs, so that focus, selection and scrolling outlast an update. */
export function show(parent, ...children) {
  patchChildren(parent, el('div', null, ...children));
}

let toastTimer;

/** Says what an action did, for a few seconds. */
export function toast(text) {
  byId('toast').replaceChildren(el('p', null, text));
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => byId('toast').replaceChildren(), 3000 + 50 * text.length);
}

const actions = new Map();

/** Handles clicks on every element, present or to come, whose data-action is this name. The handler gets its data attributes. */
export function onAction(name, handler) {
  actions.set(name, handler);
}

document.addEventListener('click', event => {
  const target = event.target.closest('[data-action]');
  actions.get(target?.dataset.action)?.({ ...target.dataset }, target);
});

function isPresent(value) {
  return value !== null && value !== undefined && value !== false;
}

/** Nodes of one kind can stand in for each other. An element with a data-key can stand only for itself. */
function kindOf(node) {
  return `${node.nodeName} ${node.dataset?.key ?? ''}`;
}

function patchChildren(parent, wanted) {
  const spare = [...parent.childNodes];
  const children = [...wanted.childNodes].map(child => {
    const index = spare.findIndex(old => kindOf(old) === kindOf(child));
    return index < 0 ? child : patch(spare.splice(index, 1)[0], child);
  });
  spare.forEach(old => old.remove());

  const focused = document.activeElement;
  children.forEach((child, index) => {
    if (parent.childNodes[index] !== child) {
      parent.insertBefore(child, parent.childNodes[index] ?? null);
    }
  });

  // An element loses the focus when it is moved.
  if (focused !== document.activeElement && parent.contains(focused)) {
    focused.focus({ preventScroll: true });
  }
}

function patch(old, wanted) {
  if (old.nodeType === Node.TEXT_NODE) {
    if (old.data !== wanted.data) {
      old.data = wanted.data;
    }

    return old;
  }

  // Whether a <details> is open is the reader's choice.
  for (const name of old.getAttributeNames().filter(name => name !== 'open' && !wanted.hasAttribute(name))) {
    old.removeAttribute(name);
  }

  for (const { name, value } of wanted.attributes) {
    if (old.getAttribute(name) !== value) {
      old.setAttribute(name, value);
    }
  }

  patchChildren(old, wanted);
  return old;
}
