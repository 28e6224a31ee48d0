/**
 * One of `@kubernetes/client-node`'s object types, as the API server's JSON has it. Periscope does not use that library's
 * serializer, so times stay strings, and a field that its generator renames, such as `_continue`, keeps its real name.
 */
export type AsJson<T> = T extends Date
  ? string
  : T extends Array<infer Item>
    ? Array<AsJson<Item>>
    : T extends object
      ? { [Key in keyof T as JsonKey<Key>]: AsJson<T[Key]> }
      : T;

type JsonKey<Key> = Key extends `_${infer Reserved}` ? Reserved : Key;
