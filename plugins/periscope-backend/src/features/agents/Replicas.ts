import { Knex } from 'knex';
import { randomBytes } from 'node:crypto';

const TABLE = 'portal_replicas';
const MAX_STILL_BEATS = 4;
const MAX_REPLICAS = 200;

interface Row {
  id: string;
  beat: number | string;
}

/** Which of the backend's replicas are alive. Each counts up in its own row, so their clocks need not agree. */
export class Replicas {
  readonly own = randomBytes(6).toString('hex');
  alive = [this.own];
  #beat = 0;
  #seen = new Map<string, { beat: Row['beat']; stillFor: number }>();

  constructor(private readonly knex: Knex) {}

  async beat(): Promise<void> {
    await this.knex<Row>(TABLE)
      .insert({ id: this.own, beat: ++this.#beat })
      .onConflict('id')
      .merge();
    const rows = await this.knex<Row>(TABLE).select().limit(MAX_REPLICAS);
    this.#seen = new Map(
      rows.map(({ id, beat }) => {
        const last = this.#seen.get(id);
        const stillFor = last?.beat === beat ? last.stillFor + 1 : 0;
        return [id, { beat, stillFor }];
      }),
    );
    const dead = rows.filter(
      ({ id }) => Number(this.#seen.get(id)?.stillFor) >= MAX_STILL_BEATS,
    );
    this.alive = rows.filter(row => !dead.includes(row)).map(({ id }) => id);
    for (const row of dead) {
      await this.knex<Row>(TABLE).where(row).delete();
    }
  }

  async leave(): Promise<void> {
    await this.knex<Row>(TABLE).where({ id: this.own }).delete();
  }
}
