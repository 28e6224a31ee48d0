/**
 * Extension points of Periscope's backend.
 *
 * @packageDocumentation
 */

export * from './auditSinks';
export * from './clusters';
export * from './credentials';
export * from './groups';
export * from './problems';
