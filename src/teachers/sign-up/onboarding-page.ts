import { Injectable } from '@nestjs/common';
import type { Page } from '../../platform';
import type { Person } from '../../sessions';
import { page } from '../pages';
import { SignUpForms } from './sign-up-forms';
import { SignUpsService } from './sign-ups.service';

/** The page where a teacher whom the ENT has vouched for links their account, or signs up. */
@Injectable()
export class OnboardingPage {
  constructor(
    private readonly forms: SignUpForms,
    private readonly signUps: SignUpsService,
  ) {}

  /** With the sign-up form filled from their pending sign-up or, failing that, from what the ENT said. */
  async prefilled(person: Person, data: object, status?: number): Promise<Page> {
    const pending = await this.signUps.of(person.key);
    const known = pending ? { ...pending, uais: pending.schools.map(({ uai }) => uai) } : person;
    const form = await this.forms.prefilled(known, person.uais);
    return this.showing(person, { ...form, ...data }, status);
  }

  showing(person: Person, data: object, status?: number): Page {
    return page('onboarding', { person, ...data }, { status, formLeadsAway: true });
  }
}
