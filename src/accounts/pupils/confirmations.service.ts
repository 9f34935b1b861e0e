import { Injectable } from '@nestjs/common';
import { In, IsNull, type EntityManager } from 'typeorm';
import { v7 as uuid } from 'uuid';
import { isAnotherChild, yearsDown, type Names, type PupilDetails } from '../../basics';
import { SchoolClass } from '../../establishments';
import { audit, Database, insertRows } from '../../platform';
import type { Person } from '../../sessions';
import { Enrolment } from './enrolment.entity';
import { InactiveEnrolment } from './inactive-enrolment.entity';
import { deleteUnenrolled, holdAccounts, holdersOf, ownersOfKeys, type Holder } from './pupil-accounts';
import { PupilLoginsService } from './pupil-logins.service';
import { Pupil } from './pupil.entity';

/** Who says that a listed pupil is at the school, and under what name the ENT knows them, if it said. */
export interface Witness {
  by: 'ent' | 'pupil';
  names?: Names;
}

export const namesOf = ({ lastName, firstName }: Partial<Names>): Names | undefined =>
  lastName && firstName ? { lastName, firstName } : undefined;

type Listing = PupilDetails & { anotherChild: boolean };

/**
 * Whether a login that a new school lists has been given to another child. The ENT's own name for them decides where it
 * can. The school's is not enough alone: it must have said so, or the pupil bear it out, or the holder have left.
 */
function hasChangedHands(listing: Listing, holders: Holder[], { by, names }: Witness): boolean {
  const isStranger = (someone: Names) =>
    holders.length > 0 && holders.every((holder) => isAnotherChild(holder, someone));
  if (names && isStranger(listing)) return isStranger(names);
  if (listing.anotherChild || (isStranger(listing) && by === 'pupil')) return true;
  if (!holders.length || holders.some(({ hasLeft }) => !hasLeft)) return false;
  return isStranger(listing) || holders.every(({ className }) => yearsDown(className, listing.className) >= 2);
}

/** Settles a school's listing of a login whose account was another's. It locks accounts, so no import holds it up. */
@Injectable()
export class ConfirmationsService {
  constructor(
    private readonly db: Database,
    private readonly logins: PupilLoginsService,
  ) {}

  async confirm(tx: EntityManager, uai: string, key: string, witness: Witness): Promise<void> {
    const where = { uai, key, confirmed: false, leftAt: IsNull() };
    const ownerOf = async () => (await ownersOfKeys(tx, [key])).get(key);
    const unlocked = await tx.findOneBy(InactiveEnrolment, where);
    if (!unlocked) return;
    await holdAccounts(tx, [unlocked.pupilId, (await ownerOf()) ?? []].flat());
    const [listing, owner] = [await tx.findOneBy(InactiveEnrolment, where), await ownerOf()];
    if (!listing) return;

    const className = (await tx.findOneBy(SchoolClass, { id: listing.classId ?? 0 }))?.name ?? '';
    // With no owner, the login was replaced elsewhere since it was listed: the name must then vouch for the account.
    const account = owner ?? listing.pupilId;
    const holders = await holdersOf(tx, account);
    const keepsAccount =
      (!!owner || holders.some((holder) => !isAnotherChild(holder, listing))) &&
      !hasChangedHands({ ...listing, className }, holders, witness);
    const pupilId = keepsAccount ? account : await this.openAccount(tx, listing, key);
    await tx.update(Pupil, { id: pupilId }, { lastHolder: null });
    await tx.delete(InactiveEnrolment, { uai, pupilId: In([listing.pupilId, pupilId]) });
    await tx.delete(Enrolment, { uai, pupilId });
    await insertRows(tx, Enrolment, [{ ...listing, pupilId }]);
    await deleteUnenrolled(tx, [listing.pupilId]);
    await audit(tx, {
      action: 'pupil.confirmed',
      actor: pupilId,
      uai,
      subject: pupilId,
      details: { by: witness.by, account: keepsAccount ? 'kept' : 'new' },
    });
  }

  /** The pupil's answer, which is asked for once. */
  answer(uai: string, person: Person, isTheirSchool: boolean): Promise<void> {
    const open = { uai, key: person.key, confirmed: false, declined: false };
    return this.db.transaction(async (tx) => {
      if (!isTheirSchool) await tx.update(InactiveEnrolment, open, { declined: true });
      else if (await tx.existsBy(InactiveEnrolment, open))
        await this.confirm(tx, uai, person.key, { by: 'pupil', names: namesOf(person) });
    });
  }

  private async openAccount(tx: EntityManager, { origin, login }: InactiveEnrolment, key: string): Promise<string> {
    const id = uuid();
    await this.logins.withdraw(tx, [key]);
    await insertRows(tx, Pupil, [{ id, kind: 'ent', origin, login: login ?? '', key }]);
    return id;
  }
}
