import { Injectable } from '@nestjs/common';
import { In, IsNull, type EntityManager } from 'typeorm';
import { v7 as uuid } from 'uuid';
import {
  idsOf,
  isConfirmed,
  isLocal,
  isPresent,
  localKey,
  loginKey,
  type KeyedOrigin,
  type PupilDetails,
} from '../../basics';
import { SchoolsService } from '../../establishments';
import { findInChunks, inChunks, insertRows, LostRace, placeholders, Settings } from '../../platform';
import { Enrolment } from './enrolment.entity';
import { departureDates, InactiveEnrolment } from './inactive-enrolment.entity';
import { suggestLogin } from './local-login';
import { enrolmentsOfAccounts, holdAccounts, ownersOfKeys, standInAccount } from './pupil-accounts';
import { PupilLoginsService } from './pupil-logins.service';
import { PupilPasswords } from './pupil-passwords';
import { Pupil } from './pupil.entity';
import { RosterService } from './roster.service';

export interface PupilChange extends PupilDetails {
  id: string;
  siecleId?: string | null;
}

export interface EntPupil extends PupilDetails {
  login: string;
  /** The login is no longer that of the child whose account it opens. Only what a teacher `said` counts against other schools. */
  anotherChild?: 'said' | 'assumed';
}

/** When pupils are enrolled, and whether a file or the ENT lists them, rather than a teacher's hand. */
export interface Occasion {
  at: number;
  listed: boolean;
}

/** Writes a school's pupils. The transaction must have locked the school or, to admit one pupil, their account. */
@Injectable()
export class EnrolmentsService {
  constructor(
    private readonly schools: SchoolsService,
    private readonly roster: RosterService,
    private readonly logins: PupilLoginsService,
    private readonly passwords: PupilPasswords,
    private readonly settings: Settings,
  ) {}

  /** For logins that the school does not have. One that opens an account already is listed, unconfirmed. Returns the ids. */
  async enrolFromEnt(
    tx: EntityManager,
    uai: string,
    origin: KeyedOrigin,
    pupils: EntPupil[],
    occasion: Occasion,
  ): Promise<string[]> {
    const keyOf = ({ login }: EntPupil) => loginKey(origin, login);
    const reassigned = pupils.filter(({ anotherChild }) => anotherChild).map(keyOf);
    const outOfReach = await this.logins.outOfReach(tx, uai, reassigned);
    await this.logins.withdraw(
      tx,
      reassigned.filter((key) => !outOfReach.has(key)),
    );

    const rowOf = await this.rowMaker(tx, uai, pupils, occasion);
    return findInChunks(pupils, async (chunk) => {
      const keys = chunk.map(keyOf);
      const owners = await ownersOfKeys(tx, keys);
      const known = await this.roster.byIds(uai, [...owners.values()], tx);
      const here = new Set(idsOf(known));
      const held = new Set(
        known
          .filter(isPresent)
          .filter(isConfirmed)
          .map((pupil) => pupil.loginKey),
      );
      // Automatic admission does not take the school's lock, so it may have come first.
      if (chunk.some((pupil) => !pupil.anotherChild && held.has(keyOf(pupil))))
        throw new LostRace('the school already has this login');
      const accounts: Partial<Pupil>[] = [];
      const enrolments: Partial<Enrolment>[] = [];
      const listings: Partial<InactiveEnrolment>[] = [];
      const ids = chunk.map((pupil, index) => {
        const [{ login }, key, anotherChild] = [pupil, keys[index] ?? '', pupil.anotherChild === 'said'];
        const owner = owners.get(key);
        const id = owner && !anotherChild && !here.has(owner) ? owner : uuid();
        if (!owner) {
          accounts.push({ id, kind: 'ent', origin: origin.id, login, key });
          enrolments.push(rowOf(id, pupil));
          return id;
        }
        if (id !== owner) accounts.push(standInAccount(id));
        here.add(id);
        listings.push({
          ...rowOf(id, pupil),
          origin: origin.id,
          login,
          key,
          confirmed: false,
          declined: false,
          anotherChild,
        });
        return id;
      });
      await insertRows(tx, Pupil, accounts);
      await insertRows(tx, Enrolment, enrolments);
      await insertRows(tx, InactiveEnrolment, listings);
      return ids;
    });
  }

  /** Creates accounts with a login and a password of the connector's own. Returns the logins, in order. */
  async enrolLocal(
    tx: EntityManager,
    uai: string,
    kind: 'classique' | 'manuel',
    pupils: (PupilDetails & Partial<PupilChange>)[],
    at = Date.now(),
  ): Promise<string[]> {
    const rowOf = await this.rowMaker(tx, uai, pupils, { at, listed: kind === 'classique' });
    return findInChunks(pupils, async (chunk) => {
      const logins = await this.freeLogins(tx, chunk);
      const accounts = chunk.map((pupil, index) => {
        const login = logins[index] ?? '';
        return {
          ...pupil,
          id: pupil.id ?? uuid(),
          kind,
          login,
          key: localKey(login),
          sealedPassword: this.passwords.generate(),
        };
      });
      await insertRows(tx, Pupil, accounts);
      await insertRows(
        tx,
        Enrolment,
        accounts.map((account) => rowOf(account.id, account)),
      );
      return logins;
    });
  }

  /** Leaves alone whoever is not in the school's lists. */
  async update(tx: EntityManager, uai: string, changes: PupilChange[]): Promise<void> {
    const rowOf = await this.rowMaker(tx, uai, changes, { at: Date.now(), listed: false });
    await inChunks(changes, async (chunk) => {
      const rows = chunk.map((change) => rowOf(change.id, change));
      const among = { select: { pupilId: true }, where: { uai, pupilId: In(idsOf(chunk)) } };
      // The unconfirmed first: a sign-in may confirm one of them meanwhile.
      const unconfirmed = new Set((await tx.find(InactiveEnrolment, among)).map(({ pupilId }) => pupilId));
      for (const { pupilId, classId, lastName, firstName } of rows) {
        if (unconfirmed.has(pupilId))
          await tx.update(InactiveEnrolment, { uai, pupilId, leftAt: IsNull() }, { classId, lastName, firstName });
      }
      const enrolled = new Set((await tx.find(Enrolment, among)).map(({ pupilId }) => pupilId));
      await insertRows(
        tx,
        Enrolment,
        rows.filter(({ pupilId }) => enrolled.has(pupilId)),
        ['classId', 'lastName', 'firstName', 'siecleId'],
      );
    });
  }

  async markListed(tx: EntityManager, uai: string, ids: string[], at: number): Promise<void> {
    const mark = (table: string) => (chunk: string[]) =>
      tx.query(`UPDATE ${table} SET liste_le = ?, vu_le = ? WHERE uai = ? AND eleve_id IN (${placeholders(chunk)})`, [
        at,
        at,
        uai,
        ...chunk,
      ]);
    // The unconfirmed first: a sign-in may confirm one of them meanwhile.
    const listings = await tx.find(InactiveEnrolment, { select: { pupilId: true }, where: { uai, confirmed: false } });
    const unconfirmed = new Set(listings.map(({ pupilId }) => pupilId));
    await inChunks(
      ids.filter((id) => unconfirmed.has(id)),
      mark('inscription_inactive'),
    );
    await inChunks(ids, mark('inscription'));
  }

  /**
   * Moves pupils of the school to new logins. It has no say in the account of an unconfirmed pupil, so that listing
   * makes way for another. Returns the ids, in order, which change for those alone.
   */
  async replaceLogins(
    tx: EntityManager,
    uai: string,
    origin: KeyedOrigin,
    pupils: { id: string; login: string }[],
  ): Promise<string[]> {
    await holdAccounts(tx, idsOf(pupils));
    const stored = new Map((await this.roster.byIds(uai, idsOf(pupils), tx)).map((pupil) => [pupil.id, pupil]));
    const moves = pupils.flatMap(({ id, login }) => {
      const pupil = stored.get(id);
      return pupil && isPresent(pupil) && !isLocal(pupil) ? { ...pupil, login } : [];
    });
    const unconfirmed = moves.filter((pupil) => !isConfirmed(pupil));
    await this.dropListings(tx, uai, idsOf(unconfirmed));
    await this.logins.replace(tx, uai, origin, moves.filter(isConfirmed));
    const fresh = await this.enrolFromEnt(tx, uai, origin, unconfirmed, { at: Date.now(), listed: true });
    const successors = new Map(unconfirmed.map(({ id }, index) => [id, fresh[index]]));
    return pupils.map(({ id }) => successors.get(id) ?? id);
  }

  /** A listing that alone keeps an account becomes a departure, so that no result goes at once. */
  private dropListings(tx: EntityManager, uai: string, ids: string[]): Promise<void> {
    return inChunks(ids, async (chunk) => {
      const elsewhere = idsOf((await enrolmentsOfAccounts(tx, chunk)).filter((pupil) => pupil.uai !== uai));
      await tx.delete(InactiveEnrolment, { uai, pupilId: In(elsewhere) });
      await tx.update(InactiveEnrolment, { uai, pupilId: In(chunk) }, departureDates(this.settings));
    });
  }

  /** Creates the classes that are missing, and returns what makes an enrolment of each pupil. */
  private async rowMaker(tx: EntityManager, uai: string, pupils: PupilDetails[], { at, listed }: Occasion) {
    const classIds = await this.schools.classIds(
      tx,
      uai,
      pupils.map(({ className }) => className),
    );
    const listedAt = listed ? at : null;
    return (pupilId: string, { lastName, firstName, className, siecleId }: Omit<PupilChange, 'id'>) => {
      const classId = classIds.get(className) ?? null;
      return { pupilId, uai, classId, lastName, firstName, siecleId, enrolledAt: at, seenAt: at, listedAt };
    };
  }

  private async freeLogins(tx: EntityManager, pupils: PupilDetails[]): Promise<string[]> {
    const logins = new Map<PupilDetails, string>();
    const chosen = new Set<string>();
    for (let digits = 2; logins.size < pupils.length; digits++) {
      const tries = pupils
        .filter((pupil) => !logins.has(pupil))
        .map((pupil) => ({ pupil, login: suggestLogin(pupil, digits) }));
      const taken = await ownersOfKeys(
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
