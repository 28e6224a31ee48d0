// @ts-check

/** Columns that only an intent fills, each with the name of its index. */
const INDEXES = ['cluster', 'verb', 'request_id'].map(column => ({
  column,
  name: `audit_entries_by_${column}`,
}));

/**
 * Entries that are already there get their hash and their terms when the plugin starts, from the code that checks them.
 *
 * @param {import('knex').Knex} knex
 */
exports.up = async function up(knex) {
  await knex.schema.alterTable('audit_entries', table => {
    table.text('hash');
  });
  for (const { column, name } of INDEXES) {
    await knex.raw(
      `create index ${name} on audit_entries (${column}, seq) where ${column} is not null`,
    );
  }
  await knex.raw(
    `create index audit_entries_by_time on audit_entries (time_ms, seq) where phase = 'intent'`,
  );
  await knex.raw(
    'create index audit_entries_by_place on audit_entries (cluster, namespace) where cluster is not null',
  );

  // One row. Its lock puts the appends of all replicas in one order.
  await knex.schema.createTable('audit_chain', table => {
    table.integer('id').primary();
    table.bigInteger('head_seq').notNullable();
    table.text('head_hash').notNullable();
    // The last entry that retention has removed.
    table.bigInteger('expired_seq').notNullable();
    table.text('expired_hash').notNullable();
    // The last of the entries from before this migration, until they are chained.
    table.bigInteger('unchained_seq');
    // JSON
    table.text('last_verification');
  });
  const newest = await knex('audit_entries').max({ seq: 'seq' }).first();
  await knex('audit_chain').insert({
    id: 1,
    head_seq: 0,
    head_hash: '',
    expired_seq: 0,
    expired_hash: '',
    unchained_seq: newest?.seq ?? null,
  });

  // What a record is searched by, where that is not one column of its intent. seq is the intent's.
  await knex.schema.createTable('audit_terms', table => {
    table.text('term').notNullable();
    table.bigInteger('seq').notNullable();
    table.primary(['term', 'seq']);
    table.index(['seq']);
  });
};

/** @param {import('knex').Knex} knex */
exports.down = async function down(knex) {
  await knex.schema.dropTable('audit_terms');
  await knex.schema.dropTable('audit_chain');
  for (const name of [
    ...INDEXES.map(index => index.name),
    'audit_entries_by_time',
    'audit_entries_by_place',
  ]) {
    await knex.raw(`drop index ${name}`);
  }
  await knex.raw('alter table audit_entries drop column hash');
  if (knex.client.dialect === 'postgresql') {
    // The chain numbered its entries itself.
    await knex.raw(
      `select setval(pg_get_serial_sequence('audit_entries', 'seq'), coalesce(max(seq), 1)) from audit_entries`,
    );
  }
};
