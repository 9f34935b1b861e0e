import { Injectable } from '@nestjs/common';
import { v7 as uuid } from 'uuid';
import { SchoolsService } from '../establishments';
import { audit, Database, insertRows, OPERATOR } from '../platform';
import { Membership } from './membership/membership.entity';
import { Teacher, type TeacherDetails } from './teacher.entity';

export interface ExistingAccount extends TeacherDetails {
  line: number;
  id: string | null;
  login: string | null;
  email: string;
  uais: string[];
}

interface LineError {
  line: number;
  code: 'DUPLICATE_LOGIN';
  message: string;
}

/** Takes over accounts that Sésamath already has. */
@Injectable()
export class TeacherTransfer {
  constructor(
    private readonly db: Database,
    private readonly schools: SchoolsService,
  ) {}

  /** All or nothing. An account that is already here is left alone: its password or schools may have changed since. */
  load(
    accounts: ExistingAccount[],
    dryRun: boolean,
  ): Promise<{ created: number; unchanged: number; errors: LineError[] }> {
    return this.db.transaction(async (tx) => {
      const stored = await tx.find(Teacher, { select: { id: true, login: true, email: true } });
      const { newAccounts, errors } = findNewAccounts(accounts, stored);
      const counts = { created: newAccounts.length, unchanged: accounts.length - newAccounts.length - errors.length };
      if (dryRun || errors.length) return { ...counts, errors };

      const now = Date.now();
      const teachers = newAccounts.map((account) => ({ ...account, id: account.id ?? uuid(), createdAt: now }));
      await insertRows(tx, Teacher, teachers);
      const allUais = teachers.flatMap(({ uais }) => uais);
      await this.schools.createMissing(tx, allUais);
      const memberships = teachers.flatMap(({ id, uais }) =>
        uais.map((uai) => ({ teacherId: id, uai, requestedAt: now, grantedAt: now })),
      );
      await insertRows(tx, Membership, memberships);
      await audit(tx, { action: 'teachers.imported', actor: OPERATOR, details: counts });
      return { ...counts, errors };
    });
  }
}

type Known = Pick<ExistingAccount, 'id' | 'login'> & { email: string | null; line?: number };

/** Logins and addresses share one namespace, since either can be typed to sign in. */
const namesOf = ({ id, login, email }: Known) =>
  [id && `id ${id}`, login && `"${login}"`, email && `"${email}"`].filter((name) => name !== null);

function findNewAccounts(
  accounts: ExistingAccount[],
  stored: Known[],
): { newAccounts: ExistingAccount[]; errors: LineError[] } {
  const owners = new Map(stored.flatMap((teacher) => namesOf(teacher).map((name) => [name, teacher])));
  const newAccounts: ExistingAccount[] = [];
  const errors: LineError[] = [];
  for (const account of accounts) {
    const names = namesOf(account);
    const taken = names.find((name) => owners.has(name));
    const owner = owners.get(taken ?? '');
    if (!owner) {
      newAccounts.push(account);
      for (const name of names) owners.set(name, account);
      continue;
    }
    const isAlreadyStored = !owner.line && names.every((name) => owners.get(name) === owner);
    if (isAlreadyStored) continue;
    const clash = owner.line
      ? `is also on line ${owner.line}`
      : 'belongs to an account with another id, login or address';
    errors.push({ line: account.line, code: 'DUPLICATE_LOGIN', message: `${taken ?? ''} ${clash}` });
  }
  return { newAccounts, errors };
}
