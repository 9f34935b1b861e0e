import { Injectable } from '@nestjs/common';
import type { Response } from 'express';
import type { Person } from '../../sessions';
import { sendPage } from '../pages';
import { SignUpForms } from './sign-up-forms';
import { SignUpsService } from './sign-ups.service';

/** The page where a teacher whom the ENT has vouched for links their account, or signs up. */
@Injectable()
export class OnboardingPage {
  constructor(
    private readonly forms: SignUpForms,
    private readonly signUps: SignUpsService,
  ) {}

  show(response: Response, data: object, status?: number): void {
    sendPage(response, 'onboarding', data, { status, formLeadsAway: true });
  }

  async prefilled(person: Person) {
    const pending = await this.signUps.of(person.key);
    if (!pending) return this.forms.prefilled(person);
    const { email, lastName, firstName, schools } = pending;
    return this.forms.prefilled({ email, lastName, firstName, uais: schools.map(({ uai }) => uai) }, person.uais);
  }
}
