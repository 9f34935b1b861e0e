import type { EntityManager } from 'typeorm';
import { groupBy } from '../../basics';
import type { Division } from '../model';

/** Where each kind is stored, and the column by which `enseignement` points to it. */
export const DIVISION_TABLES = {
  class: { table: 'classe', column: 'classe_id', isHandMade: '0' },
  group: { table: 'groupe', column: 'groupe_id', isHandMade: 'd.fait_main' },
};

interface Row {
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
  const rows = await manager.query<Row[]>(
    `SELECT d.id, d.nom AS name, ${isHandMade} AS isHandMade, t.professeur_id AS teacherId, t.choisi AS isChosen
     FROM ${table} d LEFT JOIN enseignement t ON t.${column} = d.id WHERE d.uai = ? AND ${condition} ORDER BY d.id, t.id`,
    [uai],
  );
  return [...groupBy(rows, ({ id }) => id)].map(([id, own]) => ({
    kind,
    id,
    name: own[0]?.name ?? '',
    isHandMade: !!own[0]?.isHandMade,
    teachers: own.flatMap(({ teacherId, isChosen }) => (teacherId ? { id: teacherId, isChosen: !!isChosen } : [])),
  }));
}

export async function readDivisions(manager: EntityManager, uai: string): Promise<Division[]> {
  return [...(await divisionsWhere(manager, uai, 'class')), ...(await divisionsWhere(manager, uai, 'group'))];
}
