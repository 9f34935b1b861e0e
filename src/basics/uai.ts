const CHECK_LETTERS = 'ABCDEFGHJKLMNPRSTUVWXYZ';

/** Capitals, no spaces, and the leading zeros that a spreadsheet or a typist drops. */
export function normaliseUai(text: string): string {
  const compact = text.replace(/\s/g, '').toUpperCase();
  return /^\d{5,6}[A-Z]$/.test(compact) && isUai(compact.padStart(8, '0')) ? compact.padStart(8, '0') : compact;
}

export function hasUaiShape(uai: string): boolean {
  return /^\d{7}[A-Z]$/.test(uai);
}

export function isUai(uai: string): boolean {
  return hasUaiShape(uai) && CHECK_LETTERS[Number(uai.slice(0, 7)) % CHECK_LETTERS.length] === uai[7];
}

/** Whether an origin is believed about a school. Its `schools` are UAIs or their first digits; none means all. */
export function serves({ schools }: { schools: string[] | null }, uai: string): boolean {
  return !schools?.length || schools.some((start) => uai.startsWith(start));
}
