const { decodeHTML } = require('entities');

const attribute = (tag, name) => {
  const value = new RegExp(`\\s${name}="([^"]*)"`).exec(tag)?.[1];
  return value && decodeHTML(value);
};

/** What a browser would send for each form of a page if nothing were touched; lists to choose from are left out. */
function formsIn(html) {
  return [...html.matchAll(/(<form\b[^>]*>)(.*?)<\/form>/gs)].map(([, tag, inside]) => {
    const fields = {};
    for (const [input] of inside.matchAll(/<input\b[^>]*>/g)) {
      if (/type="(checkbox|radio|file)"/.test(input) && !/\schecked/.test(input)) continue;
      (fields[attribute(input, 'name')] ??= []).push(attribute(input, 'value') ?? '');
    }
    return { action: attribute(tag, 'action'), multipart: tag.includes('multipart'), fields };
  });
}

/** An HTTP response, with what tests ask of a page. */
class Page {
  constructor(url, status, headers, html) {
    Object.assign(this, { url, status, headers, html });
  }

  get name() {
    return attribute(this.html, 'data-page');
  }

  /** The code of a refusal. */
  get code() {
    return attribute(this.html, 'data-code');
  }

  /** What a reader sees, with plain spaces. */
  get text() {
    const main = /<main.*<\/main>/s.exec(this.html)?.[0] ?? this.html;
    return decodeHTML(main.replace(/<\/?(strong|code|a|span)\b[^>]*>/g, '').replace(/<[^>]*>/g, ' ')).replace(
      /\s+/g,
      ' ',
    );
  }

  /** The first form whose action ends with this text, or else contains it. */
  form(action) {
    const forms = formsIn(this.html).filter((candidate) => candidate.action?.includes(action));
    const form = forms.find((candidate) => candidate.action.endsWith(action)) ?? forms[0];
    if (!form) throw new Error(`no form to ${action} on page ${this.name} (${this.status}): ${this.text}`);
    return form;
  }
}

module.exports = { Page };
