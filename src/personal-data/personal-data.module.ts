import { Module } from '@nestjs/common';
import { AccountsModule } from '../accounts';
import { SessionsModule } from '../sessions';
import { OwnDataController } from './own-data.controller';

@Module({ imports: [AccountsModule, SessionsModule], controllers: [OwnDataController] })
export class PersonalDataModule {}
