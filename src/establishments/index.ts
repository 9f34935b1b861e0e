export { DirectoryService } from './directory.service';
export { EstablishmentsModule } from './establishments.module';
export { SchoolClass } from './school-class.entity';
export { SchoolPicker, type SchoolChoice } from './school-picker';
export { schoolCommands } from './school.commands';
export { MAX_SCHOOL_NAME_LENGTH, School } from './school.entity';
export { SchoolsService } from './schools.service';
export { uaiArgument } from './uai-argument';
