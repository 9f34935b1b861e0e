import type { EntityManager } from 'typeorm';
import { isLocal, type EnrolledPupil } from '../../basics';
import type { SchoolsService } from '../../establishments';
import { pupilsWhere } from './store/pupil-queries';

/**
 * Once these pupils are back in its lists, a school is in ENT mode if any of them comes by an ENT. It goes back to
 * classic mode if they are classic pupils, or its switch is being undone, and it has no ENT pupil left.
 */
export async function followMode(
  tx: EntityManager,
  schools: SchoolsService,
  uai: string,
  back: EnrolledPupil[],
  undoesSwitch = false,
): Promise<void> {
  if (!back.every(isLocal)) return schools.switchToEnt(tx, uai);
  if (!undoesSwitch && !back.some(({ kind }) => kind === 'classique')) return;
  const condition = "s.uai = ? AND e.type = 'ent' AND s.etat NOT IN ('left', 'merged') LIMIT 1";
  if (!(await pupilsWhere(tx, condition, [uai])).length) await schools.switchBackToClassic(tx, uai);
}
