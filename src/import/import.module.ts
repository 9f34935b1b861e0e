import { Module } from '@nestjs/common';
import { EstablishmentsModule } from '../establishments';
import { PupilsModule } from '../pupils';
import { SchoolPagesModule } from '../school-pages';
import { SessionsModule } from '../sessions';
import { TeachersModule } from '../teachers';
import { FileReader } from './file-reader';
import { ImportService } from './import.service';
import { ImportController } from './web/import.controller';
import { Previews } from './web/previews';
import { Uploads } from './web/uploads';

@Module({
  imports: [EstablishmentsModule, PupilsModule, SchoolPagesModule, SessionsModule, TeachersModule],
  controllers: [ImportController],
  providers: [ImportService, FileReader, Previews, Uploads],
})
export class ImportModule {}
