const DATE = new Intl.DateTimeFormat('fr-FR', { dateStyle: 'long', timeZone: 'Europe/Paris' });
const DATE_AND_TIME = new Intl.DateTimeFormat('fr-FR', {
  dateStyle: 'long',
  timeStyle: 'short',
  timeZone: 'Europe/Paris',
});

export const frenchNumber = (value: number) => value.toLocaleString('fr-FR');

export const TEMPLATE_HELPERS = {
  eq: (left: unknown, right: unknown) => left === right,
  date: (instant: number) => DATE.format(instant),
  dateAndTime: (instant: number) => DATE_AND_TIME.format(instant),
  /** In French, zero takes the singular. */
  count: (value: number, singular: string, plural: string) => `${frenchNumber(value)} ${value > 1 ? plural : singular}`,
};
