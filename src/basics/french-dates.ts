// Dates as pages and mails give them: in French, and at the time of Paris.

function formatter(options: Intl.DateTimeFormatOptions): (instant: number | Date) => string {
  const format = new Intl.DateTimeFormat('fr-FR', { ...options, timeZone: 'Europe/Paris' });
  // Intl writes `1 septembre`, where French has `1er septembre`.
  return (instant) => format.format(instant).replace(/^1(?= )/, '1er');
}

export const longDate = formatter({ dateStyle: 'long' });
export const longDateAndTime = formatter({ dateStyle: 'long', timeStyle: 'short' });
export const shortDate = formatter({ dateStyle: 'short' });
export const shortDateAndTime = formatter({ dateStyle: 'short', timeStyle: 'short' });

const ISO_DAY = new Intl.DateTimeFormat('sv', { dateStyle: 'short', timeZone: 'Europe/Paris' });

/** Such as 2026-09-01. */
export const parisDay = (instant: number) => ISO_DAY.format(instant);
