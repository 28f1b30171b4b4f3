// Reads the HTML that the node writes with the report's code, which has escaped every user's text. Nothing else may be passed here.

const policy = globalThis.trustedTypes?.createPolicy('report', { createHTML: html => html });

/** The nodes of some of a report, with links that work outside it. */
export function nodesOf(html) {
  const { body } = new DOMParser().parseFromString(policy?.createHTML(html) ?? html, 'text/html');

  // A region that the report leaves out has no files, so a figure is saved from the page itself.
  for (const figure of body.querySelectorAll('figure')) {
    const link = figure.querySelector('figcaption a[href^="figures/"]');
    link?.setAttribute('download', link.getAttribute('href').replace('figures/', ''));
    link?.setAttribute('href', figure.querySelector('img').getAttribute('src'));
  }

  // The address chooses the page, so a link to a place in the report would leave this one.
  body.querySelectorAll('a[href^="#"]:not([href^="#/"])').forEach(link => link.removeAttribute('href'));
  return [...body.childNodes];
}
