SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE public.agents (
    cluster text NOT NULL,
    token_hash text,
    token_expires_ms bigint,
    token_minted_by text,
    enrolment text,
    enrolled_by text,
    public_key text,
    key_since_ms bigint,
    revoked_ms bigint,
    version text,
    contact_ms bigint
);
CREATE TABLE public.audit_chain (
    id integer NOT NULL,
    head_seq bigint NOT NULL,
    head_hash text NOT NULL,
    expired_seq bigint NOT NULL,
    expired_hash text NOT NULL,
    unchained_seq bigint,
    last_verification text
);
CREATE TABLE public.audit_entries (
    seq bigint NOT NULL,
    record_id text NOT NULL,
    phase text NOT NULL,
    time_ms bigint NOT NULL,
    name text,
    labels text,
    details text,
    request_id text,
    actor text,
    actor_groups text,
    tier text,
    via text,
    source_address text,
    entity_hint text,
    cluster text,
    verb text,
    api_group text,
    resource text,
    subresource text,
    kind text,
    namespace text,
    dry_run boolean,
    outcome text,
    status_code integer,
    reason text,
    labels_before text,
    mode text,
    hash text
);
CREATE SEQUENCE public.audit_entries_seq_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.audit_entries_seq_seq OWNED BY public.audit_entries.seq;
CREATE TABLE public.audit_terms (
    term text NOT NULL,
    seq bigint NOT NULL
);
CREATE TABLE public.backstage_backend_tasks__knex_migrations (
    id integer NOT NULL,
    name character varying(255),
    batch integer,
    migration_time timestamp with time zone
);
CREATE SEQUENCE public.backstage_backend_tasks__knex_migrations_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.backstage_backend_tasks__knex_migrations_id_seq OWNED BY public.backstage_backend_tasks__knex_migrations.id;
CREATE TABLE public.backstage_backend_tasks__knex_migrations_lock (
    index integer NOT NULL,
    is_locked integer
);
CREATE SEQUENCE public.backstage_backend_tasks__knex_migrations_lock_index_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.backstage_backend_tasks__knex_migrations_lock_index_seq OWNED BY public.backstage_backend_tasks__knex_migrations_lock.index;
CREATE TABLE public.backstage_backend_tasks__tasks (
    id character varying(255) NOT NULL,
    settings_json text NOT NULL,
    next_run_start_at timestamp with time zone,
    current_run_ticket text,
    current_run_started_at timestamp with time zone,
    current_run_expires_at timestamp with time zone,
    last_run_error_json text,
    last_run_ended_at timestamp with time zone
);
COMMENT ON TABLE public.backstage_backend_tasks__tasks IS 'Tasks used for scheduling work on multiple workers';
COMMENT ON COLUMN public.backstage_backend_tasks__tasks.id IS 'The unique ID of this particular task';
COMMENT ON COLUMN public.backstage_backend_tasks__tasks.settings_json IS 'JSON serialized object with properties for this task';
COMMENT ON COLUMN public.backstage_backend_tasks__tasks.next_run_start_at IS 'The next time that the task should be started';
COMMENT ON COLUMN public.backstage_backend_tasks__tasks.current_run_ticket IS 'A unique ticket for the current task run';
COMMENT ON COLUMN public.backstage_backend_tasks__tasks.current_run_started_at IS 'The time that the current task run started';
COMMENT ON COLUMN public.backstage_backend_tasks__tasks.current_run_expires_at IS 'The time that the current task run will time out';
COMMENT ON COLUMN public.backstage_backend_tasks__tasks.last_run_error_json IS 'JSON serialized error object from the last task run, if it failed';
COMMENT ON COLUMN public.backstage_backend_tasks__tasks.last_run_ended_at IS 'The last time that the task ended';
CREATE TABLE public.cluster_names (
    name text NOT NULL,
    entity_ref text NOT NULL,
    address text NOT NULL
);
CREATE TABLE public.grants (
    seq bigint NOT NULL,
    id text NOT NULL,
    borrower text NOT NULL,
    serial integer NOT NULL,
    borrower_groups text NOT NULL,
    own_tier text,
    cluster text NOT NULL,
    tier text NOT NULL,
    seconds integer NOT NULL,
    reason text NOT NULL,
    state text NOT NULL,
    asked_ms bigint NOT NULL,
    ends_ms bigint NOT NULL,
    decided_by text,
    approver_groups text,
    ended_by text,
    note text,
    void_reason text
);
CREATE SEQUENCE public.grants_seq_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.grants_seq_seq OWNED BY public.grants.seq;
CREATE TABLE public.knex_migrations (
    id integer NOT NULL,
    name character varying(255),
    batch integer,
    migration_time timestamp with time zone
);
CREATE SEQUENCE public.knex_migrations_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.knex_migrations_id_seq OWNED BY public.knex_migrations.id;
CREATE TABLE public.knex_migrations_lock (
    index integer NOT NULL,
    is_locked integer
);
CREATE SEQUENCE public.knex_migrations_lock_index_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.knex_migrations_lock_index_seq OWNED BY public.knex_migrations_lock.index;
CREATE TABLE public.open_shells (
    request_id text NOT NULL,
    actor text NOT NULL,
    cluster text NOT NULL,
    kind text NOT NULL,
    intent text NOT NULL,
    started_ms bigint NOT NULL,
    seen_ms bigint NOT NULL
);
CREATE TABLE public.portal_replicas (
    id text NOT NULL,
    beat bigint NOT NULL
);
CREATE TABLE public.shell_output (
    request_id text NOT NULL,
    piece integer NOT NULL,
    started_ms bigint NOT NULL,
    content text NOT NULL
);
ALTER TABLE ONLY public.audit_entries ALTER COLUMN seq SET DEFAULT nextval('public.audit_entries_seq_seq'::regclass);
ALTER TABLE ONLY public.backstage_backend_tasks__knex_migrations ALTER COLUMN id SET DEFAULT nextval('public.backstage_backend_tasks__knex_migrations_id_seq'::regclass);
ALTER TABLE ONLY public.backstage_backend_tasks__knex_migrations_lock ALTER COLUMN index SET DEFAULT nextval('public.backstage_backend_tasks__knex_migrations_lock_index_seq'::regclass);
ALTER TABLE ONLY public.grants ALTER COLUMN seq SET DEFAULT nextval('public.grants_seq_seq'::regclass);
ALTER TABLE ONLY public.knex_migrations ALTER COLUMN id SET DEFAULT nextval('public.knex_migrations_id_seq'::regclass);
ALTER TABLE ONLY public.knex_migrations_lock ALTER COLUMN index SET DEFAULT nextval('public.knex_migrations_lock_index_seq'::regclass);
INSERT INTO public.agents VALUES ('test', NULL, NULL, NULL, '1a960225-4648-48a5-aad6-0e3cbf3499a4', 'user:default/admin', 'h8zMWLluLi7z0ulYEMLN1TmjDf1LQnA7cgRg9Ap5FaQ', 1798151309068, NULL, '0.1.0', 1798151309089);
INSERT INTO public.audit_chain VALUES (1, 44, '9f8159f4.5c0088bafc217560facd8f64b42a7e67993b6735f7d661a551ac4908c3d1122b', 0, '', NULL, '{"intact":true,"checked":22,"head":"44:9f8159f4.5c0088bafc217560facd8f64b42a7e67993b6735f7d661a551ac4908c3d1122b","time":"2026-12-24T22:28:33.992Z"}');
INSERT INTO public.audit_entries VALUES (1, 'dac60c0f-8e6a-4f26-897a-cddaf07a58a6', 'intent', 1798151307822, NULL, NULL, NULL, '6618c3db-7b17-478f-9763-c580f2b8aa84', 'user:default/admin', '["group:default/sre"]', 'admin', NULL, '127.0.0.1', NULL, 'test', 'agent-token', NULL, NULL, NULL, 'Agent', NULL, false, NULL, NULL, NULL, NULL, 'tier', '9f8159f4.dce65d879f2d400ec90f83c4173711a4ad67ac39b6192337e95a90c8471456b1');
INSERT INTO public.audit_entries VALUES (2, 'dac60c0f-8e6a-4f26-897a-cddaf07a58a6', 'outcome', 1798151307835, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'success', NULL, NULL, NULL, NULL, '9f8159f4.de3328c1ff01631ffece20fedc66895a4a5ab21aff50381cfd7cc091fb6db5f3');
INSERT INTO public.audit_entries VALUES (3, '1c3a83aa-7633-42a9-beb8-dbd1df542e63', 'intent', 1798151309061, 'SHA256:RyxzLPfkC2lbNg4mWMr0', NULL, '{"note":"With a token that user:default/admin minted"}', 'b4ef7b1b-5856-44d4-9a1e-ae501f1ddb9f', 'agent:default/test', '[]', NULL, NULL, '127.0.0.1', NULL, 'test', 'agent-enrol', NULL, NULL, NULL, 'Agent', NULL, false, NULL, NULL, NULL, NULL, 'tier', '9f8159f4.f094e1cf35f50b1be7e2e230b9bb619fb0cb0d274731113d6e389844a5035884');
INSERT INTO public.audit_entries VALUES (4, '1c3a83aa-7633-42a9-beb8-dbd1df542e63', 'outcome', 1798151309070, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'success', NULL, NULL, NULL, NULL, '9f8159f4.bc7df15d6fcb7fc5453e96bd168dec5b28a180c79210cfa2b231b80b2885ba89');
INSERT INTO public.audit_entries VALUES (5, 'fa4cfb99-46f4-46e7-a624-2f8fe72968a3', 'intent', 1798151309076, 'SHA256:RyxzLPfkC2lbNg4mWMr0', NULL, NULL, 'a9073db2-4408-48a4-a6b6-72bf57ec4ab4', 'agent:default/test', '[]', NULL, NULL, '127.0.0.1', NULL, 'test', 'agent-connect', NULL, NULL, NULL, 'Agent', NULL, false, NULL, NULL, NULL, NULL, 'tier', '9f8159f4.049fcebfa34c124df6f059c06e9d8dc2ab7239f116aabce5a2c0c65b44309034');
INSERT INTO public.audit_entries VALUES (6, 'fa4cfb99-46f4-46e7-a624-2f8fe72968a3', 'outcome', 1798151309082, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'success', NULL, NULL, NULL, NULL, '9f8159f4.e0a39301624360380bf06d439e04592ea7fcb2c14e35b7bb7e4d98eb9ea034f5');
INSERT INTO public.audit_entries VALUES (7, '45fb52fd-a51d-4d81-ad7d-58047c79959d', 'intent', 1798151311827, 'db', ',backstage.io/kubernetes-id=checkout,', NULL, '61613af9-5042-485d-a0c8-40a766f867f0', 'user:default/writer', '["group:default/engineering","group:default/shop-team"]', 'write', NULL, '127.0.0.1', NULL, 'test', 'create', '', 'secrets', NULL, 'Secret', 'shop', false, NULL, NULL, NULL, NULL, 'tier', '9f8159f4.870a6ca2b8ec0d95315f8469b647817e307670ee66c7e6d929cd962dc78f643d');
INSERT INTO public.audit_entries VALUES (8, '45fb52fd-a51d-4d81-ad7d-58047c79959d', 'outcome', 1798151311843, 'db', ',backstage.io/kubernetes-id=checkout,', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'success', 201, NULL, NULL, NULL, '9f8159f4.74209ae10893afd808411381088e12131962c726610c7342f7178b0fb5f5e8ef');
INSERT INTO public.audit_entries VALUES (9, '22678ee6-3344-48d4-bfa9-1d7a797e5a07', 'intent', 1798151311852, 'db', NULL, NULL, '6b232f4a-f449-4fe3-b999-92cc18af208e', 'user:default/writer', '["group:default/engineering","group:default/shop-team"]', 'write', NULL, '127.0.0.1', NULL, 'test', 'reveal', '', 'secrets', NULL, 'Secret', 'shop', false, NULL, NULL, NULL, NULL, 'tier', '9f8159f4.7e334caeba8e11c36d136a0dff0fb5201596455042ce21543c54df938722ec9d');
INSERT INTO public.audit_entries VALUES (10, '22678ee6-3344-48d4-bfa9-1d7a797e5a07', 'outcome', 1798151311872, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'success', 200, NULL, ',backstage.io/kubernetes-id=checkout,', NULL, '9f8159f4.b7874f842c97c6f65081c4cafccc6979fa0de7b887c038954a45cd80d77c0d42');
INSERT INTO public.audit_entries VALUES (11, '32376b27-2b9e-4626-a09a-40800ff7d2c9', 'intent', 1798151311890, 'web', ',backstage.io/kubernetes-id=checkout,', NULL, 'd590d9e4-e2e6-41fe-8ec7-a0fa0f970a2f', 'user:default/reader', '["group:default/viewers"]', 'read', NULL, '127.0.0.1', NULL, 'test', 'delete', '', 'pods', NULL, 'Pod', 'shop', false, NULL, NULL, NULL, NULL, 'tier', '9f8159f4.15cc29ddec0dfd1566855f19eb4996e53d07f90acf9c80b3bc5bce36e059e475');
INSERT INTO public.audit_entries VALUES (12, '32376b27-2b9e-4626-a09a-40800ff7d2c9', 'outcome', 1798151311901, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'denied', 403, 'Forbidden: may not delete pods in shop', NULL, NULL, '9f8159f4.06c9803f40fecd0577c0718d632eddeb2fb7c93b5bdc73cc8b0dc337f6508c32');
INSERT INTO public.audit_entries VALUES (13, '48a66780-4f35-41e8-9d80-90f842ce92dc', 'intent', 1798151311912, NULL, NULL, NULL, '498ebb19-f447-405e-afa9-365a38ad01ee', 'user:default/outsider', '["group:default/sales"]', NULL, NULL, '127.0.0.1', NULL, 'test', 'create', '', 'configmaps', NULL, NULL, 'shop', false, NULL, NULL, NULL, NULL, 'tier', '9f8159f4.974109b1a0cdacb5ec01fe8035dd1bd100d483453d1ea5cce5ce76cbc1ceeb12');
INSERT INTO public.audit_entries VALUES (14, '48a66780-4f35-41e8-9d80-90f842ce92dc', 'outcome', 1798151311917, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'denied', NULL, 'No tier', NULL, NULL, '9f8159f4.25dc501d43ef8d905d00c455d37f523112eacac59e83dcbdfa3f1379b352ec72');
INSERT INTO public.audit_entries VALUES (15, 'f9f34268-025f-4fd5-9959-11cb0216c17f', 'intent', 1798151311930, 'absent', NULL, NULL, 'c0f847cc-e04d-4ac0-a37c-d7dd4653c944', 'user:default/writer', '["group:default/engineering","group:default/shop-team"]', 'write', NULL, '127.0.0.1', NULL, 'test', 'delete', '', 'configmaps', NULL, 'ConfigMap', 'shop', false, NULL, NULL, NULL, NULL, 'tier', '9f8159f4.41b9d192844416c7f12f5f5da4c2529ccd41c7c9302f96fba9f702ca037478a5');
INSERT INTO public.audit_entries VALUES (16, 'f9f34268-025f-4fd5-9959-11cb0216c17f', 'outcome', 1798151311942, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'failure', 404, 'NotFound', NULL, NULL, '9f8159f4.f978035863dcb849d8f1a3c7a3feed2059fda784f2846f07c5323c1f86d88859');
INSERT INTO public.audit_entries VALUES (17, 'd347e954-c011-4175-8e18-095fb85c7caa', 'intent', 1798151311961, 'web', ',backstage.io/kubernetes-id=checkout,', NULL, '517f598b-08b6-4534-aa2d-371ae6bd70c7', 'user:default/reader', '["group:default/viewers"]', 'read', NULL, '127.0.0.1', NULL, 'test', 'logs', '', 'pods', 'log', 'Pod', 'shop', false, NULL, NULL, NULL, NULL, 'tier', '9f8159f4.d80992f95c2167cdee6c37d8458614c68b78c23be71820f5b87d6edc1bd99e99');
INSERT INTO public.audit_entries VALUES (18, 'd347e954-c011-4175-8e18-095fb85c7caa', 'outcome', 1798151311977, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'success', 200, NULL, NULL, NULL, '9f8159f4.8ed1f992a719865239fb9a9fbd8c6543389dea5658f5c8865913d04e6626e968');
INSERT INTO public.audit_entries VALUES (19, '52b67a12-62e5-43f1-8bf7-194e2fc1df61', 'intent', 1798151312011, 'settings', ',backstage.io/kubernetes-id=checkout,', '{"document":0,"force":false}', '5e5b9aef-40f9-433d-bb68-eee49a79e0c5', 'user:default/writer', '["group:default/engineering","group:default/shop-team"]', 'write', NULL, '127.0.0.1', NULL, 'test', 'apply', '', 'configmaps', NULL, 'ConfigMap', 'shop', true, NULL, NULL, NULL, NULL, 'tier', '9f8159f4.a7a57103877c57cd5a86b6d92c6f8b1d57a909d7a481ce2ed082a8c9243bf09b');
INSERT INTO public.audit_entries VALUES (20, '52b67a12-62e5-43f1-8bf7-194e2fc1df61', 'outcome', 1798151312067, NULL, ',backstage.io/kubernetes-id=checkout,', '{"operation":"create","changedPaths":["kind","apiVersion","metadata.name","metadata.namespace","metadata.labels[\"backstage.io/kubernetes-id\"]","data.a"]}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'success', 201, NULL, NULL, NULL, '9f8159f4.e4bd2c9b788a5ca234f15c077533b89757d9162052ae1d0dcee89af247335ce2');
INSERT INTO public.audit_entries VALUES (21, 'add0c765-0d9b-435f-b19e-0bbd2fdf7455', 'intent', 1798151312082, 'settings', ',backstage.io/kubernetes-id=checkout,', '{"document":0,"operation":"create","force":false,"changedPaths":["kind","apiVersion","metadata.name","metadata.namespace","metadata.labels[\"backstage.io/kubernetes-id\"]","data.a"]}', '5e5b9aef-40f9-433d-bb68-eee49a79e0c5', 'user:default/writer', '["group:default/engineering","group:default/shop-team"]', 'write', NULL, '127.0.0.1', NULL, 'test', 'apply', '', 'configmaps', NULL, 'ConfigMap', 'shop', false, NULL, NULL, NULL, NULL, 'tier', '9f8159f4.f12701864b669b39bb7fad790dcbed921d0e536a758bef69ce7fed729ae978f1');
INSERT INTO public.audit_entries VALUES (22, 'add0c765-0d9b-435f-b19e-0bbd2fdf7455', 'outcome', 1798151312118, NULL, ',backstage.io/kubernetes-id=checkout,', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'success', 201, NULL, NULL, NULL, '9f8159f4.adb78d04bc62617188e92dd51f8f4c0d0dee75e2d145fd7b15edf60a30ef63a3');
INSERT INTO public.audit_entries VALUES (23, 'fc1d176c-eaa7-4f87-a3b7-f64cf426d6ac', 'intent', 1798151312204, 'web', ',backstage.io/kubernetes-id=checkout,', '{"program":"sh","tty":false,"recording":"201e32d2-ba1b-4445-82ab-66e445545892"}', '201e32d2-ba1b-4445-82ab-66e445545892', 'user:default/triager', '["group:default/support"]', 'triage', NULL, '127.0.0.1', NULL, 'test', 'exec', '', 'pods', 'exec', 'Pod', 'shop', false, NULL, NULL, NULL, NULL, 'tier', '9f8159f4.f61925f0a0d2174d3e71fb5f7a8420cc598df06935c4a94076b78c3fbb9f1e30');
INSERT INTO public.audit_entries VALUES (24, 'fc1d176c-eaa7-4f87-a3b7-f64cf426d6ac', 'outcome', 1798151312227, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'success', 101, NULL, NULL, NULL, '9f8159f4.39e252013b7eae09f20a1cd6f55143a609b84a7d672c71ae5e6076c0b7190af3');
INSERT INTO public.audit_entries VALUES (25, '0c9083cb-c8c5-4044-b8ea-8b8630efc911', 'intent', 1798151312245, 'web', ',backstage.io/kubernetes-id=checkout,', '{"program":"sh","tty":false,"recording":"201e32d2-ba1b-4445-82ab-66e445545892","ended":"exited","exitCode":3,"recordingHash":"1a94bb457b8b085618521341b1ecda5662f294155ad6ae89f13b70d80066cff4","recordingCut":false,"durationMs":12}', '201e32d2-ba1b-4445-82ab-66e445545892', 'user:default/triager', '["group:default/support"]', 'triage', NULL, '127.0.0.1', NULL, 'test', 'exec-closed', '', 'pods', 'exec', 'Pod', 'shop', false, NULL, NULL, NULL, NULL, 'tier', '9f8159f4.ea08c9b12658a9f86967c2d364cfe34109e8c05798c5992f4cc73a456240efd7');
INSERT INTO public.audit_entries VALUES (26, '0c9083cb-c8c5-4044-b8ea-8b8630efc911', 'outcome', 1798151312257, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'success', NULL, 'Exit code 3', NULL, NULL, '9f8159f4.aadd75b8a29b3dddd44b6f28bcf72060ae3cdaf473fd837bf326816d60450b20');
INSERT INTO public.audit_entries VALUES (27, 'b32fb994-7e40-435a-a93d-54e348879490', 'intent', 1798151312276, 'user:default/reader', NULL, '{"grant":"94d04139-bf17-48e9-880e-630000047820","borrowedTier":"write","borrowedSeconds":600,"note":"Checkout is down: \"café\" orders fail"}', '5ad740cc-7018-4175-8fba-9a6256f636b7', 'user:default/reader', '["group:default/viewers"]', 'read', NULL, '127.0.0.1', NULL, 'test', 'borrow-ask', NULL, NULL, NULL, 'Grant', NULL, false, NULL, NULL, NULL, NULL, 'tier', '9f8159f4.7a57ed77fdf4b0c8811e698659dbfdf23facb96f79eaacdf1e2fc62cd59a1352');
INSERT INTO public.audit_entries VALUES (28, 'b32fb994-7e40-435a-a93d-54e348879490', 'outcome', 1798151312282, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'success', NULL, NULL, NULL, NULL, '9f8159f4.bf95c243ebfe256684b09159f04c65ef744a594c8bf4ef9040358251faf9ed2b');
INSERT INTO public.audit_entries VALUES (29, '93368672-e77f-4261-8fde-20157413e1cc', 'intent', 1798151312296, 'user:default/reader', NULL, '{"grant":"94d04139-bf17-48e9-880e-630000047820","borrowedTier":"write","borrowedSeconds":600,"expiresAt":"2026-12-24T22:38:32.296Z"}', 'c070676b-e5f2-417c-ab8d-b6d2e3e22cae', 'user:default/admin', '["group:default/sre"]', 'admin', NULL, '127.0.0.1', NULL, 'test', 'borrow-approve', NULL, NULL, NULL, 'Grant', NULL, false, NULL, NULL, NULL, NULL, 'tier', '9f8159f4.083926b4e3b8c666dbe6f60f2ca52b7882d7a46c44abc428c77a25f0cbb17da4');
INSERT INTO public.audit_entries VALUES (30, '93368672-e77f-4261-8fde-20157413e1cc', 'outcome', 1798151312302, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'success', NULL, NULL, NULL, NULL, '9f8159f4.e250cf914131d8e6f5d3179198542e201bbcbb558d657115e2a7694d709971ca');
INSERT INTO public.audit_entries VALUES (31, '211c25ef-fa21-4710-8113-9f316d6b8fbf', 'intent', 1798151312324, 'settings', ',backstage.io/kubernetes-id=checkout,', '{"grant":"94d04139-bf17-48e9-880e-630000047820"}', '734aa414-e184-47a4-b23e-83ae845f121f', 'user:default/reader', '["group:default/viewers"]', 'write', NULL, '127.0.0.1', NULL, 'test', 'delete', '', 'configmaps', NULL, 'ConfigMap', 'shop', false, NULL, NULL, NULL, NULL, 'tier', '9f8159f4.b1f7a3df4e040f2495ba62261ffd46cc7b2a5568069d5ff9920b9e70016438d6');
INSERT INTO public.audit_entries VALUES (32, '211c25ef-fa21-4710-8113-9f316d6b8fbf', 'outcome', 1798151312341, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'success', 200, NULL, NULL, NULL, '9f8159f4.9c5f55a091d0d2b0f261a67824769b53cce5ed1cd9b59927e1354992714df674');
INSERT INTO public.audit_entries VALUES (33, '142e246d-88b1-4392-a451-8f42c926797f', 'intent', 1798151312352, 'user:default/reader', NULL, '{"grant":"94d04139-bf17-48e9-880e-630000047820","borrowedTier":"write","borrowedSeconds":600}', 'f0970e8e-e6f3-4d14-ac0d-d1ed0a91bef1', 'user:default/reader', '["group:default/viewers"]', 'read', NULL, '127.0.0.1', NULL, 'test', 'borrow-return', NULL, NULL, NULL, 'Grant', NULL, false, NULL, NULL, NULL, NULL, 'tier', '9f8159f4.cfdf75b9bec59aa91a874fefb08f7686692ef043071b863381a746e5eea2a4f4');
INSERT INTO public.audit_entries VALUES (34, '142e246d-88b1-4392-a451-8f42c926797f', 'outcome', 1798151312359, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'success', NULL, NULL, NULL, NULL, '9f8159f4.2f64f65e85542d56e3243c481823a2b8d925bd95b2fd5978f5a36d824cbeb9dd');
INSERT INTO public.audit_entries VALUES (35, 'bd6c3ea1-9d14-4447-a4f2-27dec557f259', 'intent', 1798151312373, 'user:default/reader', NULL, '{"grant":"0d040c7c-885e-441f-9cc9-01200239dff2","borrowedTier":"write","borrowedSeconds":600,"note":"An incident"}', '8a3d34af-9ab8-4f72-ae12-2e4aeaef7c32', 'user:default/reader', '["group:default/viewers"]', 'read', NULL, '127.0.0.1', NULL, 'test', 'borrow-ask', NULL, NULL, NULL, 'Grant', NULL, false, NULL, NULL, NULL, NULL, 'tier', '9f8159f4.1708854ee7cd1da828641750a1208f09fd5c13d98ab1649ea5199c25a98c64bb');
INSERT INTO public.audit_entries VALUES (36, 'bd6c3ea1-9d14-4447-a4f2-27dec557f259', 'outcome', 1798151312379, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'success', NULL, NULL, NULL, NULL, '9f8159f4.400cb259dda2e7cc00ca2948cf294de7085eaeff05006fe19b839cfb412c6716');
INSERT INTO public.audit_entries VALUES (37, '9f2c30d7-a434-473f-9873-cbc79bae7b72', 'intent', 1798151312394, 'user:default/reader', NULL, '{"grant":"0d040c7c-885e-441f-9cc9-01200239dff2","borrowedTier":"write","borrowedSeconds":600,"note":"Not today"}', '42ac6028-4cd1-4f7d-a0e9-5f5fb52e806b', 'user:default/admin', '["group:default/sre"]', 'admin', NULL, '127.0.0.1', NULL, 'test', 'borrow-refuse', NULL, NULL, NULL, 'Grant', NULL, false, NULL, NULL, NULL, NULL, 'tier', '9f8159f4.3db1cf5c49d2c39f0f874652665e536eb232d95e9321d2a8b995ee69ed725983');
INSERT INTO public.audit_entries VALUES (38, '9f2c30d7-a434-473f-9873-cbc79bae7b72', 'outcome', 1798151312401, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'success', NULL, NULL, NULL, NULL, '9f8159f4.8572884a6f025ad52cbd69343e2232732368c0d11e4a5575e9098f09b121af3e');
INSERT INTO public.audit_entries VALUES (39, '7f45c552-5089-460e-93ec-fd1fc855cc47', 'intent', 1798151312416, 'user:default/reader', NULL, '{"grant":"cb2cffb0-52c2-4dae-adc7-31d56324daf8","borrowedTier":"write","borrowedSeconds":60,"note":"An incident"}', '0c995a88-7c0a-4f27-a553-485e93f27f8d', 'user:default/reader', '["group:default/viewers"]', 'read', NULL, '127.0.0.1', NULL, 'test', 'borrow-ask', NULL, NULL, NULL, 'Grant', NULL, false, NULL, NULL, NULL, NULL, 'tier', '9f8159f4.a10b00f316fd3bf7fa2daa902b33ce8b3042b0ad63f1846e8555049cf38aa625');
INSERT INTO public.audit_entries VALUES (40, '7f45c552-5089-460e-93ec-fd1fc855cc47', 'outcome', 1798151312422, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'success', NULL, NULL, NULL, NULL, '9f8159f4.c270de394321d8185a9dee5390fd5b8eb14f6ec34bf39aa2e794e6c6ebf34b75');
INSERT INTO public.audit_entries VALUES (41, '9e6433e6-63d6-4530-b4a2-26ff5b183a9d', 'intent', 1798151312437, 'user:default/reader', NULL, '{"grant":"cb2cffb0-52c2-4dae-adc7-31d56324daf8","borrowedTier":"write","borrowedSeconds":60,"expiresAt":"2026-12-24T22:29:32.437Z"}', 'f9f23bfa-e847-4aea-8ea6-873c02ac10b8', 'user:default/admin', '["group:default/sre"]', 'admin', NULL, '127.0.0.1', NULL, 'test', 'borrow-approve', NULL, NULL, NULL, 'Grant', NULL, false, NULL, NULL, NULL, NULL, 'tier', '9f8159f4.723fe422cef7878e6ad343bf261523a57d96ef20f97898458d95c2e1d7a24663');
INSERT INTO public.audit_entries VALUES (42, '9e6433e6-63d6-4530-b4a2-26ff5b183a9d', 'outcome', 1798151312443, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'success', NULL, NULL, NULL, NULL, '9f8159f4.fe38bd0f4dbcff76b4cdace0efbcf4d63e7aac16fae42b08bf44190d872eb4f8');
INSERT INTO public.audit_entries VALUES (43, '0856e8f2-76d2-47d4-8691-7943326adbca', 'intent', 1798151313964, 'web', ',backstage.io/kubernetes-id=checkout,', '{"recording":"201e32d2-ba1b-4445-82ab-66e445545892"}', '48d424aa-1276-4084-b85f-dc4264a3baa0', 'user:default/auditor', '["group:default/security"]', NULL, NULL, '127.0.0.1', NULL, 'test', 'replay', '', 'pods', 'exec', 'Pod', 'shop', false, NULL, NULL, NULL, NULL, 'tier', '9f8159f4.038caa1554df5057c1e59b7775dd2aebf4ffeb0cd11a83fe14861c39769ac88f');
INSERT INTO public.audit_entries VALUES (44, '0856e8f2-76d2-47d4-8691-7943326adbca', 'outcome', 1798151313971, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'success', NULL, NULL, NULL, NULL, '9f8159f4.5c0088bafc217560facd8f64b42a7e67993b6735f7d661a551ac4908c3d1122b');
INSERT INTO public.audit_terms VALUES ('name:SHA256:RyxzLPfkC2lbNg4mWMr0', 3);
INSERT INTO public.audit_terms VALUES ('name:SHA256:RyxzLPfkC2lbNg4mWMr0', 5);
INSERT INTO public.audit_terms VALUES ('label:backstage.io/kubernetes-id=checkout', 7);
INSERT INTO public.audit_terms VALUES ('name:db', 7);
INSERT INTO public.audit_terms VALUES ('name:db', 9);
INSERT INTO public.audit_terms VALUES ('label:backstage.io/kubernetes-id=checkout', 9);
INSERT INTO public.audit_terms VALUES ('label:backstage.io/kubernetes-id=checkout', 11);
INSERT INTO public.audit_terms VALUES ('name:web', 11);
INSERT INTO public.audit_terms VALUES ('outcome:denied', 11);
INSERT INTO public.audit_terms VALUES ('outcome:denied', 13);
INSERT INTO public.audit_terms VALUES ('name:absent', 15);
INSERT INTO public.audit_terms VALUES ('outcome:failure', 15);
INSERT INTO public.audit_terms VALUES ('label:backstage.io/kubernetes-id=checkout', 17);
INSERT INTO public.audit_terms VALUES ('name:web', 17);
INSERT INTO public.audit_terms VALUES ('label:backstage.io/kubernetes-id=checkout', 19);
INSERT INTO public.audit_terms VALUES ('name:settings', 19);
INSERT INTO public.audit_terms VALUES ('label:backstage.io/kubernetes-id=checkout', 21);
INSERT INTO public.audit_terms VALUES ('name:settings', 21);
INSERT INTO public.audit_terms VALUES ('label:backstage.io/kubernetes-id=checkout', 23);
INSERT INTO public.audit_terms VALUES ('name:web', 23);
INSERT INTO public.audit_terms VALUES ('label:backstage.io/kubernetes-id=checkout', 25);
INSERT INTO public.audit_terms VALUES ('name:web', 25);
INSERT INTO public.audit_terms VALUES ('name:user:default/reader', 27);
INSERT INTO public.audit_terms VALUES ('name:user:default/reader', 29);
INSERT INTO public.audit_terms VALUES ('label:backstage.io/kubernetes-id=checkout', 31);
INSERT INTO public.audit_terms VALUES ('name:settings', 31);
INSERT INTO public.audit_terms VALUES ('name:user:default/reader', 33);
INSERT INTO public.audit_terms VALUES ('name:user:default/reader', 35);
INSERT INTO public.audit_terms VALUES ('name:user:default/reader', 37);
INSERT INTO public.audit_terms VALUES ('name:user:default/reader', 39);
INSERT INTO public.audit_terms VALUES ('name:user:default/reader', 41);
INSERT INTO public.audit_terms VALUES ('label:backstage.io/kubernetes-id=checkout', 43);
INSERT INTO public.audit_terms VALUES ('name:web', 43);
INSERT INTO public.backstage_backend_tasks__knex_migrations VALUES (1, '20210928160613_init.js', 1, '2026-12-24 22:28:27.719+00');
INSERT INTO public.backstage_backend_tasks__knex_migrations VALUES (2, '20240712211735_nullable_next_run.js', 1, '2026-12-24 22:28:27.721+00');
INSERT INTO public.backstage_backend_tasks__knex_migrations VALUES (3, '20250411000000_last_run.js', 1, '2026-12-24 22:28:27.723+00');
INSERT INTO public.backstage_backend_tasks__knex_migrations_lock VALUES (1, 0);
INSERT INTO public.backstage_backend_tasks__tasks VALUES ('audit-retention', '{"version":2,"cadence":"17 3 * * *","timeoutAfterDuration":"PT4H"}', '2026-12-25 03:16:59+00', NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.backstage_backend_tasks__tasks VALUES ('shell-upkeep', '{"version":2,"cadence":"PT2M","timeoutAfterDuration":"PT30M"}', '2026-12-24 22:30:27.770193+00', NULL, NULL, NULL, NULL, '2026-12-24 22:28:32.755381+00');
INSERT INTO public.backstage_backend_tasks__tasks VALUES ('borrow-endings', '{"version":2,"cadence":"PT5S","timeoutAfterDuration":"PT2M"}', '2026-12-24 22:28:32.804285+00', NULL, NULL, NULL, NULL, '2026-12-24 22:28:32.756328+00');
INSERT INTO public.grants VALUES (1, '94d04139-bf17-48e9-880e-630000047820', 'user:default/reader', 1, '["group:default/viewers"]', 'read', 'test', 'write', 600, 'Checkout is down: "café" orders fail', 'returned', 1798151312276, 1798151312352, 'user:default/admin', '["group:default/sre"]', 'user:default/reader', NULL, NULL);
INSERT INTO public.grants VALUES (2, '0d040c7c-885e-441f-9cc9-01200239dff2', 'user:default/reader', 2, '["group:default/viewers"]', 'read', 'test', 'write', 600, 'An incident', 'refused', 1798151312372, 1798151312394, 'user:default/admin', NULL, NULL, 'Not today', NULL);
INSERT INTO public.grants VALUES (3, 'cb2cffb0-52c2-4dae-adc7-31d56324daf8', 'user:default/reader', 3, '["group:default/viewers"]', 'read', 'test', 'write', 60, 'An incident', 'active', 1798151312416, 1798151372437, 'user:default/admin', '["group:default/sre"]', NULL, NULL, NULL);
INSERT INTO public.knex_migrations VALUES (1, '20261221000000_audit_entries.js', 1, '2026-12-24 22:28:27.616+00');
INSERT INTO public.knex_migrations VALUES (2, '20261221100000_modes_and_cluster_names.js', 1, '2026-12-24 22:28:27.623+00');
INSERT INTO public.knex_migrations VALUES (3, '20261221110000_audit_chain.js', 1, '2026-12-24 22:28:27.648+00');
INSERT INTO public.knex_migrations VALUES (4, '20261221120000_shells.js', 1, '2026-12-24 22:28:27.659+00');
INSERT INTO public.knex_migrations VALUES (5, '20261221130000_agents.js', 1, '2026-12-24 22:28:27.668+00');
INSERT INTO public.knex_migrations VALUES (6, '20261221140000_grants.js', 1, '2026-12-24 22:28:27.682+00');
INSERT INTO public.knex_migrations_lock VALUES (1, 0);
INSERT INTO public.shell_output VALUES ('201e32d2-ba1b-4445-82ab-66e445545892', 0, 1798151312229, '{"version":2,"width":80,"height":24,"timestamp":1798151312}
[0.008,"o","déjà vu? \u001b[1m\"bold\"\u001b[0m 😀\r\n"]
');
SELECT pg_catalog.setval('public.audit_entries_seq_seq', 1, false);
SELECT pg_catalog.setval('public.backstage_backend_tasks__knex_migrations_id_seq', 3, true);
SELECT pg_catalog.setval('public.backstage_backend_tasks__knex_migrations_lock_index_seq', 1, true);
SELECT pg_catalog.setval('public.grants_seq_seq', 3, true);
SELECT pg_catalog.setval('public.knex_migrations_id_seq', 6, true);
SELECT pg_catalog.setval('public.knex_migrations_lock_index_seq', 1, true);
ALTER TABLE ONLY public.agents
    ADD CONSTRAINT agents_pkey PRIMARY KEY (cluster);
ALTER TABLE ONLY public.audit_chain
    ADD CONSTRAINT audit_chain_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.audit_entries
    ADD CONSTRAINT audit_entries_pkey PRIMARY KEY (seq);
ALTER TABLE ONLY public.audit_entries
    ADD CONSTRAINT audit_entries_record_id_phase_unique UNIQUE (record_id, phase);
ALTER TABLE ONLY public.audit_terms
    ADD CONSTRAINT audit_terms_pkey PRIMARY KEY (term, seq);
ALTER TABLE ONLY public.backstage_backend_tasks__knex_migrations_lock
    ADD CONSTRAINT backstage_backend_tasks__knex_migrations_lock_pkey PRIMARY KEY (index);
ALTER TABLE ONLY public.backstage_backend_tasks__knex_migrations
    ADD CONSTRAINT backstage_backend_tasks__knex_migrations_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.backstage_backend_tasks__tasks
    ADD CONSTRAINT backstage_backend_tasks__tasks_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.cluster_names
    ADD CONSTRAINT cluster_names_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.grants
    ADD CONSTRAINT grants_borrower_serial_unique UNIQUE (borrower, serial);
ALTER TABLE ONLY public.grants
    ADD CONSTRAINT grants_id_unique UNIQUE (id);
ALTER TABLE ONLY public.grants
    ADD CONSTRAINT grants_pkey PRIMARY KEY (seq);
ALTER TABLE ONLY public.knex_migrations_lock
    ADD CONSTRAINT knex_migrations_lock_pkey PRIMARY KEY (index);
ALTER TABLE ONLY public.knex_migrations
    ADD CONSTRAINT knex_migrations_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.open_shells
    ADD CONSTRAINT open_shells_pkey PRIMARY KEY (request_id);
ALTER TABLE ONLY public.portal_replicas
    ADD CONSTRAINT portal_replicas_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.shell_output
    ADD CONSTRAINT shell_output_pkey PRIMARY KEY (request_id, piece);
CREATE INDEX audit_entries_actor_seq_index ON public.audit_entries USING btree (actor, seq);
CREATE INDEX audit_entries_by_cluster ON public.audit_entries USING btree (cluster, seq) WHERE (cluster IS NOT NULL);
CREATE INDEX audit_entries_by_grant ON public.audit_entries USING btree (substr(details, 11, 36), seq) WHERE (substr(details, 1, 10) = '{"grant":"'::text);
CREATE INDEX audit_entries_by_place ON public.audit_entries USING btree (cluster, namespace) WHERE (cluster IS NOT NULL);
CREATE INDEX audit_entries_by_request_id ON public.audit_entries USING btree (request_id, seq) WHERE (request_id IS NOT NULL);
CREATE INDEX audit_entries_by_time ON public.audit_entries USING btree (time_ms, seq) WHERE (phase = 'intent'::text);
CREATE INDEX audit_entries_by_verb ON public.audit_entries USING btree (verb, seq) WHERE (verb IS NOT NULL);
CREATE INDEX audit_entries_namespace_seq_index ON public.audit_entries USING btree (namespace, seq);
CREATE INDEX audit_terms_seq_index ON public.audit_terms USING btree (seq);
CREATE INDEX grants_state_ends_ms_index ON public.grants USING btree (state, ends_ms);
CREATE INDEX shell_output_started_ms_index ON public.shell_output USING btree (started_ms);
