export { auditCommand } from './audit.command';
export { personCommands } from './person.commands';
export { PersonalDataModule } from './personal-data.module';
