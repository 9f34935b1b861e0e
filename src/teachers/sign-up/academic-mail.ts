import { isEmail } from 'class-validator';

const ACADEMIES =
  `aix-marseille amiens besancon bordeaux caen clermont cned corse creteil dijon grenoble guadeloupe guyane
  lille limoges lyon martinique mayotte montpellier nancy-metz nantes nice normandie orleans-tours paris poitiers reims
  rennes reunion rouen spm strasbourg toulouse versailles`.split(/\s+/);

/** A pattern would not do: anyone can register a name that fits `ac-*.fr`, and students have had subdomains. */
const ACADEMIC_DOMAINS = [...ACADEMIES.map((name) => `ac-${name}.fr`), 'ac-noumea.nc', 'ac-polynesie.pf', 'ac-wf.wf'];

/** What is wrong with an address, already trimmed and in lower case, in French. */
export function academicMailError(email: string, extraDomains: string[]): string | undefined {
  if (!email) return 'Indiquez votre adresse académique.';
  // Browsers send an accented domain, such as ac-créteil.fr, in Punycode.
  if (/@xn--|[à-ÿ]/.test(email)) return 'Écrivez cette adresse sans accent ni cédille.';
  // Quotes, "%" and "!" can route a mail to another domain than the one that it ends with.
  const domain = /^[a-z\d._'+-]+@([a-z\d.-]+)$/.exec(email)?.[1];
  if (!domain || !isEmail(email)) return 'Cette adresse est mal formée. Exemple : prenom.nom@ac-rennes.fr.';
  if (ACADEMIC_DOMAINS.includes(domain) || extraDomains.includes(domain)) return undefined;
  return `« ${domain} » n’est pas le domaine d’une académie. Utilisez votre adresse professionnelle, comme prenom.nom@ac-rennes.fr.`;
}
