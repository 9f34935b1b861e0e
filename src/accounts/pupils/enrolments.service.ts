import { Injectable } from '@nestjs/common';
import { In, type EntityManager } from 'typeorm';
import { v7 as uuid } from 'uuid';
import { localKey, loginKey, type KeyedOrigin } from '../../basics';
import { SchoolsService } from '../../establishments';
import { inChunks, insertRows, placeholders } from '../../platform';
import type { PupilDetails } from './enrolled-pupil';
import { Enrolment } from './enrolment.entity';
import { suggestLogin } from './local-login';
import { PupilPasswords } from './pupil-passwords';
import { Pupil } from './pupil.entity';

export interface PupilChange extends PupilDetails {
  id: string;
  siecleId?: string | null;
}

/** Writes a school's pupils. Every method expects the school to be locked by the transaction. */
@Injectable()
export class EnrolmentsService {
  constructor(
    private readonly schools: SchoolsService,
    private readonly passwords: PupilPasswords,
  ) {}

  /** A login already known at another school is the same pupil, now enrolled here too. */
  async enrolFromEnt(
    tx: EntityManager,
    uai: string,
    origin: KeyedOrigin,
    pupils: (PupilDetails & { login: string })[],
    enrolledAt = Date.now(),
  ): Promise<void> {
    await this.write(tx, uai, pupils, enrolledAt, async (chunk) => {
      const keys = chunk.map(({ login }) => loginKey(origin, login));
      const known = await this.idsByKey(tx, keys);
      const accounts = chunk.map(({ login }, index) => {
        const key = keys[index] ?? '';
        return { id: known.get(key) ?? uuid(), kind: 'ent' as const, origin: origin.id, login, key };
      });
      await insertRows(
        tx,
        Pupil,
        accounts.filter(({ key }) => !known.has(key)),
      );
      return accounts.map(({ id }) => id);
    });
    await tx.query(
      `DELETE FROM eleve_attente WHERE uai = ? AND EXISTS (
         SELECT 1 FROM eleve e JOIN inscription i ON i.eleve_id = e.id WHERE e.cle = eleve_attente.cle AND i.uai = ?)`,
      [uai, uai],
    );
  }

  /** Creates accounts with a login and a password of the connector's own. Returns the logins, in order. */
  async enrolLocal(
    tx: EntityManager,
    uai: string,
    kind: 'classique' | 'manuel',
    pupils: (PupilDetails & Partial<PupilChange>)[],
    enrolledAt = Date.now(),
  ): Promise<string[]> {
    const given: string[] = [];
    await this.write(tx, uai, pupils, enrolledAt, async (chunk) => {
      const logins = await this.freeLogins(tx, chunk);
      const accounts = chunk.map(({ id = uuid() }, index) => {
        const login = logins[index] ?? '';
        return { id, kind, login, key: localKey(login), sealedPassword: this.passwords.generate() };
      });
      await insertRows(tx, Pupil, accounts);
      given.push(...logins);
      return accounts.map(({ id }) => id);
    });
    return given;
  }

  /** Leaves alone whoever is not enrolled here. */
  update(tx: EntityManager, uai: string, changes: PupilChange[]): Promise<void> {
    return inChunks(changes, async (chunk) => {
      const where = { uai, pupilId: In(chunk.map(({ id }) => id)) };
      const here = new Set(
        (await tx.find(Enrolment, { select: { pupilId: true }, where })).map(({ pupilId }) => pupilId),
      );
      await this.write(
        tx,
        uai,
        chunk.filter(({ id }) => here.has(id)),
        Date.now(),
        (own) => own.map(({ id }) => id),
      );
    });
  }

  private async write<Details extends Omit<PupilChange, 'id'>>(
    tx: EntityManager,
    uai: string,
    pupils: Details[],
    enrolledAt: number,
    accountIds: (chunk: Details[]) => string[] | Promise<string[]>,
  ): Promise<void> {
    const classIds = await this.schools.classIds(
      tx,
      uai,
      pupils.map(({ className }) => className),
    );
    await inChunks(pupils, async (chunk) => {
      const ids = await accountIds(chunk);
      const rows = chunk.map(({ lastName, firstName, className, siecleId }, index) => {
        return {
          pupilId: ids[index],
          uai,
          classId: classIds.get(className) ?? null,
          lastName,
          firstName,
          siecleId,
          enrolledAt,
        };
      });
      await insertRows(tx, Enrolment, rows, ['classId', 'lastName', 'firstName', 'siecleId']);
    });
  }

  private async idsByKey(tx: EntityManager, keys: string[]): Promise<Map<string, string>> {
    const rows = await tx.query<{ id: string; cle: string }[]>(
      `SELECT id, cle FROM eleve WHERE cle IN (${placeholders(keys)})`,
      keys,
    );
    return new Map(rows.map(({ cle, id }) => [cle, id]));
  }

  private async freeLogins(tx: EntityManager, pupils: PupilDetails[]): Promise<string[]> {
    const logins = new Map<PupilDetails, string>();
    const chosen = new Set<string>();
    for (let digits = 2; logins.size < pupils.length; digits++) {
      const tries = pupils
        .filter((pupil) => !logins.has(pupil))
        .map((pupil) => ({ pupil, login: suggestLogin(pupil, digits) }));
      const taken = await this.idsByKey(
        tx,
        tries.map(({ login }) => localKey(login)),
      );
      for (const { pupil, login } of tries) {
        if (taken.has(localKey(login)) || chosen.has(login)) continue;
        chosen.add(login);
        logins.set(pupil, login);
      }
    }
    return pupils.map((pupil) => logins.get(pupil) ?? '');
  }
}
