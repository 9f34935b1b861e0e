import { Module } from '@nestjs/common';
import { DirectoryController } from './directory.controller';
import { SchoolPicker } from './school-picker';
import { SchoolsService } from './schools.service';

@Module({
  controllers: [DirectoryController],
  providers: [SchoolsService, SchoolPicker],
  exports: [SchoolsService, SchoolPicker],
})
export class EstablishmentsModule {}
