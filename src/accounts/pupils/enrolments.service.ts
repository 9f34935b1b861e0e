import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { v7 as uuid } from 'uuid';
import { SchoolsService } from '../../establishments/schools.service';
import { inChunks, insertRows, placeholders } from '../../platform/database/bulk';
import { loginKey, type LoginRealm } from '../login-key';
import { Enrolment } from './enrolment.entity';
import { Pupil } from './pupil.entity';
import type { PupilDetails } from './roster.service';

export interface PupilChange extends PupilDetails {
  id: string;
  siecleId: string | null;
}

/** Writes a school's pupils. Every method expects the school to be locked by the transaction. */
@Injectable()
export class EnrolmentsService {
  constructor(private readonly schools: SchoolsService) {}

  /** A login already known at another school is the same pupil, now enrolled here too. */
  async enrolFromEnt(
    tx: EntityManager,
    uai: string,
    ent: LoginRealm,
    pupils: (PupilDetails & { login: string })[],
  ): Promise<void> {
    const classIds = await this.schools.classIds(
      tx,
      uai,
      pupils.map(({ className }) => className),
    );
    await inChunks(pupils, async (chunk) => {
      const keys = chunk.map(({ login }) => loginKey(ent, login));
      const known = await tx.query<{ id: string; cle: string }[]>(
        `SELECT id, cle FROM eleve WHERE cle IN (${placeholders(keys)})`,
        keys,
      );
      const ids = new Map(known.map(({ cle, id }) => [cle, id]));
      const accounts: Partial<Pupil>[] = [];
      const changes = chunk.map(({ login, lastName, firstName, className }) => {
        const key = loginKey(ent, login);
        const id = ids.get(key) ?? uuid();
        if (!ids.has(key)) accounts.push({ id, kind: 'ent', origin: ent.id, login, key });
        return { id, lastName, firstName, className, siecleId: null };
      });
      await insertRows(tx, Pupil, accounts);
      await this.write(tx, uai, classIds, changes);
    });
  }

  async update(tx: EntityManager, uai: string, changes: PupilChange[]): Promise<void> {
    const classIds = await this.schools.classIds(
      tx,
      uai,
      changes.map(({ className }) => className),
    );
    await inChunks(changes, (chunk) => this.write(tx, uai, classIds, chunk));
  }

  private write(tx: EntityManager, uai: string, classIds: Map<string, number>, changes: PupilChange[]): Promise<void> {
    const enrolledAt = Date.now();
    const rows = changes.map(({ id, lastName, firstName, className, siecleId }) => {
      return { pupilId: id, uai, classId: classIds.get(className) ?? null, lastName, firstName, siecleId, enrolledAt };
    });
    return insertRows(tx, Enrolment, rows, ['classId', 'lastName', 'firstName', 'siecleId']);
  }
}
