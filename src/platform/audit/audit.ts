import { In, type EntityManager } from 'typeorm';
import { DAY } from '../../basics';
import { insertRows } from '../database/bulk';
import { AuditEntry } from './audit-entry.entity';

const KEPT_FOR = 365 * DAY;

export const OPERATOR = 'operator';
/** The actor of an automatic admission. */
export const THE_ENT = 'ent';

type Deed = Pick<AuditEntry, 'action' | 'actor'> & Partial<Pick<AuditEntry, 'uai' | 'subject' | 'details'>>;

/** Records a deed in the transaction that does it. Entries hold ids and counts, never a name or a login. */
export function audit(tx: EntityManager, deed: Deed): Promise<void> {
  const at = Date.now();
  return insertRows(tx, AuditEntry, [{ details: {}, ...deed, at, expiresAt: at + KEPT_FOR }]);
}

/** Latest first. */
export function deedsAt(manager: EntityManager, uai: string, actions: string[], limit: number): Promise<AuditEntry[]> {
  return manager.find(AuditEntry, { where: { uai, action: In(actions) }, order: { id: 'DESC' }, take: limit });
}
