// Numbers and times, in the words that the command line uses.

const WHOLE = new Intl.NumberFormat('en-GB');
const MOMENT = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium', timeStyle: 'short' });

export const NOTHING = '–';

export const whole = number => WHOLE.format(number);

export const counted = (count, noun) => `${whole(count)} ${noun}${count === 1 ? '' : 's'}`;

export const capital = text => text.charAt(0).toUpperCase() + text.slice(1);

/** Rounded down, so that 100 % means finished. */
export const percent = share => `${(Math.floor(share * 1000) / 10).toFixed(share >= 1 ? 0 : 1)}\u00a0%`;

export const moment = text => MOMENT.format(new Date(text));

export const shortId = id => id.slice(0, 12);

/** A sweep that an earlier release stored has no name. */
export const nameOf = sweep => sweep.name ?? shortId(sweep.id);

export function large(number) {
  const unit = [[1e12, 'T'], [1e9, 'G'], [1e6, 'M'], [1e3, 'k']].find(([size]) => number >= size);
  return unit ? `${(number / unit[0]).toFixed(1)}\u00a0${unit[1]}` : `${Math.round(number)}`;
}

export function duration(exact) {
  if (typeof exact !== 'number') {
    return NOTHING;
  }

  const seconds = Math.ceil(exact);
  if (seconds < 60) {
    return `${seconds}\u00a0s`;
  }

  if (seconds < 3600) {
    return `${Math.floor(seconds / 60)}\u00a0min ${seconds % 60}\u00a0s`;
  }

  if (seconds < 86400) {
    return `${Math.floor(seconds / 3600)}\u00a0h ${Math.floor(seconds % 3600 / 60)}\u00a0min`;
  }

  return `${(seconds / 86400).toFixed(1)}\u00a0days`;
}

/** Control and direction characters are spelt out, so that a name cannot hide or reorder the text around it. */
export const visible = text =>
  text.replace(/[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu, letter => `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`);
