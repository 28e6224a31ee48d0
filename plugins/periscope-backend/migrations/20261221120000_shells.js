// @ts-check

/** @param {import('knex').Knex} knex */
exports.up = async function up(knex) {
  // Shells and port-forwards that are open, on any replica.
  await knex.schema.createTable('open_shells', table => {
    table.text('request_id').primary();
    table.text('actor').notNullable();
    table.text('cluster').notNullable();
    // "shell" or "portforward", which are counted apart.
    table.text('kind').notNullable();
    // JSON: the opening record, from which another replica can write the closing one.
    table.text('intent').notNullable();
    table.bigInteger('started_ms').notNullable();
    table.bigInteger('seen_ms').notNullable();
  });

  // An asciicast file, in the pieces in which it was written.
  await knex.schema.createTable('shell_output', table => {
    table.text('request_id').notNullable();
    table.integer('piece').notNullable();
    // The shell's, so that a recording expires whole, and with its opening record.
    table.bigInteger('started_ms').notNullable();
    table.text('content').notNullable();
    table.primary(['request_id', 'piece']);
    table.index(['started_ms']);
  });
};

/** @param {import('knex').Knex} knex */
exports.down = async function down(knex) {
  await knex.schema.dropTable('shell_output');
  await knex.schema.dropTable('open_shells');
};
