import { Module } from '@nestjs/common';
import { AccountsModule } from '../accounts/accounts.module';
import { EstablishmentsModule } from '../establishments/establishments.module';
import { ImportService } from './import.service';

@Module({ imports: [AccountsModule, EstablishmentsModule], providers: [ImportService] })
export class ImportModule {}
