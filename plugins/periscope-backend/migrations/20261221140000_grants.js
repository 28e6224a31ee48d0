// @ts-check

/** @param {import('knex').Knex} knex */
exports.up = async function up(knex) {
  // Requests to borrow a tier, and what came of them.
  await knex.schema.createTable('grants', table => {
    table.bigIncrements('seq');
    table.text('id').notNullable().unique();
    table.text('borrower').notNullable();
    // Counts the borrower's requests, so that of two made at once, on any replicas, only one is stored.
    table.integer('serial').notNullable();
    // Both as of the request. The groups are JSON.
    table.text('borrower_groups').notNullable();
    table.text('own_tier');
    table.text('cluster').notNullable();
    table.text('tier').notNullable();
    table.integer('seconds').notNullable();
    table.text('reason').notNullable();
    table.text('state').notNullable();
    table.bigInteger('asked_ms').notNullable();
    table.bigInteger('ends_ms').notNullable();
    table.text('decided_by');
    // JSON: the groups of whoever approved it, as far as any rule named them.
    table.text('approver_groups');
    table.text('ended_by');
    table.text('note');
    // Why no rule covers it any more.
    table.text('void_reason');
    table.unique(['borrower', 'serial']);
    table.index(['state', 'ends_ms']);
  });

  // A record's grant is the first key of its details, which the chain already covers. A column would change the hashes.
  await knex.raw(
    `create index audit_entries_by_grant on audit_entries (substr(details, 11, 36), seq)
     where substr(details, 1, 10) = '{"grant":"'`,
  );
};

/** @param {import('knex').Knex} knex */
exports.down = async function down(knex) {
  await knex.raw('drop index audit_entries_by_grant');
  await knex.schema.dropTable('grants');
};
