import { Module } from '@nestjs/common';
import { AccountsModule } from '../accounts';
import { EstablishmentsModule } from '../establishments';
import { MailModule } from '../mail';
import { SessionsModule } from '../sessions';
import { FileReader } from './file-reader';
import { ImportService } from './import.service';
import { AutoAdmissionSwitch } from './reset/auto-admission-switch';
import { AutoAdmissionController } from './reset/auto-admission.controller';
import { ResetService } from './reset/reset.service';
import { Drafts } from './web/drafts';
import { ImportController } from './web/import.controller';

@Module({
  imports: [AccountsModule, EstablishmentsModule, MailModule, SessionsModule],
  controllers: [ImportController, AutoAdmissionController],
  providers: [ImportService, FileReader, Drafts, ResetService, AutoAdmissionSwitch],
})
export class ImportModule {}
