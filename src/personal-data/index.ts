export { auditCommand } from './audit.command';
export { personCommands } from './person.commands';
