import { Module } from '@nestjs/common';
import { AccountsModule } from '../accounts';
import { EstablishmentsModule } from '../establishments';
import { MailModule } from '../mail';
import { SessionsModule } from '../sessions';
import { FileReader } from './file-reader';
import { HistoryController } from './history/history.controller';
import { HistoryService } from './history/history.service';
import { UnusedAccountsController } from './history/unused-accounts.controller';
import { ImportService } from './import.service';
import { ArchiveService } from './reset/archive.service';
import { AutoAdmissionSwitch } from './reset/auto-admission-switch';
import { AutoAdmissionController } from './reset/auto-admission.controller';
import { ResetService } from './reset/reset.service';
import { Drafts } from './web/drafts';
import { ImportController } from './web/import.controller';

@Module({
  imports: [AccountsModule, EstablishmentsModule, MailModule, SessionsModule],
  controllers: [ImportController, HistoryController, UnusedAccountsController, AutoAdmissionController],
  providers: [ImportService, FileReader, Drafts, HistoryService, ResetService, ArchiveService, AutoAdmissionSwitch],
})
export class ImportModule {}
