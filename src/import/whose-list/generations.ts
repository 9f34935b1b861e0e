import { fold } from '../../basics';
import { isKnownFirstName } from '../columns/first-names';

const setOf = (names: string) => new Set(names.split(/\s+/));

/** Common among the people who were born in France from about 1965 to 1995, and rare since. Folded. */
const OF_ADULTS = setOf(
  `agnes angelique anita annie arnaud aurelie beatrice bertrand brigitte bruno carine carole catherine cedric chantal
  christelle christine christophe cindy corinne david delphine denis didier dominique emmanuel emmanuelle evelyne fabienne
  fabrice florence florent franck frederic frederique geraldine gilles gregory herve ingrid isabelle jennifer jerome jessica
  joel jonathan karine laetitia laurence laurent lionel ludovic lydie magali marc marlene michael mickael muriel nadege
  nadine nathalie nelly odile olivier pascal pascale patrice patricia patrick philippe regis sabine sabrina sandra sandrine
  sebastien severine sonia stephane stephanie sylvain sylvie thierry valerie vanessa veronique vincent virginie xavier
  yannick`,
);

/** These pupils' first names are as common among adults. */
const OF_ANY_AGE = setOf(
  `adrien alexandra alexandre alexis aline amandine amelie anais anne anthony antoine audrey aurelien aurore benjamin benoit
  camille caroline cecile celine charlotte claire cyril damien elise elodie emilie eric etienne fabien fanny fatima florian
  gaelle guillaume helene jean jeremy julie julien karim kevin laura laure luc lucie maria marie marine marion mathilde
  matthieu maud maxime mohamed myriam nadia nicolas paul pauline pierre romain sarah sophie thomas yann`,
);

/** Which generation a first name suggests, if any. It is only a hint. */
export function generationOf(firstName: string): 'adult' | 'child' | undefined {
  const [firstWord = ''] = fold(firstName).split(' ', 1);
  if (OF_ADULTS.has(firstWord)) return 'adult';
  return isKnownFirstName(firstName) && !OF_ANY_AGE.has(firstWord) ? 'child' : undefined;
}
