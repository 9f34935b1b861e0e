import { Module, type DynamicModule } from '@nestjs/common';
import type { DataSource } from 'typeorm';
import { ImportModule } from './import/import.module';
import { PlatformModule } from './platform/platform.module';
import type { Settings } from './platform/settings';
import { SsoModule } from './sso/sso.module';

@Module({})
export class AppModule {
  static forRoot(settings: Settings, dataSource: DataSource): DynamicModule {
    return { module: AppModule, imports: [SsoModule, ImportModule, PlatformModule.forRoot(settings, dataSource)] };
  }
}
