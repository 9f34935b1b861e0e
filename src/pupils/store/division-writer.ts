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
import { IS_PRESENT } from './pupil-queries';

/** Sets `division.id`. A division that an undoing brings back has an id already, and keeps it. */
async function insertDivision(tx: EntityManager, uai: string, division: Division): Promise<void> {
  const { kind, id, name, isHandMade } = division;
  if (kind === 'class') {
    await tx.query('INSERT INTO classe (id, uai, nom) VALUES (?, ?, ?)', [id, uai, name]);
  } else {
    const values = [id, uai, name, Number(isHandMade), Date.now()];
    await tx.query('INSERT INTO groupe (id, uai, nom, fait_main, rempli_le) VALUES (?, ?, ?, ?, ?)', values);
  }
  const inserted = await tx.findOneByOrFail<SchoolClass>(kind === 'class' ? SchoolClass : Group, { uai, name });
  division.id = inserted.id;
}

async function renameDivision(tx: EntityManager, { kind, id }: Division, name: string): Promise<void> {
  await tx.query(`UPDATE ${DIVISION_TABLES[kind].table} SET nom = ? WHERE id = ?`, [name, id]);
}

function teachersNotIn(teachers: OwnTeacher[], others: OwnTeacher[]): OwnTeacher[] {
  return teachers.filter((teacher) => !others.some((other) => sameValue(other, teacher)));
}

async function writeTeachers(tx: EntityManager, uai: string, { before, after }: DivisionChange): Promise<void> {
  if (!after) return;
  const { column } = DIVISION_TABLES[after.kind];
  const formerTeachers = before?.teachers ?? [];
  const removed = teachersNotIn(formerTeachers, after.teachers);
  const added = teachersNotIn(after.teachers, formerTeachers);
  for (const { id } of [...removed, ...added]) {
    await tx.query(`DELETE FROM enseignement WHERE professeur_id = ? AND ${column} = ?`, [id, after.id]);
  }
  const addedById = new Map(added.map((teacher) => [teacher.id, teacher]));
  for (const { id, isChosen } of addedById.values()) {
    // It selects from the memberships, so that an undoing gives nothing back to a teacher who has left the school.
    await tx.query(
      `INSERT INTO enseignement (professeur_id, ${column}, choisi)
       SELECT professeur_id, ?, ? FROM affectation WHERE professeur_id = ? AND uai = ?`,
      [after.id, Number(isChosen), id, uai],
    );
  }
}

/** Creates and renames divisions. Call it before the enrolments are written, since those name their divisions. */
export async function prepareDivisions(tx: EntityManager, uai: string, changes: DivisionChange[]): Promise<void> {
  const nameChanges = changes.filter(({ before, after }) => before?.name !== after?.name);
  // Names are unique, and two divisions may swap theirs. So each first gets a temporary name, which starts with a line
  // break because no real name has one.
  for (const { before } of nameChanges) {
    if (before) await renameDivision(tx, before, `\n${before.id ?? ''}`);
  }
  for (const { before, after } of nameChanges) {
    if (!after) continue;
    if (before) await renameDivision(tx, after, after.name);
    else await insertDivision(tx, uai, after);
  }
  for (const change of changes) {
    await writeTeachers(tx, uai, change);
  }
}

/** Call it after the enrolments are written, since a class cannot be deleted while an enrolment is in it. */
export async function removeDivisions(tx: EntityManager, changes: DivisionChange[]): Promise<void> {
  for (const { before: removed, after } of changes) {
    if (!removed || after) continue;
    const { table, column, members } = DIVISION_TABLES[removed.kind];
    // If another division has taken its name, its pupils' enrolments have not changed, and still point to the old row.
    const takesItsName = (other: DivisionChange) =>
      other.after?.kind === removed.kind && other.after.name === removed.name;
    const successor = changes.find(takesItsName)?.after;
    if (successor) {
      await tx.query(`UPDATE ${members} SET ${column} = ? WHERE ${column} = ?`, [successor.id, removed.id]);
    }
    await tx.query(`DELETE FROM ${table} WHERE id = ?`, [removed.id]);
  }
}

/** These avoid NOT EXISTS, with which MariaDB would read every pupil. */
const IS_EMPTY = {
  class: `(SELECT 1 FROM scolarite s WHERE s.classe_id = d.id AND ${IS_PRESENT} LIMIT 1) IS NULL`,
  group: 'NOT d.fait_main AND (SELECT 1 FROM inscription_groupe m WHERE m.groupe_id = d.id LIMIT 1) IS NULL',
};

/** Whether a change takes a pupil out of a class, or of a group. */
function leavesDivision(kind: Division['kind'], { before, after }: Change): boolean {
  if (!before || !isPresent(before)) return false;
  const stillPresent = after && isPresent(after) ? after : undefined;
  if (kind === 'class') return !!before.className && stillPresent?.className !== before.className;
  return groupsOf(before).some((name) => !stillPresent || !groupsOf(stillPresent).includes(name));
}

/**
 * Takes the teachers' stars off the divisions that are now empty. Pages show no empty class, so the teachers could not
 * do it themselves. Returns these changes, for the journal.
 */
export async function unstarEmptyDivisions(
  tx: EntityManager,
  uai: string,
  enrolmentChanges: Change[],
): Promise<DivisionChange[]> {
  const changes: DivisionChange[] = [];
  for (const kind of ['class', 'group'] as const) {
    if (!enrolmentChanges.some((change) => leavesDivision(kind, change))) continue;
    const starred = await divisionsWhere(tx, uai, kind, `t.choisi AND ${IS_EMPTY[kind]}`);
    changes.push(...starred.map((before) => ({ before, after: { ...before, teachers: [] } })));
  }
  for (const change of changes) {
    await writeTeachers(tx, uai, change);
  }
  return changes;
}
