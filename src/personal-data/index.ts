export { auditCommand } from './audit.command';
export { countNamesakes, previewErasure } from './erasure-preview';
export { findPerson, type DataSubject } from './find-person';
export { personCommands } from './person.commands';
export { PersonalDataModule } from './personal-data.module';
export { PersonalDataService } from './personal-data.service';
export { findCommand } from './search/find.command';
export { MAX_FOUND, SearchService, type Found } from './search/search.service';
