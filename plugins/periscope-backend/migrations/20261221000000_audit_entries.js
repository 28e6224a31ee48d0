// @ts-check

/**
 * Rows are only ever appended. A record is an "intent" entry, stored before the call, and an "outcome" entry with the
 * same record_id, stored after it.
 *
 * @param {import('knex').Knex} knex
 */
exports.up = async function up(knex) {
  await knex.schema.createTable('audit_entries', table => {
    table.bigIncrements('seq');
    table.text('record_id').notNullable();
    table.text('phase').notNullable();
    table.bigInteger('time_ms').notNullable();
    // In both phases: the server may pick the name, and the call may change the labels.
    table.text('name');
    table.text('labels');
    // JSON. The outcome's keys replace the intent's.
    table.text('details');

    table.text('request_id');
    table.text('actor');
    table.text('actor_groups');
    table.text('tier');
    table.text('via');
    table.text('source_address');
    table.text('entity_hint');
    table.text('cluster');
    table.text('verb');
    table.text('api_group');
    table.text('resource');
    table.text('subresource');
    table.text('kind');
    table.text('namespace');
    table.boolean('dry_run');

    table.text('outcome');
    table.integer('status_code');
    table.text('reason');
    table.text('labels_before');

    table.unique(['record_id', 'phase']);
    table.index(['actor', 'seq']);
    table.index(['namespace', 'seq']);
  });
};

/** @param {import('knex').Knex} knex */
exports.down = async function down(knex) {
  await knex.schema.dropTable('audit_entries');
};
