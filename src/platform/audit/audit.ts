import { In, type EntityManager } from 'typeorm';
import { DAY } from '../../basics';
import { insertRows } from '../database/bulk';
import { AuditEntry } from './audit-entry.entity';

const KEPT_FOR = 365 * DAY;

export const OPERATOR = 'operator';
/** The actor of what follows from a sign-in alone. */
export const THE_ENT = 'ent';

type Deed = Pick<AuditEntry, 'action' | 'actor'> & Partial<Pick<AuditEntry, 'uai' | 'subject' | 'details'>>;

/** Records deeds in the transaction that does them. Entries hold ids and counts, never a name or a login. */
export function audit(tx: EntityManager, ...deeds: Deed[]): Promise<void> {
  const at = Date.now();
  return insertRows(
    tx,
    AuditEntry,
    deeds.map((deed) => ({ details: {}, uai: null, subject: null, ...deed, at, expiresAt: at + KEPT_FOR })),
  );
}

/** Latest first. */
export function auditEntriesAt(
  manager: EntityManager,
  uai: string,
  actions: string[],
  limit: number,
): Promise<AuditEntry[]> {
  return manager.find(AuditEntry, { where: { uai, action: In(actions) }, order: { id: 'DESC' }, take: limit });
}
