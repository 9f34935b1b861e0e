/** A class that TypeORM maps to a table. */
export type EntityClass<Entity = object> = new () => Entity;
