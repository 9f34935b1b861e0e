import { Module } from '@nestjs/common';
import { DirectoryController } from './directory.controller';
import { DirectoryService } from './directory.service';
import { OriginsService } from './origins.service';
import { SchoolPicker } from './school-picker';
import { SchoolsService } from './schools.service';

@Module({
  controllers: [DirectoryController],
  providers: [SchoolsService, SchoolPicker, DirectoryService, OriginsService],
  exports: [SchoolsService, SchoolPicker, OriginsService],
})
export class EstablishmentsModule {}
