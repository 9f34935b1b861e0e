import { groupBy } from '../../basics';
import { namesakeFinder } from '../../pupils/model';

interface NamedLogin {
  origin?: string | null;
  login: string;
  lastName: string;
  firstName: string;
}

const LOGIN_SHAPES = {
  uuid: /^[\da-f]{8}(-?[\da-f]{4}){3}-?[\da-f]{12}$/i,
  number: /^\d+$/,
  address: /@/,
  name: /^\p{L}[\p{L}._' -]{2,}\d{0,3}$/u,
};

const shapeOf = ({ login }: NamedLogin) => Object.values(LOGIN_SHAPES).findIndex((shape) => shape.test(login));

/**
 * Notices that a file was imported with the wrong column as its logins, and gives two logins for the teacher to
 * compare. The sign is that most waiting pupils have a login of a shape that is rare in the import, or the name of a
 * pupil who has never signed in.
 */
export function wrongColumnHint(
  everyoneWaiting: NamedLogin[],
  imported: (NamedLogin & { firstSignInAt: number | null })[],
): { sent: string; imported: string } | null {
  // Whoever comes by another ENT than the list's says nothing of its columns.
  const origins = new Set(imported.map(({ origin }) => origin));
  const waiting = everyoneWaiting.filter(({ origin }) => origins.has(origin));
  const byShape = groupBy(imported, shapeOf);
  const neverSignedIn = imported.filter(({ firstSignInAt }) => !firstSignInAt);
  const namesakesOf = namesakeFinder(neverSignedIn);
  // Once most pupils have signed in, the column is right, whatever a new pupil's login looks like.
  const isColumnProven = neverSignedIn.length < imported.length / 2;
  const hasRareShape = (pupil: NamedLogin) => (byShape.get(shapeOf(pupil))?.length ?? 0) < imported.length / 10;

  const suspects = waiting.filter((pupil) => (!isColumnProven && hasRareShape(pupil)) || namesakesOf(pupil).length > 0);
  const [example] = suspects;
  if (!example || suspects.length <= waiting.length / 2) return null;
  const counterpart = namesakesOf(example)[0] ?? neverSignedIn[0];
  return counterpart ? { sent: example.login, imported: counterpart.login } : null;
}
