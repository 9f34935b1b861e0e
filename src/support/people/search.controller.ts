import { Controller, Get, Query } from '@nestjs/common';
import { schoolLabel, tidy, truncate } from '../../basics';
import { OutboxService } from '../../mail';
import { CurrentOperator, ForOperators, LooksService, type SignedInOperator } from '../../operators';
import { MAX_FOUND, SearchService, type Found } from '../../personal-data';
import { redirect, TextField, type Reply } from '../../platform';
import { MembershipsService, type SignUp } from '../../teachers';
import { Labels } from '../labels';
import { OriginHealth } from '../origins/origin-health';
import { page } from '../pages';
import { referenceIn, ReferencesService } from '../sign-ins/references.service';
import { pathOfChild, queryOf } from './person-reference';

/** Longer than any login or address. */
const MAX_SEARCH_LENGTH = 300;

const cleanSearch = (text: string) => truncate(tidy(text), MAX_SEARCH_LENGTH);

class SearchDto {
  @TextField(cleanSearch) q!: string;
  /** A school's name, town or UAI. */
  @TextField(cleanSearch) at!: string;
}

/** The desk's first page. Its one field takes a name, a login, an address, a UAI or a reference. */
@Controller('support')
export class SearchController {
  constructor(
    private readonly search: SearchService,
    private readonly references: ReferencesService,
    private readonly memberships: MembershipsService,
    private readonly outbox: OutboxService,
    private readonly health: OriginHealth,
    private readonly labels: Labels,
    private readonly looks: LooksService,
  ) {}

  @Get()
  @ForOperators()
  async show(@CurrentOperator() operator: SignedInOperator, @Query() { q, at }: SearchDto): Promise<Reply> {
    if (!q && !at) return page('search', await this.whatNeedsAttention());
    const reference = referenceIn(q);
    if (reference && (await this.references.find(reference))) return redirect(`/support/sign-ins/${reference}`);

    const found = await this.search.find(q, at);
    const { pupils, keptOut, teachers, signUps, schools } = found;
    const isEmpty = ![pupils, keptOut, teachers, signUps, schools].some(({ length }) => length > 0);
    // A login can look like a reference, so it is looked for before the reference is said to be unknown.
    if (isEmpty && reference) return redirect(`/support/sign-ins/${reference}`);

    await this.looks.record(operator, 'search', [
      ...[...pupils.flat(), ...teachers].map(({ id }) => ({ subject: id })),
      ...keptOut.map(({ accountId, loginKey }) => (accountId ? { subject: accountId } : { loginKey })),
      ...signUps.map(({ key }) => ({ loginKey: key })),
    ]);
    return page('search', { q, at, isSearch: true, isEmpty, maxFound: MAX_FOUND, ...(await this.viewOf(found)) });
  }

  private async viewOf({ pupils, keptOut, teachers, signUps, schools, hasMore }: Found) {
    const teachersSchools = teachers.flatMap(({ uais }) => uais.map((uai) => ({ uai })));
    const label = await this.labels.of([...pupils.flat(), ...keptOut, ...teachersSchools]);
    return {
      hasMore,
      keptOut: keptOut.map((child) => ({ ...label(child), path: pathOfChild(child) })),
      signUps: await Promise.all(signUps.map((signUp) => this.viewOfSignUp(signUp))),
      pupils: pupils.map((enrolments) => ({ ...enrolments[0], enrolments: enrolments.map(label) })),
      teachers: teachers.map((teacher) => ({ ...teacher, schools: teacher.uais.map((uai) => label({ uai })) })),
      schools: schools.map((school) => ({ uai: school.uai, label: schoolLabel(school) })),
    };
  }

  private async viewOfSignUp({ lastName, firstName, email, mailId, mailedAt }: SignUp) {
    const mail = await this.outbox.find(mailId);
    return { lastName, firstName, email, mailedAt, mailState: mail?.state, query: queryOf({ person: email }) };
  }

  private async whatNeedsAttention() {
    const requests = await this.memberships.pendingRequests();
    const origins = await this.health.ofAll();
    return {
      requests: requests.length,
      unheardRequests: requests.filter(({ approvers }) => !approvers).length,
      troubledOrigins: origins.filter(({ needsAttention }) => needsAttention),
    };
  }
}
