// @ts-check

/** @param {import('knex').Knex} knex */
exports.up = async function up(knex) {
  // One row a cluster, so that each step is one conditional update, and a rotation cannot outrun a revocation.
  await knex.schema.createTable('agents', table => {
    // In lower case.
    table.text('cluster').primary();
    // SHA-256 of the token that waits to be used, if one does.
    table.text('token_hash');
    table.bigInteger('token_expires_ms');
    table.text('token_minted_by');
    // New with each enrolment, and the same through rotations. Null before the first, and once revoked.
    table.text('enrolment');
    table.text('enrolled_by');
    // Ed25519, in base64url.
    table.text('public_key');
    table.bigInteger('key_since_ms');
    table.bigInteger('revoked_ms');
    table.text('version');
    table.bigInteger('contact_ms');
  });

  // The backend's replicas, so that an agent knows how many tunnels to open.
  await knex.schema.createTable('portal_replicas', table => {
    table.text('id').primary();
    // Counts up while the replica lives.
    table.bigInteger('beat').notNullable();
  });
};

/** @param {import('knex').Knex} knex */
exports.down = async function down(knex) {
  await knex.schema.dropTable('portal_replicas');
  await knex.schema.dropTable('agents');
};
