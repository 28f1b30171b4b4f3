// News that is too important for a toast. It stays at the top of every page until it is dismissed.

import { byId, el, pageHeading } from './dom.js';

const remarks = () => [...byId('notices').querySelectorAll('.remark')];

/**
 * @param style 'refusal', or 'remark' for what is of interest only until the next notice, or another page.
 * @param action A button's { label, run }, if there is something to do about it.
 */
export function notify(style, content, action) {
  const button = (label, run) => {
    const element = el('button', null, label);
    element.addEventListener('click', () => {
      notice.remove();
      pageHeading()?.focus({ preventScroll: true });
      run?.();
    });
    return element;
  };
  const notice = el(
    'div',
    { class: `notice ${style}`, role: style === 'refusal' && 'alert' },
    el('div', null, content),
    el('div', { class: 'buttons' }, action && button(action.label, action.run), button('Dismiss')));
  remarks().forEach(remark => remark.remove());
  byId('notices').append(notice);
}

window.addEventListener('hashchange', () => {
  const isAboutThisPage = notice => [...notice.querySelectorAll('a')].some(link => location.hash.startsWith(link.hash));
  remarks().filter(notice => !isAboutThisPage(notice)).forEach(notice => notice.remove());
});
