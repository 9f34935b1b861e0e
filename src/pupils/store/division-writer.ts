import type { EntityManager } from 'typeorm';
import { SchoolClass } from '../../establishments';
import {
  groupsOf,
  isPresent,
  sameValue,
  type Change,
  type Division,
  type DivisionChange,
  type OwnTeacher,
} from '../model';
import { DIVISION_TABLES, divisionsWhere } from './division-queries';
import { Group } from './group.entity';

/** Gives it its id, or the one that it had before. */
async function insert(tx: EntityManager, uai: string, division: Division): Promise<void> {
  const { kind, id, name, isHandMade } = division;
  if (kind === 'class') await tx.query('INSERT INTO classe (id, uai, nom) VALUES (?, ?, ?)', [id, uai, name]);
  else {
    const values = [id, uai, name, Number(isHandMade), Date.now()];
    await tx.query('INSERT INTO groupe (id, uai, nom, fait_main, rempli_le) VALUES (?, ?, ?, ?, ?)', values);
  }
  division.id = (await tx.findOneByOrFail<SchoolClass>(kind === 'class' ? SchoolClass : Group, { uai, name })).id;
}

/** A teacher who has left the school since gets no class back there. */
async function writeTeachers(tx: EntityManager, uai: string, { before, after }: DivisionChange): Promise<void> {
  if (!after) return;
  const { column } = DIVISION_TABLES[after.kind];
  const earlier = before?.teachers ?? [];
  const onlyIn = (some: OwnTeacher[], others: OwnTeacher[]) =>
    some.filter((teacher) => !others.some((other) => sameValue(other, teacher)));
  const added = onlyIn(after.teachers, earlier);
  for (const { id } of [...onlyIn(earlier, after.teachers), ...added])
    await tx.query(`DELETE FROM enseignement WHERE professeur_id = ? AND ${column} = ?`, [id, after.id]);
  for (const { id, isChosen } of new Map(added.map((teacher) => [teacher.id, teacher])).values()) {
    await tx.query(
      `INSERT INTO enseignement (professeur_id, ${column}, choisi)
       SELECT professeur_id, ?, ? FROM affectation WHERE professeur_id = ? AND uai = ?`,
      [after.id, Number(isChosen), id, uai],
    );
  }
}

/** Before the enrolments are written, since those name their classes and groups. */
export async function prepareDivisions(tx: EntityManager, uai: string, changes: DivisionChange[]): Promise<void> {
  const rename = ({ kind, id }: Division, name: string) =>
    tx.query(`UPDATE ${DIVISION_TABLES[kind].table} SET nom = ? WHERE id = ?`, [name, id]);
  const renamed = changes.filter(({ before, after }) => before?.name !== after?.name);
  // Names are freed first, because they may go round. No name that people give has a line break.
  for (const { before } of renamed) if (before) await rename(before, `\n${before.id ?? ''}`);
  for (const { before, after } of renamed)
    if (after) await (before ? rename(after, after.name) : insert(tx, uai, after));
  for (const change of changes) await writeTeachers(tx, uai, change);
}

/** After the enrolments are written. One whose name another has taken leaves it the pupils that it still has. */
export async function removeDivisions(tx: EntityManager, changes: DivisionChange[]): Promise<void> {
  for (const { before: removed, after } of changes) {
    if (!removed || after) continue;
    const { table, column } = DIVISION_TABLES[removed.kind];
    const heir = changes.find(
      (other) => other.after?.kind === removed.kind && other.after.name === removed.name,
    )?.after;
    const members = removed.kind === 'class' ? 'scolarite' : 'inscription_groupe';
    if (heir) await tx.query(`UPDATE ${members} SET ${column} = ? WHERE ${column} = ?`, [heir.id, removed.id]);
    await tx.query(`DELETE FROM ${table} WHERE id = ?`, [removed.id]);
  }
}

/** With NOT EXISTS, MariaDB would read every pupil. */
const IS_EMPTY = {
  class: "(SELECT 1 FROM scolarite s WHERE s.classe_id = d.id AND s.etat NOT IN ('left', 'merged') LIMIT 1) IS NULL",
  group: 'NOT d.fait_main AND (SELECT 1 FROM inscription_groupe m WHERE m.groupe_id = d.id LIMIT 1) IS NULL',
};

/** Whether a change takes a pupil out of a class, or of a group. */
function leavesDivision(kind: Division['kind'], { before, after }: Change): boolean {
  if (!before || !isPresent(before)) return false;
  const staying = after && isPresent(after) ? after : undefined;
  if (kind === 'class') return !!before.className && staying?.className !== before.className;
  return groupsOf(before).some((name) => !staying || !groupsOf(staying).includes(name));
}

/** Pages show no empty class, so nobody could take their star off one. Returns these changes, for the journal. */
export async function unstarEmptied(tx: EntityManager, uai: string, enrolments: Change[]): Promise<DivisionChange[]> {
  const changes: DivisionChange[] = [];
  for (const kind of ['class', 'group'] as const) {
    if (!enrolments.some((change) => leavesDivision(kind, change))) continue;
    const starred = await divisionsWhere(tx, uai, kind, `t.choisi AND ${IS_EMPTY[kind]}`);
    changes.push(...starred.map((before) => ({ before, after: { ...before, teachers: [] } })));
  }
  for (const change of changes) await writeTeachers(tx, uai, change);
  return changes;
}
