import { Module } from '@nestjs/common';
import { AccountsModule } from '../accounts';
import { SessionsModule } from '../sessions';
import { OwnDataController } from './own-data.controller';
import { PersonalDataService } from './personal-data.service';

@Module({
  imports: [AccountsModule, SessionsModule],
  controllers: [OwnDataController],
  providers: [PersonalDataService],
})
export class PersonalDataModule {}
