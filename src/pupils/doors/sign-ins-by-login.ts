import { In, type EntityManager } from 'typeorm';
import { idsOf } from '../../basics';
import { inChunks } from '../../platform';
import { Session, subjectWithoutAccount, VisitRow } from '../../sessions';
import type { SentDetails } from '../model';
import { Attempt } from '../waiting/attempt.entity';

// A sign-in that opens no account is stored under its login alone, which several people may have used in turn.

/** Someone who came under a login, as their ENT described them. */
export interface Comer extends SentDetails {
  key: string;
  /** Whether they were taken for a pupil. */
  isPupil: boolean;
}

/** What is stored of one person's sign-ins. */
export interface SignIns {
  waiting: Attempt[];
  sessions: Session[];
  visits: VisitRow[];
}

const PUPILS_OUTCOMES = ['waiting', 'which-school'];

/** One person's sign-ins under these login keys that opened no account. */
export async function findSignInsByLogin(
  manager: EntityManager,
  keys: string[],
  isTheirs: (comer: Comer) => boolean,
): Promise<SignIns> {
  const keyBySubject = new Map(keys.map((key) => [subjectWithoutAccount(key), key]));
  const keyOf = ({ subject }: { subject: string }) => keyBySubject.get(subject) ?? '';
  const subject = In([...keyBySubject.keys()]);
  const waiting = await manager.findBy(Attempt, { key: In(keys) });
  const sessions = await manager.findBy(Session, { subject });
  const visits = await manager.findBy(VisitRow, { subject });
  return {
    waiting: waiting.filter((attempt) => isTheirs({ ...attempt, isPupil: !!attempt.isPupil })),
    sessions: sessions.filter((session) => {
      const { ent } = session.content;
      return isTheirs({ ...ent, key: keyOf(session), isPupil: ent?.role === 'pupil' });
    }),
    visits: visits.filter((visit) =>
      isTheirs({ ...visit, key: keyOf(visit), isPupil: PUPILS_OUTCOMES.includes(visit.outcome) }),
    ),
  };
}

export async function eraseSignIns(tx: EntityManager, { waiting, sessions, visits }: SignIns): Promise<void> {
  for (const { key, uai } of waiting) {
    await tx.delete(Attempt, { key, uai });
  }
  await tx.delete(Session, { id: In(idsOf(sessions)) });
  await inChunks(idsOf(visits), (chunk) => tx.delete(VisitRow, { id: In(chunk) }));
}
