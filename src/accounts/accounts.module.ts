import { Module } from '@nestjs/common';
import { EstablishmentsModule } from '../establishments/establishments.module';
import { SessionsModule } from '../sessions/sessions.module';
import { ArrivalsService } from './arrivals.service';
import { EntsService } from './ents.service';
import { IdentitiesService } from './identities.service';
import { EnrolmentsService } from './pupils/enrolments.service';
import { PupilLookupService } from './pupils/pupil-lookup.service';
import { RosterService } from './pupils/roster.service';
import { OnboardingController } from './teachers/onboarding.controller';

const exported = [
  ArrivalsService,
  EntsService,
  IdentitiesService,
  EnrolmentsService,
  PupilLookupService,
  RosterService,
];

@Module({
  imports: [EstablishmentsModule, SessionsModule],
  controllers: [OnboardingController],
  providers: exported,
  exports: exported,
})
export class AccountsModule {}
