import { Module, RequestMethod, type DynamicModule, type MiddlewareConsumer, type NestModule } from '@nestjs/common';
import { urlencoded } from 'express';
import type { DataSource } from 'typeorm';
import { ImportModule } from './import/import.module';
import { PlatformModule } from './platform/platform.module';
import type { Settings } from './platform/settings';
import { ENT_LINK_PATH } from './sso/ent/ent-link';
import { SsoModule } from './sso/sso.module';

@Module({})
export class AppModule implements NestModule {
  configure(consumer: MiddlewareConsumer): void {
    consumer
      .apply(urlencoded({ extended: false }))
      .exclude(ENT_LINK_PATH)
      .forRoutes({ path: '{*path}', method: RequestMethod.POST });
  }

  static forRoot(settings: Settings, dataSource: DataSource): DynamicModule {
    return { module: AppModule, imports: [SsoModule, ImportModule, PlatformModule.forRoot(settings, dataSource)] };
  }
}
