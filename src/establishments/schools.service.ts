import { Injectable } from '@nestjs/common';
import { And, In, Like, Or, type EntityManager } from 'typeorm';
import { CommandError, fold, schoolLabel, truncate } from '../basics';
import { batched, Database, findInChunks, insertRows, placeholders } from '../platform';
import { SchoolClass } from './school-class.entity';
import { SchoolLock } from './school-lock.entity';
import { MAX_SEARCH_LENGTH, School } from './school.entity';

const SEARCH_WORDS = 8;

interface ClassOfSchool {
  uai: string;
  className: string;
}

/** The directory spells saints both in full and abridged. */
const startsAWord = (word: string) =>
  /^(st|saint)e?$/.test(word) ? Or(Like('% saint%'), Like('% st %'), Like('% ste %')) : Like(`% ${word}%`);

export function newSchool(uai: string, name = '', town = ''): School {
  const searchText = truncate(` ${fold(`${name} ${town} ${uai}`)}`, MAX_SEARCH_LENGTH);
  return {
    uai,
    name,
    town,
    searchText,
    inDirectory: false,
    entSince: null,
    autoAdmitOrigin: null,
    admissionChosenAt: null,
  };
}

@Injectable()
export class SchoolsService {
  /** Batched: it is asked while a class signs in. */
  readonly autoAdmitOriginOf = batched(async (uais: string[]) => {
    const rows = await this.db.manager.query<{ uai: string; origin: string | null }[]>(
      `SELECT uai, admission_ent AS origin FROM etablissement WHERE uai IN (${placeholders(uais)})`,
      uais,
    );
    return uais.map((uai) => rows.find((row) => row.uai === uai)?.origin);
  });

  constructor(private readonly db: Database) {}

  find(uai: string): Promise<School | null> {
    return this.db.manager.findOneBy(School, { uai });
  }

  async require(uai: string, manager = this.db.manager): Promise<School> {
    const school = await manager.findOneBy(School, { uai });
    if (!school)
      throw new CommandError('NOT_FOUND', `no school ${uai}: add it with \`school add\` or \`school import\``);
    return school;
  }

  /** The schools in the order given; one that is not stored has its UAI alone. */
  async describe(uais: string[], manager = this.db.manager): Promise<School[]> {
    const stored = await manager.findBy(School, { uai: In(uais) });
    return uais.map((uai) => stored.find((school) => school.uai === uai) ?? newSchool(uai));
  }

  async describeOne(uai: string, manager = this.db.manager): Promise<School> {
    return (await manager.findOneBy(School, { uai })) ?? newSchool(uai);
  }

  async label(uai: string, manager = this.db.manager): Promise<string> {
    return schoolLabel(await this.describeOne(uai, manager));
  }

  hasDirectory(): Promise<boolean> {
    return this.db.manager.existsBy(School, { inDirectory: true });
  }

  /** Schools whose name or town has a word starting with each of those typed. */
  async search(text: string, limit: number): Promise<School[]> {
    const words = fold(text).split(' ').filter(Boolean).slice(0, SEARCH_WORDS);
    if (!words.length) return [];
    return this.db.manager.find(School, {
      where: { searchText: And(...words.map(startsAWord)) },
      order: { searchText: 'ASC' },
      take: limit,
    });
  }

  /** Also names a school that was known by its UAI alone. */
  add(uai: string, name: string, town: string): Promise<void> {
    return this.db.transaction(async (tx) => {
      const stored = await tx.findOneBy(School, { uai });
      if (stored?.name) throw new CommandError('CONFLICT', `school ${uai} already exists, as "${stored.name}"`);
      await insertRows(tx, School, [newSchool(uai, name, town)], ['name', 'town', 'searchText']);
    });
  }

  /** Creates, under their UAI alone, the schools that are not stored. */
  ensure(tx: EntityManager, uais: string[]): Promise<void> {
    return insertRows(
      tx,
      School,
      [...new Set(uais)].map((uai) => newSchool(uai)),
      ['uai'],
    );
  }

  /** Holds the school until the transaction ends, creating it if need be. */
  async lock(tx: EntityManager, uai: string): Promise<School> {
    await insertRows(tx, SchoolLock, [{ uai, takenAt: Date.now() }], ['takenAt']);
    const school = await tx.findOneBy(School, { uai });
    if (!school) await insertRows(tx, School, [newSchool(uai)]);
    return school ?? newSchool(uai);
  }

  /** Creates the classes that are missing. Returns those, and what gives each class's id. No class has an empty name. */
  async ensureClasses(tx: EntityManager, wanted: ClassOfSchool[]) {
    const keyOf = ({ uai, className }: ClassOfSchool) => uai + className;
    const places = new Map(wanted.filter(({ className }) => className).map((place) => [keyOf(place), place]));
    const uais = [...new Set([...places.values()].map(({ uai }) => uai))];
    const read = async () => new Map((await classesOf(tx, uais)).map((row) => [keyOf(row), row.id]));
    const known = await read();
    const created = [...places.values()].filter((place) => !known.has(keyOf(place)));
    await insertRows(
      tx,
      SchoolClass,
      created.map(({ uai, className }) => ({ uai, name: className })),
    );
    const ids = created.length ? await read() : known;
    return { created, idOf: (place: ClassOfSchool) => ids.get(keyOf(place)) ?? null };
  }
}

function classesOf(manager: EntityManager, uais: string[]): Promise<(ClassOfSchool & { id: number })[]> {
  return findInChunks(uais, (chunk) =>
    manager.query(`SELECT id, uai, nom AS className FROM classe WHERE uai IN (${placeholders(chunk)})`, chunk),
  );
}
