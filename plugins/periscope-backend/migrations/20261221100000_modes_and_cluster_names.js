// @ts-check

/** @param {import('knex').Knex} knex */
exports.up = async function up(knex) {
  await knex.schema.alterTable('audit_entries', table => {
    // Null in older entries, which are all of tier mode.
    table.text('mode');
  });
  await knex.schema.createTable('cluster_names', table => {
    table.text('name').primary();
    table.text('entity_ref').notNullable();
    // A hash of the server and the authority that it was admitted with.
    table.text('address').notNullable();
  });
};

/** @param {import('knex').Knex} knex */
exports.down = async function down(knex) {
  await knex.schema.dropTable('cluster_names');
  await knex.schema.alterTable('audit_entries', table => {
    table.dropColumn('mode');
  });
};
