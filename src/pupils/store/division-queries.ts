import type { EntityManager } from 'typeorm';
import type { Division } from '../model';

/**
 * How each kind of division is stored: its `table`, the `column` by which other tables point to it, the table of its
 * `members`, and the SQL that says whether a teacher made it.
 */
export const DIVISION_TABLES = {
  class: { table: 'classe', column: 'classe_id', members: 'scolarite', isHandMade: '0' },
  group: { table: 'groupe', column: 'groupe_id', members: 'inscription_groupe', isHandMade: 'd.fait_main' },
};

/** A division and one of its teachers, if it has any. */
interface DivisionRow {
  id: number;
  name: string;
  isHandMade: number;
  teacherId: string | null;
  isChosen: number | null;
}

/** A school's classes or groups (`d`) that meet a condition, with those of their teachers (`t`) who meet it too. */
export async function divisionsWhere(
  manager: EntityManager,
  uai: string,
  kind: Division['kind'],
  condition = '1 = 1',
): Promise<Division[]> {
  const { table, column, isHandMade } = DIVISION_TABLES[kind];
  const rows = await manager.query<DivisionRow[]>(
    `SELECT d.id, d.nom AS name, ${isHandMade} AS isHandMade, t.professeur_id AS teacherId, t.choisi AS isChosen
     FROM ${table} d LEFT JOIN enseignement t ON t.${column} = d.id WHERE d.uai = ? AND ${condition} ORDER BY d.id, t.id`,
    [uai],
  );
  const divisions = new Map<number, Division>();
  for (const row of rows) {
    const division = divisions.get(row.id) ?? {
      kind,
      id: row.id,
      name: row.name,
      isHandMade: !!row.isHandMade,
      teachers: [],
    };
    if (row.teacherId) division.teachers.push({ id: row.teacherId, isChosen: !!row.isChosen });
    divisions.set(row.id, division);
  }
  return [...divisions.values()];
}

export async function readDivisions(manager: EntityManager, uai: string): Promise<Division[]> {
  const classes = await divisionsWhere(manager, uai, 'class');
  const groups = await divisionsWhere(manager, uai, 'group');
  return [...classes, ...groups];
}
