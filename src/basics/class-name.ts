/** Removes what directories put around a class: `0310000Z$1L1`, `cn=3166$2 PMA1,ou=groups,…`. */
export function bareClassName(text: string): string {
  const name = /^cn=(.*?)(?:, ?(?:ou|dc|o)=|$)/i.exec(text)?.[1] ?? text;
  return name.replace(/^(?:[\w-]+|cn=.*)\$/i, '').trim();
}
