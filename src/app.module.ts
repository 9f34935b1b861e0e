import { Module, type DynamicModule } from '@nestjs/common';
import type { DataSource } from 'typeorm';
import { HelpModule } from './help';
import { ImportModule } from './import';
import { PersonalDataModule } from './personal-data';
import { PlatformModule, type Settings } from './platform';
import { SsoModule } from './sso';

@Module({})
export class AppModule {
  static forRoot(settings: Settings, dataSource: DataSource): DynamicModule {
    return {
      module: AppModule,
      imports: [SsoModule, ImportModule, PersonalDataModule, HelpModule, PlatformModule.forRoot(settings, dataSource)],
    };
  }
}
