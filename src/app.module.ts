import { Module, type DynamicModule } from '@nestjs/common';
import type { DataSource } from 'typeorm';
import { ImportModule } from './import';
import { PlatformModule, type Settings } from './platform';
import { SsoModule } from './sso';

@Module({})
export class AppModule {
  static forRoot(settings: Settings, dataSource: DataSource): DynamicModule {
    return { module: AppModule, imports: [SsoModule, ImportModule, PlatformModule.forRoot(settings, dataSource)] };
  }
}
