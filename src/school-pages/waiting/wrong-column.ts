import { groupBy } from '../../basics';
import { namesakesAmong } from '../../pupils/model';

interface Person {
  origin?: string | null;
  login: string;
  lastName: string;
  firstName: string;
}

const SHAPES = [/^[\da-f]{8}(-?[\da-f]{4}){3}-?[\da-f]{12}$/i, /^\d+$/, /@/, /^\p{L}[\p{L}._' -]{2,}\d{0,3}$/u];
const shapeOf = ({ login }: Person) => SHAPES.findIndex((shape) => shape.test(login));

/**
 * Two logins to compare, when most waiting pupils look as if they were imported under another identifier: their login
 * is of a kind that the import hardly has, or their name is that of a pupil who has never got in.
 */
export function wrongColumnHint(
  everyoneWaiting: Person[],
  imported: (Person & { firstSignInAt: number | null })[],
): { sent: string; imported: string } | null {
  // Whoever comes by another ENT than the list's says nothing of its columns.
  const origins = new Set(imported.map(({ origin }) => origin));
  const waiting = everyoneWaiting.filter(({ origin }) => origins.has(origin));
  const byShape = groupBy(imported, shapeOf);
  const neverIn = imported.filter(({ firstSignInAt }) => !firstSignInAt);
  const namesakesOf = namesakesAmong(neverIn);
  // Once most pupils have got in, the column is right, whatever a newcomer's login looks like.
  const isUnproven = neverIn.length >= imported.length / 2;
  const isUnlike = (person: Person) => isUnproven && (byShape.get(shapeOf(person))?.length ?? 0) < imported.length / 10;
  const suspects = waiting.filter((person) => isUnlike(person) || namesakesOf(person).length > 0);
  const [example] = suspects;
  const counterpart = example && (namesakesOf(example)[0] ?? neverIn[0]);
  return counterpart && suspects.length > waiting.length / 2
    ? { sent: example.login, imported: counterpart.login }
    : null;
}
