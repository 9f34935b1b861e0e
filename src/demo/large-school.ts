const LAST_NAMES =
  `Martin Bernard Thomas Petit Robert Richard Durand Dubois Moreau Laurent Simon Michel Lefebvre Leroy Roux David Bertrand
  Morel Fournier Girard Bonnet Dupont Lambert Fontaine Rousseau Vincent Muller Faure Nguyen Mercier Blanc Guérin Boyer Garnier Chevalier
  François Diallo Haddad Le_Goff Da_Silva N’Diaye Perrin Kowalski`
    .split(/\s+/)
    .map((name) => name.replace('_', ' '));
const FIRST_NAMES =
  `Gabriel Jade Raphaël Louise Arthur Emma Adam Alice Hugo Chloé Noah Inès Sacha Manon Yanis Zoé Ethan Camille Nathan
  Romane Mohamed Juliette Baptiste Margaux Timéo Agathe Jean-Luc Anaïs Victor`.split(/\s+/);
const LEVELS = ['3e', '4e', '5e', '6e'];

/** A made-up collège of 800 pupils in 28 classes, as rows of login, names and class. Each `year`, the 3e leave and new 6e come. */
export function largeSchool({ year = 0, prefix = 'e' } = {}): string[][] {
  return Array.from({ length: 800 }, (_, rank) => {
    const serial = rank + 200 * year;
    const className = `${LEVELS[Math.floor(rank / 200)] ?? ''} ${'ABCDEFG'.charAt(serial % 7)}`;
    return [
      `${prefix}${10_000 + serial}`,
      LAST_NAMES[serial % LAST_NAMES.length] ?? '',
      FIRST_NAMES[serial % FIRST_NAMES.length] ?? '',
      className,
    ];
  });
}
