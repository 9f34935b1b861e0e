import { Injectable } from '@nestjs/common';
import { In, type EntityManager } from 'typeorm';
import { nearClass, Refusal } from '../../basics';
import { SchoolClass, SchoolsService } from '../../establishments';
import { Database, insertRows } from '../../platform';
import { ensureGroups, frenchOrder, Group, PUPIL_REFUSALS, RosterService } from '../../pupils';
import type { Person } from '../../sessions';
import { MembershipsService } from '../membership/memberships.service';
import { Teaching } from './teaching.entity';

export type TaughtKind = 'class' | 'group';

/** A teacher's class or group. */
export interface Taught {
  kind: TaughtKind;
  /** Of the class or the group. */
  id: number;
  uai: string;
  name: string;
  isChosen: boolean;
}

/** The names of the classes, or of the groups, among what a teacher teaches. */
export function namesTaught(taught: Taught[], kind: TaughtKind): string[] {
  return taught.filter((one) => one.kind === kind).map(({ name }) => name);
}

const pointingAt = (kind: TaughtKind, id: number) => (kind === 'class' ? { classId: id } : { groupId: id });

export async function taughtBy(manager: EntityManager, teacherId: string): Promise<Taught[]> {
  const taught = await manager.query<(Omit<Taught, 'isChosen'> & { isChosen: number })[]>(
    `SELECT CASE WHEN c.id IS NULL THEN 'group' ELSE 'class' END AS kind, COALESCE(c.id, g.id) AS id,
            COALESCE(c.uai, g.uai) AS uai, COALESCE(c.nom, g.nom) AS name, t.choisi AS isChosen
     FROM enseignement t LEFT JOIN classe c ON c.id = t.classe_id LEFT JOIN groupe g ON g.id = t.groupe_id
     WHERE t.professeur_id = ?`,
    [teacherId],
  );
  return taught
    .map((one) => ({ ...one, isChosen: Boolean(one.isChosen) }))
    .sort((left, right) => frenchOrder.compare(left.name, right.name));
}

/** A teacher who leaves a school teaches nothing there. */
export async function forgetTaught(tx: EntityManager, teacherId: string, uai: string): Promise<void> {
  for (const { kind, id } of (await taughtBy(tx, teacherId)).filter((taught) => taught.uai === uai))
    await tx.delete(Teaching, { teacherId, ...pointingAt(kind, id) });
}

/** Which classes and groups are a teacher's own. */
@Injectable()
export class TeachingsService {
  constructor(
    private readonly db: Database,
    private readonly schools: SchoolsService,
    private readonly roster: RosterService,
    private readonly memberships: MembershipsService,
  ) {}

  async at(teacherId: string, uai: string): Promise<Taught[]> {
    return (await taughtBy(this.db.manager, teacherId)).filter((taught) => taught.uai === uai);
  }

  choose(teacherId: string, uai: string, kind: TaughtKind, id: number, isTheirs: boolean): Promise<void> {
    return this.db.transaction(async (tx) => {
      if (!(await tx.existsBy<{ id: number; uai: string }>(kind === 'class' ? SchoolClass : Group, { id, uai })))
        throw new Refusal(kind === 'class' ? PUPIL_REFUSALS.CLASS_NOT_FOUND : PUPIL_REFUSALS.GROUP_NOT_FOUND);
      await tx.delete(Teaching, { teacherId, ...pointingAt(kind, id) });
      if (isTheirs) await tx.insert(Teaching, { teacherId, ...pointingAt(kind, id), isChosen: true });
    });
  }

  /** What the ENT sends replaces what it sent before, at the teacher's schools. Its silence changes nothing. */
  async follow(teacherId: string, { uais: named, classNames = [], groups = [] }: Person): Promise<void> {
    if (!classNames.length && !groups.length) return;
    const held = (await this.memberships.schoolsOf(teacherId)).flatMap(({ uai, grantedAt }) => (grantedAt ? uai : []));
    const uais = named.length ? named.filter((uai) => held.includes(uai)) : held;
    if (!uais.length) return;
    await this.db.transaction(async (tx) => {
      const taught = (await taughtBy(tx, teacherId)).filter(({ uai }) => uais.includes(uai));
      const replace = async (kind: TaughtKind, ids: number[]) => {
        const own = taught.filter((one) => one.kind === kind);
        const gone = own.flatMap(({ id, isChosen }) => (isChosen || ids.includes(id) ? [] : id));
        if (gone.length) await tx.delete(Teaching, { teacherId, [`${kind}Id`]: In(gone) });
        const added = [...new Set(ids)].filter((id) => !own.some((one) => one.id === id));
        await insertRows(
          tx,
          Teaching,
          added.map((id) => ({ teacherId, ...pointingAt(kind, id), isChosen: false })),
        );
      };
      if (classNames.length) await replace('class', await this.classIds(tx, uais, classNames));
      if (groups.length) await replace('group', await this.groupIds(tx, uais, groups));
    });
  }

  // An ENT pools the names of all a teacher's schools. One that none of them has yet goes to the first.

  private async classIds(tx: EntityManager, uais: string[], names: string[]): Promise<number[]> {
    const existing = await this.roster.classesOf(uais, tx);
    const places = names.flatMap((name) => {
      const found = uais.flatMap((uai) => {
        const known = existing.flatMap((one) => (one.uai === uai ? one.className : []));
        const className = known.includes(name) ? name : nearClass(name, known);
        return className ? { uai, className } : [];
      });
      return found.length ? found : { uai: uais[0] ?? '', className: name };
    });
    const { idOf } = await this.schools.ensureClasses(tx, places);
    return places.flatMap((place) => idOf(place) ?? []);
  }

  private async groupIds(tx: EntityManager, uais: string[], names: string[]): Promise<number[]> {
    const found = await tx.findBy(Group, { uai: In(uais), name: In(names) });
    const missing = names.filter((name) => !found.some((group) => group.name === name));
    const created = missing.length ? (await ensureGroups(tx, uais[0] ?? '', missing)).byName : undefined;
    return [...found, ...missing.flatMap((name) => created?.get(name) ?? [])].map(({ id }) => id);
  }
}
