/** Why a stored release cannot be read. It never quotes the record, which holds secrets. */
export class BadRecordError extends Error {
  name = 'BadRecordError';
}
