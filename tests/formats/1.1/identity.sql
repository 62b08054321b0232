BEGIN TRANSACTION;
CREATE TABLE identity_access_rule (
	id TEXT NOT NULL, 
	user_id TEXT NOT NULL, 
	service TEXT NOT NULL, 
	method TEXT NOT NULL, 
	path TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_access_rule" VALUES('40c1c3e2b45c465cb5139702c0d52e23','8436446123fc4782ac879f7f2f93645b','compute','GET','/');
CREATE TABLE identity_access_token (
	id TEXT NOT NULL, 
	expires_at BIGINT, 
	project_id TEXT NOT NULL, 
	role_ids TEXT NOT NULL, 
	consumer_id TEXT NOT NULL, 
	authorizing_user_id TEXT NOT NULL, 
	sealed_secret TEXT NOT NULL, 
	discard_at BIGINT, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_access_token" VALUES('bad6d750d36f4137b5e988ac34e38bf4',1798141017819416,'770921354f474cf983d42cbab4a8423e','["d37dd9c8f10c420db1b8c6f45a728aee"]','3dd56bff38dc4cd699a433db85fde92a','8436446123fc4782ac879f7f2f93645b','ARi4spodjhYnpGBNcH2ho8vge4qw8FkMpGUKQIZtTn4LiQ62ypc8WkbjtymrpnniI-J_TDnA',1798745817819416);
CREATE TABLE identity_activity (
	id TEXT NOT NULL, 
	user_id TEXT NOT NULL, 
	active_at BIGINT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_activity" VALUES('6b9a4aa7c2bc4d8981b252e77beb0a2b','6b9a4aa7c2bc4d8981b252e77beb0a2b',1798054616908693);
INSERT INTO "identity_activity" VALUES('8436446123fc4782ac879f7f2f93645b','8436446123fc4782ac879f7f2f93645b',1798054617103232);
INSERT INTO "identity_activity" VALUES('bb67febaec3d44cb8b68f2648f5fb4db','bb67febaec3d44cb8b68f2648f5fb4db',1798054617613994);
INSERT INTO "identity_activity" VALUES('bdfa2525fff4496fb37105933fc7a093','bdfa2525fff4496fb37105933fc7a093',1798054617632883);
INSERT INTO "identity_activity" VALUES('5082679b8a3b42b78683e3e2634784a1','5082679b8a3b42b78683e3e2634784a1',1798054617717243);
INSERT INTO "identity_activity" VALUES('5980254e8c3442f795e06ecf656a55e1','5980254e8c3442f795e06ecf656a55e1',1798054618032801);
INSERT INTO "identity_activity" VALUES('5a2ad30a3ee64a2db42b59551f0f23b4','5a2ad30a3ee64a2db42b59551f0f23b4',1798054618088599);
INSERT INTO "identity_activity" VALUES('cb8ae69740bd4280af6b1c415a85c380','cb8ae69740bd4280af6b1c415a85c380',1798054618122843);
CREATE TABLE identity_application_credential (
	id TEXT NOT NULL, 
	expires_at BIGINT, 
	project_id TEXT, 
	role_ids TEXT NOT NULL, 
	name TEXT NOT NULL, 
	name_key TEXT NOT NULL, 
	user_id TEXT NOT NULL, 
	description TEXT, 
	access_rule_ids TEXT NOT NULL, 
	unrestricted BOOLEAN NOT NULL, 
	secret_hash TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_application_credential" VALUES('8d7594af0cab489e837efcf2232cf74f',NULL,'770921354f474cf983d42cbab4a8423e','["8c0a66f2707a4d7d93695a06b6c43d0e","d37dd9c8f10c420db1b8c6f45a728aee"]','app-bea8497f41','app-bea8497f41','8436446123fc4782ac879f7f2f93645b',NULL,'["40c1c3e2b45c465cb5139702c0d52e23"]',0,'$argon2id$v=19$m=8,t=1,p=1$pIyGEhEDSWJ46vviVpqeqA$jcIQOPrhvvwVBuhHgn2qWd5ZJW58D/VzIsCfXiuL0uk');
CREATE TABLE identity_change (
	id TEXT NOT NULL, 
	previous BIGINT NOT NULL, 
	tags TEXT NOT NULL, 
	discard_at BIGINT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_change" VALUES('0001798054619199198',1798054618237838,'["signer","signer.id=revocation-list"]',1798058219206514);
CREATE TABLE identity_consumer (
	id TEXT NOT NULL, 
	extra TEXT NOT NULL, 
	description TEXT, 
	sealed_secret TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_consumer" VALUES('3dd56bff38dc4cd699a433db85fde92a','{}',NULL,'ARi4spoFxdZ8ML1iBmDVxTKR5ZgdU3PF_ARCEZPub0qU5y51PsU4HQ0AtraNJHh7uWUzWyus');
CREATE TABLE identity_credential (
	id TEXT NOT NULL, 
	extra TEXT NOT NULL, 
	user_id TEXT NOT NULL, 
	type TEXT NOT NULL, 
	project_id TEXT, 
	sealed_blob TEXT NOT NULL, 
	access_hash TEXT, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_credential" VALUES('7c3b4a6d90b744c8ba901808db864228','{}','8436446123fc4782ac879f7f2f93645b','totp',NULL,'ARi4spqnV9j8bZKaRK3WtjUCg723Q_kb9-fK8CqIndLkZQzlCEZ52lcq3oUrqhkDoT7GE5Y7',NULL);
INSERT INTO "identity_credential" VALUES('9b6608d1fb9cab036731ae95b43576ddf2c9fc81915adcb264b19bafe1016ded','{}','8436446123fc4782ac879f7f2f93645b','ec2','770921354f474cf983d42cbab4a8423e','ARi4spqKamOjnQcLZ0-7iuZKQQt_6busDIGeQNxmgriwIjuEYt2ICrdSLTrNIg4uaZBGZFawrHoj3ARFxbO3X-6uNvZPfyrGANgbbT6qs2rtbKSqhZ54sMG2VxSGAcEvtnCyrdGce3J9eS1makfIfQJ85ookxn58D5dewqICxYHwzy6G','9b6608d1fb9cab036731ae95b43576ddf2c9fc81915adcb264b19bafe1016ded');
CREATE TABLE identity_domain_config (
	id TEXT NOT NULL, 
	domain_id TEXT NOT NULL, 
	groups TEXT NOT NULL, 
	sealed_secrets TEXT, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_domain_config" VALUES('bfd83160e4c64460a71322c086cb66f7','bfd83160e4c64460a71322c086cb66f7','{"ldap":{"page_size":7}}','ARi4spqmm061mSMZpN1B0mFnTJ0AZeFylPfFjbMOEdmTdtcBcWOeoXp7V6pjOzFlxkM');
CREATE TABLE identity_endpoint (
	id TEXT NOT NULL, 
	extra TEXT NOT NULL, 
	service_id TEXT NOT NULL, 
	interface TEXT NOT NULL, 
	url TEXT NOT NULL, 
	region_id TEXT, 
	enabled BOOLEAN NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_endpoint" VALUES('16f0d4b52d584449b7df73359f0cbf1a','{}','9e94d20c3fd34baea9c88701fe30a7fa','public','http://localhost/v3','RegionOne',1);
INSERT INTO "identity_endpoint" VALUES('70bbba2786e24562a0d53ba49ed35e63','{}','9e94d20c3fd34baea9c88701fe30a7fa','internal','http://localhost/v3','RegionOne',1);
INSERT INTO "identity_endpoint" VALUES('36973a610f84469ebe736bf7d9471d92','{}','9e94d20c3fd34baea9c88701fe30a7fa','admin','http://localhost/v3','RegionOne',1);
INSERT INTO "identity_endpoint" VALUES('4e9ecd1d69d442f28b421986518b3afc','{}','22c9de7a1d5a41248c0a392613c3005a','public','http://nova.example/$(project_id)s','RegionOne',1);
CREATE TABLE identity_endpoint_group (
	id TEXT NOT NULL, 
	name TEXT NOT NULL, 
	description TEXT, 
	filters TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_endpoint_group" VALUES('62e7448db24740658901ce13ca2c7f9d','public',NULL,'{"interface":"public"}');
CREATE TABLE identity_fact (
	id TEXT NOT NULL, 
	value TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_fact" VALUES('format','1');
INSERT INTO "identity_fact" VALUES('admin_project','e53877e7c89f4d39aca2345a2a9b1868');
INSERT INTO "identity_fact" VALUES('admin_user','6b9a4aa7c2bc4d8981b252e77beb0a2b');
INSERT INTO "identity_fact" VALUES('activity_counted_since','1798054616906747');
CREATE TABLE identity_failure_count (
	id TEXT NOT NULL, 
	user_id TEXT, 
	failures BIGINT NOT NULL, 
	failed_at BIGINT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_failure_count" VALUES('56052dec71825a47f2d362b2f7ee1e90','bb67febaec3d44cb8b68f2648f5fb4db',1,1798054617697694);
CREATE TABLE identity_grant (
	id TEXT NOT NULL, 
	user_id TEXT, 
	group_id TEXT, 
	scope_type TEXT NOT NULL, 
	scope_id TEXT NOT NULL, 
	role_id TEXT NOT NULL, 
	inherited BOOLEAN NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_grant" VALUES('d0d1afeb4f2875dcae45c3b9fbc10969','6b9a4aa7c2bc4d8981b252e77beb0a2b',NULL,'system','','8d3343a8419b4fd4a9b9bd4620f74717',0);
INSERT INTO "identity_grant" VALUES('eb75b982f07e3f9badab16491c377b7a','6b9a4aa7c2bc4d8981b252e77beb0a2b',NULL,'project','e53877e7c89f4d39aca2345a2a9b1868','8d3343a8419b4fd4a9b9bd4620f74717',0);
INSERT INTO "identity_grant" VALUES('c19b7e4520b98651c6837bbff4e996c7','8436446123fc4782ac879f7f2f93645b',NULL,'project','770921354f474cf983d42cbab4a8423e','d37dd9c8f10c420db1b8c6f45a728aee',0);
INSERT INTO "identity_grant" VALUES('de5608aa22a4999cfe3b7b2b54a236a1',NULL,'40a5956842104268a199b1d4ac987c73','domain','default','8c0a66f2707a4d7d93695a06b6c43d0e',0);
INSERT INTO "identity_grant" VALUES('5f3029e21fedeb4975ee90dfc73bb5e0','5980254e8c3442f795e06ecf656a55e1',NULL,'project','5ae6c0833a8d498ebdbf069a4c0d5b65','d37dd9c8f10c420db1b8c6f45a728aee',0);
INSERT INTO "identity_grant" VALUES('dfef6afda849a95efd4ccddd6251b7da','5a2ad30a3ee64a2db42b59551f0f23b4',NULL,'project','1b542438752e463b85f08ad88c66289f','d37dd9c8f10c420db1b8c6f45a728aee',0);
INSERT INTO "identity_grant" VALUES('cb60a37fd9cbc888b392f13acdc4c162','cb8ae69740bd4280af6b1c415a85c380',NULL,'project','5ae6c0833a8d498ebdbf069a4c0d5b65','d37dd9c8f10c420db1b8c6f45a728aee',0);
CREATE TABLE identity_group (
	id TEXT NOT NULL, 
	extra TEXT NOT NULL, 
	name TEXT NOT NULL, 
	name_key TEXT NOT NULL, 
	domain_id TEXT NOT NULL, 
	description TEXT, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_group" VALUES('40a5956842104268a199b1d4ac987c73','{"added":{"$a.b":[1.5,null,9007199254740992]}}','Čaj 🍵','čaj 🍵','default','');
CREATE TABLE identity_id_mapping (
	id TEXT NOT NULL, 
	domain_id TEXT NOT NULL, 
	entity_type TEXT NOT NULL, 
	local_id TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_id_mapping" VALUES('58293644d86ab0051252cd3b2c78ed05195f205d4fb0d85ff538511bfeff99f5','bfd83160e4c64460a71322c086cb66f7','user','uid=zoë');
CREATE TABLE identity_implication (
	id TEXT NOT NULL, 
	prior_role_id TEXT NOT NULL, 
	implied_role_id TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_implication" VALUES('8d3343a8419b4fd4a9b9bd4620f747178552eb58f7b24993b87c866eea72dfbe','8d3343a8419b4fd4a9b9bd4620f74717','8552eb58f7b24993b87c866eea72dfbe');
INSERT INTO "identity_implication" VALUES('8552eb58f7b24993b87c866eea72dfbed37dd9c8f10c420db1b8c6f45a728aee','8552eb58f7b24993b87c866eea72dfbe','d37dd9c8f10c420db1b8c6f45a728aee');
INSERT INTO "identity_implication" VALUES('d37dd9c8f10c420db1b8c6f45a728aee8c0a66f2707a4d7d93695a06b6c43d0e','d37dd9c8f10c420db1b8c6f45a728aee','8c0a66f2707a4d7d93695a06b6c43d0e');
CREATE TABLE identity_key (
	id TEXT NOT NULL, 
	purpose TEXT NOT NULL, 
	wrapped TEXT NOT NULL, 
	created_at BIGINT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_key" VALUES('1b039537','token','gAAAAABrLCLXA0ml1E6W_QgXz8q07WA9jWnQjziwSUm1cv4BsdU9ieMBSxl1UEi64eFs1tlvXtNC1YHhHkJseOF4btCzRrSio2HKxzplbD00-D1iZC_Kex4nu9Z2FHbVD04XuXYB6AxNkt0v_ypRgOsqBhQiN-zAtrcX8f8ivdQg3HyhxfrAR1w=',1798054615135022);
INSERT INTO "identity_key" VALUES('18b8b29a','credential','gAAAAABrLCLXIgekYF2J8--0kWm6IymlvlGGrWzM6AVSO_Di-nnLi_XFm35OKGYP0VtLQiGCycCsZtAqEowmQ9LL0Z9QBJg0wbvUhZOSsNyJDc3lKEdAoM5wpRiDL6yt5LRC7yUKxsXGwdrtPOLqUQm6h95rXaMVxu92zRCFdl27geVb5quEbKM=',1798054615140318);
CREATE TABLE identity_limit (
	id TEXT NOT NULL, 
	registered_limit_id TEXT NOT NULL, 
	project_id TEXT, 
	domain_id TEXT, 
	service_id TEXT NOT NULL, 
	region_id TEXT, 
	resource_name TEXT NOT NULL, 
	resource_limit BIGINT NOT NULL, 
	description TEXT, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_limit" VALUES('95b0bc8985f94106bbd59e9fc5237083','9ceaa50e7f004645a222a7817777cda3','770921354f474cf983d42cbab4a8423e',NULL,'22c9de7a1d5a41248c0a392613c3005a',NULL,'cores',20,NULL);
CREATE TABLE identity_mark (
	id TEXT NOT NULL, 
	revision BIGINT NOT NULL, 
	discard_at BIGINT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_mark" VALUES('userbdfa2525fff4496fb37105933fc7a093',1798054618174691,1801251418177430);
INSERT INTO "identity_mark" VALUES('project1b542438752e463b85f08ad88c66289f',1798054618192439,1801251418193249);
INSERT INTO "identity_mark" VALUES('user oncb8ae69740bd4280af6b1c415a85c380project5ae6c0833a8d498ebdbf069a4c0d5b65',1798054618221862,1801251418229147);
CREATE TABLE identity_membership (
	id TEXT NOT NULL, 
	group_id TEXT NOT NULL, 
	user_id TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_membership" VALUES('40a5956842104268a199b1d4ac987c738436446123fc4782ac879f7f2f93645b','40a5956842104268a199b1d4ac987c73','8436446123fc4782ac879f7f2f93645b');
CREATE TABLE identity_nonce (
	id TEXT NOT NULL, 
	discard_at BIGINT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_nonce" VALUES('70cbd454bcf41d95e43de18ac902ab97',1798055817000000);
INSERT INTO "identity_nonce" VALUES('878aafdae463aa38c7442b104c34ffe6',1798055817000000);
INSERT INTO "identity_nonce" VALUES('b2082746679b0e8253754081bbc91ae4',1798055817000000);
INSERT INTO "identity_nonce" VALUES('5665dac912b86b0e7d90c371bb64beaf',1798055817000000);
CREATE TABLE identity_password_history (
	id TEXT NOT NULL, 
	user_id TEXT NOT NULL, 
	hashes TEXT NOT NULL, 
	self_changed_at BIGINT, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_password_history" VALUES('bdfa2525fff4496fb37105933fc7a093','bdfa2525fff4496fb37105933fc7a093','["$argon2id$v=19$m=8,t=1,p=1$bk/GfzGcjqxR9PZwumdeiw$D3b8UE4tIE2e8v+8ptDWS1RTe+01sbHat47M22pQGNY"]',NULL);
CREATE TABLE identity_policy (
	id TEXT NOT NULL, 
	extra TEXT NOT NULL, 
	type TEXT NOT NULL, 
	blob TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_policy" VALUES('086a55482ddf462ab583f86d8de626a2','{}','text/plain','anything');
CREATE TABLE identity_policy_association (
	id TEXT NOT NULL, 
	policy_id TEXT NOT NULL, 
	endpoint_id TEXT, 
	service_id TEXT, 
	region_id TEXT, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_policy_association" VALUES('4be6820096b7f3a341192e7a3d625af3','086a55482ddf462ab583f86d8de626a2','4e9ecd1d69d442f28b421986518b3afc',NULL,NULL);
CREATE TABLE identity_project (
	id TEXT NOT NULL, 
	extra TEXT NOT NULL, 
	name TEXT NOT NULL, 
	name_key TEXT NOT NULL, 
	domain_id TEXT NOT NULL, 
	parent_id TEXT, 
	is_domain BOOLEAN NOT NULL, 
	description TEXT, 
	enabled BOOLEAN NOT NULL, 
	tags TEXT NOT NULL, 
	options TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_project" VALUES('default','{}','Default','default','',NULL,1,'The default domain',1,'[]','{}');
INSERT INTO "identity_project" VALUES('e53877e7c89f4d39aca2345a2a9b1868','{}','admin','admin','default','default',0,'The cloud''s admins hold their role here',1,'[]','{}');
INSERT INTO "identity_project" VALUES('770921354f474cf983d42cbab4a8423e','{}','project-5ec5047da9','project-5ec5047da9','default','default',0,'',1,'["b","a"]','{}');
INSERT INTO "identity_project" VALUES('bfd83160e4c64460a71322c086cb66f7','{}','domain-bc1ed51a76','domain-bc1ed51a76','',NULL,1,'',1,'[]','{}');
INSERT INTO "identity_project" VALUES('1b542438752e463b85f08ad88c66289f','{}','project-b1abab9ba6','project-b1abab9ba6','default','default',0,'',1,'[]','{}');
INSERT INTO "identity_project" VALUES('5ae6c0833a8d498ebdbf069a4c0d5b65','{}','project-ce7da4e4c1','project-ce7da4e4c1','default','default',0,'',1,'[]','{}');
CREATE TABLE identity_project_endpoint (
	id TEXT NOT NULL, 
	project_id TEXT NOT NULL, 
	endpoint_id TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_project_endpoint" VALUES('d9eea6ebb812fd73c51e40fba9c889a3','770921354f474cf983d42cbab4a8423e','4e9ecd1d69d442f28b421986518b3afc');
CREATE TABLE identity_project_endpoint_group (
	id TEXT NOT NULL, 
	project_id TEXT NOT NULL, 
	endpoint_group_id TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_project_endpoint_group" VALUES('2962b8dc4ebe4a695c72fca8c960f543','770921354f474cf983d42cbab4a8423e','62e7448db24740658901ce13ca2c7f9d');
CREATE TABLE identity_region (
	id TEXT NOT NULL, 
	extra TEXT NOT NULL, 
	description TEXT, 
	parent_region_id TEXT, 
	url TEXT, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_region" VALUES('RegionOne','{}','',NULL,NULL);
CREATE TABLE identity_registered_limit (
	id TEXT NOT NULL, 
	service_id TEXT NOT NULL, 
	region_id TEXT, 
	resource_name TEXT NOT NULL, 
	default_limit BIGINT NOT NULL, 
	description TEXT, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_registered_limit" VALUES('9ceaa50e7f004645a222a7817777cda3','22c9de7a1d5a41248c0a392613c3005a',NULL,'cores',10,NULL);
CREATE TABLE identity_request_token (
	id TEXT NOT NULL, 
	expires_at BIGINT, 
	consumer_id TEXT NOT NULL, 
	project_id TEXT NOT NULL, 
	sealed_secret TEXT NOT NULL, 
	discard_at BIGINT, 
	authorizing_user_id TEXT, 
	role_ids TEXT NOT NULL, 
	sealed_verifier TEXT, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_request_token" VALUES('c45d8c9a09f248bf947c27934ff24211',1798083417667351,'3dd56bff38dc4cd699a433db85fde92a','770921354f474cf983d42cbab4a8423e','ARi4spomfM2hyXxfXsK_zLYR8HFmntYotfiLmWnPCrojizPW37nPFZTygtU0ioj55AhsAFVW',1798083417667351,'8436446123fc4782ac879f7f2f93645b','["d37dd9c8f10c420db1b8c6f45a728aee"]','ARi4spqMZ4XXPwQVWLYJ2oz8IXSpB7mbO62z-6JL');
CREATE TABLE identity_revision (
	id INTEGER NOT NULL, 
	value BIGINT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_revision" VALUES(1,1798054619199198);
CREATE TABLE identity_revocation (
	id TEXT NOT NULL, 
	revoked_at BIGINT NOT NULL, 
	expires_at BIGINT NOT NULL, 
	discard_at BIGINT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_revocation" VALUES('tgtaGSxPsqlLveusetqNTA',1798054618162434,1798058218057829,1798663018057829);
CREATE TABLE identity_role (
	id TEXT NOT NULL, 
	extra TEXT NOT NULL, 
	name TEXT NOT NULL, 
	name_key TEXT NOT NULL, 
	domain_id TEXT NOT NULL, 
	description TEXT, 
	options TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_role" VALUES('8d3343a8419b4fd4a9b9bd4620f74717','{}','admin','admin','',NULL,'{"immutable":true}');
INSERT INTO "identity_role" VALUES('8552eb58f7b24993b87c866eea72dfbe','{}','manager','manager','',NULL,'{"immutable":true}');
INSERT INTO "identity_role" VALUES('d37dd9c8f10c420db1b8c6f45a728aee','{}','member','member','',NULL,'{"immutable":true}');
INSERT INTO "identity_role" VALUES('8c0a66f2707a4d7d93695a06b6c43d0e','{}','reader','reader','',NULL,'{"immutable":true}');
INSERT INTO "identity_role" VALUES('b3fc45b5e5ca47b59bb0acc7be9b010e','{}','service','service','',NULL,'{"immutable":true}');
CREATE TABLE identity_schema_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT identity_schema_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "identity_schema_version" VALUES('1');
CREATE TABLE identity_seen_account (
	id TEXT NOT NULL, 
	user_id TEXT NOT NULL, 
	enabled BOOLEAN NOT NULL, 
	entry_id TEXT, 
	stamp TEXT, 
	earlier_stamp TEXT, 
	rule TEXT, 
	changed_at BIGINT NOT NULL, 
	revision BIGINT NOT NULL, 
	replaced_in BIGINT NOT NULL, 
	oldest_issue BIGINT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_seen_account" VALUES('58293644d86ab0051252cd3b2c78ed05195f205d4fb0d85ff538511bfeff99f5','58293644d86ab0051252cd3b2c78ed05195f205d4fb0d85ff538511bfeff99f5',1,'entry','stamp',NULL,NULL,1798054617580488,1798054617571552,0,1798054617580494);
CREATE TABLE identity_service (
	id TEXT NOT NULL, 
	extra TEXT NOT NULL, 
	type TEXT NOT NULL, 
	name TEXT, 
	description TEXT, 
	enabled BOOLEAN NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_service" VALUES('9e94d20c3fd34baea9c88701fe30a7fa','{}','identity','keystone','Identity service',1);
INSERT INTO "identity_service" VALUES('22c9de7a1d5a41248c0a392613c3005a','{}','compute','nova',NULL,1);
CREATE TABLE identity_signer (
	id TEXT NOT NULL, 
	ca_certificate TEXT NOT NULL, 
	certificate TEXT NOT NULL, 
	sealed_key TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_signer" VALUES('revocation-list','-----BEGIN CERTIFICATE-----
MIIEIjCCAoqgAwIBAgIUX9mdsk1SOTb+D7eqjzN3iTleqhcwDQYJKoZIhvcNAQEL
BQAwFjEUMBIGA1UEAwwLSWRlbnRpdHkgQ0EwIBcNMjYxMjIyMTkzNjU5WhgPMjA1
NjEyMTQxOTM2NTlaMBYxFDASBgNVBAMMC0lkZW50aXR5IENBMIIBojANBgkqhkiG
9w0BAQEFAAOCAY8AMIIBigKCAYEAodl0jg/MVQAsWoHlJG4BOEBu0MIHqHm+fdfZ
80JctU/3Xuz7U+OSjhKZALcbDDWwwvM30rsaTFz48t0s2o/wszJVM7Nl5yQOC+/O
CC4Hc6RxwYaeF+719zPyJtj2dy3C1HKuqMNSX0QpqS0Dq4XRgYw5CHO5ovPzhBu9
27qWVycIsOkoyn2M8WXLcrpVjU0j82KLwRWkgYJOOmjC0smBLEix/aQ3U6kZkDFR
4n2OcJXO/tkgdM4wwIaehue3OEb7m65Ynth143CAv4G15QpaFcAUT1/Ld1H7iD2N
8NUCv8RHC19kLljh4WD1T2dVbFcQclyhoP7bpvOcwWRhpjzSJdbsCWufqM9vrRxo
A/l9qrvpEXlA6T2FYiOw4GFjF1mHdjJ5ywoJ7KE0LU4opsQA0gUDmOIBNYYzmFbU
kiNn6GVGnIcXqoC+k4PEBHn9tw8g0vKx8Nrh2wr7GD4GRX5f+qvtaEfmfi86y7BC
m+Y3tJEHayWEZz1CSNbYH8fqPpcbAgMBAAGjZjBkMBIGA1UdEwEB/wQIMAYBAf8C
AQAwDgYDVR0PAQH/BAQDAgEGMB0GA1UdDgQWBBQqUoYFSV9j0vTboYeFzuDWc3RQ
7DAfBgNVHSMEGDAWgBQqUoYFSV9j0vTboYeFzuDWc3RQ7DANBgkqhkiG9w0BAQsF
AAOCAYEAj9Ens6qWgqEokWrAiOT443isp6p711lVwECjw4VyUqsqOQ60EZZVjY4j
JlexcxAET+l7voybiobaSmm10ZQW+3jgaom5khIgxJFLae218TMFDknhLDzegcRy
gVpV0ElrO38Rk2i1+k4qGHuv6SAAVWj8F2XW2kcBhAVA7KZ99jav3gu5+0jDEHDO
zU1YgLV+4A9yojn+egq3cX1Xk7srufwmXtWsTxRa8YAfDSU2bY2QaXL9pZk7+1WP
enyKES0lAyVEH+6rE2qppsLRK52HFdchmmmilKiwEhPSX/VGeQVP/yggJkc2LR5m
JHTj25V+Lxy16CgbXr4IWVWOphEjJqTaogNNfVdV6OykaiawSqRMjF+jp8LqT2ph
oz/RY0TaoHoLmXGQwcPsjETUfaWUMemjpxhC2Y8awWJw0kmed4tteH89LhWwRsTq
9d/r9IxHzBcDf0aC0KGHAM2RA6NYcsq4VyYtcSfc8bvX/NzQoHItNJ/i4c8IG3Mu
MotqhjR6
-----END CERTIFICATE-----
','-----BEGIN CERTIFICATE-----
MIIEITCCAomgAwIBAgIUIVbixmUOpkl5odDN/saF6QFOPiAwDQYJKoZIhvcNAQEL
BQAwFjEUMBIGA1UEAwwLSWRlbnRpdHkgQ0EwIBcNMjYxMjIyMTkzNjU5WhgPMjA1
NjEyMTQxOTM2NTlaMBsxGTAXBgNVBAMMEElkZW50aXR5IHNpZ25pbmcwggGiMA0G
CSqGSIb3DQEBAQUAA4IBjwAwggGKAoIBgQC+gllLixRv2K6UXeXqhy+BfIhce7lr
KMVBNEsvFyuLlHd8ckL3dtdex7CFAqOtc6cmrhYtnsVGPMP62QqKGyj+m5dReEG8
PXrOyaS6QhcvHLmXIdTs05hs0fSYiMjGfszvOqhTfuo4GLaMIS0uuRN2JZCeq9yr
BCAzvBDAsbdZAYQKN9HrF2F/W2kUjIKyi37MtIcKVycf0MnAm2FLrqfp7Rr7n427
1hgVUI60uEnglwYyiJoHwyHmB4dIm4tqNYK+3Vm9L2TSr8QWVwhAkULlmV/ZGYCk
/Y/1BGpwNvKM0edBSfIISioV8F1tP8GUXZ8DIO+gGdkV9gwyk5JHo6sVDrZfaFFv
L3qheqicKGqg+qPUErS+6EnH2vFVTXe+qrlp9w/OUgAEQWLau35lgPPDc8cuFebh
vKdkarKEDrYDibpNvWVydjLUctqq/Dh/5azEAzuELLFp6gmDzTZD3L1nO6uXeE+q
LsNkGVg3F6QRnaDg1S88nMMzCrd0ogqHxKcCAwEAAaNgMF4wDAYDVR0TAQH/BAIw
ADAOBgNVHQ8BAf8EBAMCB4AwHQYDVR0OBBYEFNXTSf39KvMJ1KOWuIJbqp9wppZa
MB8GA1UdIwQYMBaAFCpShgVJX2PS9Nuhh4XO4NZzdFDsMA0GCSqGSIb3DQEBCwUA
A4IBgQAj7+qz7Yr4HpOp8DwObblSJ8WqjwO2y8Q8SS7LB9ab/freKRR79dAjjvKv
qtaiErV0JWyM3y+EWsPUN2oll1p9vB3bW7u3g3em0E6qeiaULfmThqxkPa+Ld9JT
eLMPOEv+bY1rQBYnkfNcX9GeLaVbNmyX+7o+TvPOUif02pFqQbbFC26tcj9N8h9m
x1GSvprg+i4hZfKrWM5odNxYOoREGqpRdw5AbHOJ35/LpdhiX7ib9pIrgfadEMjm
fcKxZhbUlPWf/4a2C0gKQGsYDTcZ765++4dC82eO8heGuAtN95aupJQ+3Wze4VYM
pqXgP28Oa7Jv5mWMHttFj0As0sQUEtjt3325d1axQCZKedgWijg9ziQYEmPq8oy3
g/ON24XXqUy4swfUGwvtrQbXvG1/5tKaoCLQikXDWJeKQkt5hXbVdA2/2BFNEY5Q
yo2Q+UFk16iMyOlgWTBGxd/rArMdyctsm1EredlooSY0z7TqvwPsgNDvdi+KLia3
Kyl3IlQ=
-----END CERTIFICATE-----
','ARi4sppjewgQIbHdKo_O2H_c9-ccwPvlulxa8IbEGKvVUW3El9pYIhgSHdgY9t_Qv0QdyRnPzNrhblDsHkgKeWRIvxIflTbDOd6lQzopMZArzJzCaz45xNLPC7rE0eyXbLsAEzT7EMIM1Ogbm3xdy5FAlQdxHXKUfi1gBLbRXXTyxwuCCuxrmtvP-4b_CqfP1cXo4Dnfy6GvwvgjpUTuF4HOoLosSGBu5DHhS1HGN4cz4zlTxpDNXbVTOP0HjoaDs4YBtkc-Wt-1JYeLMq_GdDmuWg2DOr32BmxBYdN4m_0ELevB0AJPT69CHerErZ9UIFns73QoDdsROm1TgaOsi8r3oiEU4YjiKROGA5hss5Hjxv4cwjVJLl1sJkDuh2ungYmzT0bKDGTkIJt8HusR1XdkYBZsWC_RWqb5QtySll8jvVPRb_XMDDZxLlqskp0nmCfQPd861t6IUxB865BJo5Gzq_G9QnV6_CKMdW-p7WnU9B4CSaGVlP9DqKujmCB7XF9bbTackheic_mOaM_2fk2dg09XuXoESpBWELafyUm4YYHlp4EFktfVINsglVoXCBnQMIlRY85YWiusy03egIItzX7FJaAFQCI3CM-e1Xc2awzdKb9947wJPFe6yCz07HHX1Foc5U5S-topAH9NPXrT9eAbmcWkk4C-ayhF_VdxLU49GrgnwgsZNnmmaEmwybSs4YQytMpxQmvE62HO-r4w8vgQvus4gHjbAsWMvi0ygZiErKhPYdIgiCSXu1lBTkxMTe9PgKLcx-PrShow9mIiERA4xTrLJeOpyIeYkJGhWUz8sV9XfGI-R2kCfPKm5bhc6xvLONiPSBiRKYRMj9c6zQBG3jRnUgTG9FiP4OTqiina1e_zapAi8F_Qr672rdTOhaEuPKwzqWs0fdjzlsdINqhANMog6B_TJ-Xis3BvBTvM_CQSAZzjO5bpthR7CSOBNqctalu21l11M6G6wNDaLRxLTwSxcW4xQuCg2yZKMHlezELwOR85qyY8DzspqTSRQhJQOZe0l_mkDSA_d34DpBC3FuxXn9vjByOD32qM1pXJLFNEzVaduYWiapC4w5vcojMb4MgCAdlBXIg0Lc1o_RtTWmeeWEqvsWG1fREoQR0t0tM8W5-Lx-sJm1H4qTwlOxsHqUmikKxkbONtwFoZrzh9Ps5GV3xXHdaTYq4U2NOaQEhbwvyVx9z4w6u0W3T0YrKFld_6M3ULnnIVihEAyDsu8rIXLIzvqIEfW2sU3PTYX276V75EWANElzyZb71NT1vxDYQAvq8FExL1OVU5ZHAdzvAJ6twx2enNCi4f_AYtzH0oUhgil58Y9pYHLQtvqoSsrXrY4VW5VmFdySSaBe7JBrJSYIMUUltlRb_8O_7SUYi0yc9Ju23vMCrT8vwqVmSB6CkVRo52vh0q8eDWo3aaASnkDVealM1QXrBroP253Ex-gpWcUqc_LTt4EiWrjYrWs3PzG1xdFE-Uv0bAdMTupflC3FUCNLDcwCFo4OAFu8gH2sc5XNdr9md1xDZXEsJGxyYGOuPbLBEElEY7tel7B9BpeuARjuARRI7SjywASJKdE0dA3C_n_YpqfyXe1G1qLQMQJzpXYKryVdswNOMaw7XaaMhu22KART6MAjZXxpDFeqDZKHX1OMeYqRAd-8YHS4MPJoAp3a53vl-5H0BF0tH1OjifjBBDhRzJakiWsH8IN2MH4CU_KRmhJOsx-8aKZ4EJ0nPvSdEH2rjk1L86JgY0n6t7ziJp_ZP7Qjus7_beDHPvgywXH-kgNXypHqtL-akm7BJ9GarBZR0v9N_4-Sx-mW9ZUKAy1gfotcPzUQ--4XOywXyULUYfy7goj8HYSs9CG7_o-9dI8G56mft9f7GTziR2Mg1YjQgJxqkaXQS-Ho8SF-k6iP4gk_HlsXHfzGvNifdfnbmStF7zv_wbVFemMPF19Z7AHqsiXGDzbXbiVP6R-56bn1PvHk0K7A1PXUNMj0nIe8WXdCxOxi2u_-fotshHKoZQ9sc5HXFrilwQP6S_LuZu90bchD6nyPqf5mmERcut20URfLNcaxFhwLeAO-aY5PxHPiDjlXPzM97k4_3oBVmxKgJj43GrggOD-sVDoYetBk5RYTOmyNTwkiId3cisuOJhqV2GJORqtqEdiDHHjaBPoLzlksDEwSYVPD8KZbBqTTMubMDnuSqW9osgoPKTaHtaXc_tQjDqSFMonnjg2F3u2juQWNk0sb7WMWpoqnBt8CsaYR24WpagYHvtbTqskWl0pT6MqIknqeTYJnOxQhk39ixZ23tMF5uSkUplDuOKRa9Yo3QINWzGNFK_k5DAtlzcMdeTyye4J4SQcLHbN6xWlC4WNsHB4aSwr-ZYaHx44n8LFq_6k9cMKu_gbJLz8qAg-ykEGg1hOsnX0BYE8cL8DCnglDtTo4B8C8EROH7dLuE-0mL5kilzFswXAyl0WrlPBbmY7buXSKnByWi1hSUfyuoPZruR3-20LVm-RUPeqOzpcyIRe9VD7kqE2av8rA3M4KRtgJ8ZNU69DusvHbKH3F0uV4u-weLn3Eq6EQKxRTO4_KJHryAtlHYkXzeC98XOroO9W5B82ucGtAv3mjQthsOLDra1GVo-G7az8A42SIN4oVDrXHkvKg9BWk1NIlRx1Ujv0GJwROmVe_aGeQkAyxD-23cMHVUJ_7kPxCUO7kMehzl7MLCsS2Qvq8haOFq2bNH0fXyThkp1S6edwwpPnDP_hYpjg1imCRbT6ipyGna5zOWkowGDMDV5cnjpnmmWsrTcRtxtDmvs0a_m2pOhRfZtmPIXufAo9QVIB6NxTL7S4SnstaNhQ2oiHR3SjpaDNjBKNRfzAWsDmE6c4FDMwHSXH1Y_HlZ9IMLXwfo0Z_pSuXNIXPgTDc4zMsUNRURNsjQrU4pmAp1LzrxmipKMJNY0NMKIK-pyfTfxwaiUNfUhoyath5onjykII9RJonTkFmxF8bob0v-23gPowNZf4AebHpaj8eiKh3jcXG9XimwHrMRxFyopModRCW7b0Z92UDStlcVxgHdG_Xg0zWj1iGP1LwjWR_jShlTkFJWCtLKj1TRamI4BPRdfQkbL3ixgeUHTgHlg25u5onDPWtGNBhzIg7n9-Z8Efnc8PAs-fEbtt4_HgN4Ln8v81z_NwkfF-eVamhmGOnjdIukShmHFs7DB6UJW1rNjvla8T0TFKVwwY1OfxFLoj4u2D0ElBqZa_aYRNWjeWrPXLK5JF9VsxNoCt4xH9wboYZc7ZbZTfS1Z6vdTH96WyozBbspxd5a1nZaJC9xrJcqQ_JPplmalUEgve7YbiNFnWIAAnw');
CREATE TABLE identity_spent_secret (
	id TEXT NOT NULL, 
	discard_at BIGINT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_spent_secret" VALUES('4c90a9ca4cf957a586bd082321857e87',1798054977880989);
CREATE TABLE identity_trust (
	id TEXT NOT NULL, 
	extra TEXT NOT NULL, 
	expires_at BIGINT, 
	project_id TEXT, 
	role_ids TEXT NOT NULL, 
	trustor_user_id TEXT NOT NULL, 
	trustee_user_id TEXT NOT NULL, 
	impersonation BOOLEAN NOT NULL, 
	remaining_uses BIGINT, 
	redelegation_count BIGINT NOT NULL, 
	redelegated_trust_id TEXT, 
	discard_at BIGINT, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_trust" VALUES('c09ed99f2e6146efa6b55137d3631831','{}',NULL,'770921354f474cf983d42cbab4a8423e','["d37dd9c8f10c420db1b8c6f45a728aee"]','8436446123fc4782ac879f7f2f93645b','5082679b8a3b42b78683e3e2634784a1',0,NULL,0,NULL,NULL);
CREATE TABLE identity_user (
	id TEXT NOT NULL, 
	extra TEXT NOT NULL, 
	name TEXT NOT NULL, 
	name_key TEXT NOT NULL, 
	domain_id TEXT NOT NULL, 
	default_project_id TEXT, 
	description TEXT, 
	enabled BOOLEAN NOT NULL, 
	options TEXT NOT NULL, 
	password_hash TEXT, 
	password_expires_at BIGINT, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_user" VALUES('6b9a4aa7c2bc4d8981b252e77beb0a2b','{}','admin','admin','default',NULL,NULL,1,'{}','$argon2id$v=19$m=8,t=1,p=1$Gk1bwPtppNpVuJZRtDEePg$wREkBZ4eFSizY8WF4k+0I09ArtZGIH3yZGXrLaQ3U6Q',NULL);
INSERT INTO "identity_user" VALUES('8436446123fc4782ac879f7f2f93645b','{}','user-dba4d371e0','user-dba4d371e0','default',NULL,NULL,1,'{}','$argon2id$v=19$m=8,t=1,p=1$A0iCd8oaz46oVfoV+Inavg$Ugo8fqHaISl5+38o+BrLsXcPpE/3LqGJdmhXu6vnPBc',NULL);
INSERT INTO "identity_user" VALUES('bb67febaec3d44cb8b68f2648f5fb4db','{}','user-b6238899f3','user-b6238899f3','default',NULL,NULL,1,'{}','$argon2id$v=19$m=8,t=1,p=1$0PiYRggfkuVeg4mExkAE/g$EJGJMDdT6CqAEWssQDCDFBpexjgaIuYGXy75FsDQ8bw',NULL);
INSERT INTO "identity_user" VALUES('bdfa2525fff4496fb37105933fc7a093','{}','user-fd2ecbfd64','user-fd2ecbfd64','default',NULL,NULL,1,'{}','$argon2id$v=19$m=8,t=1,p=1$xjd9hUQ03Or41KObgNoV8g$amXP2luHZF2V2GQZJuJoPVZU0mdy2JZscGIUOLLrC7U',NULL);
INSERT INTO "identity_user" VALUES('5082679b8a3b42b78683e3e2634784a1','{}','user-da6bb56778','user-da6bb56778','default',NULL,NULL,1,'{}','$argon2id$v=19$m=8,t=1,p=1$snbHs2UQo/vJ7D2xO3yVkQ$irlh3a8aXxXX9J0riBPIrjzu5hxJxhwrL2SKrFd17I8',NULL);
INSERT INTO "identity_user" VALUES('5980254e8c3442f795e06ecf656a55e1','{}','user-92bfe2ddf8','user-92bfe2ddf8','default',NULL,NULL,1,'{}','$argon2id$v=19$m=8,t=1,p=1$d03o5bcjj0TmjRxXpT70eg$6IWIvPmzU0bnddeRCnyO4OuL1jIiajyk8hhQWeU++2A',NULL);
INSERT INTO "identity_user" VALUES('5a2ad30a3ee64a2db42b59551f0f23b4','{}','user-9a6d9310b7','user-9a6d9310b7','default',NULL,NULL,1,'{}','$argon2id$v=19$m=8,t=1,p=1$/+eRZP2/uP5radVBt6UEtw$9jWmX0axbCrEc3kRJ2mPcHcVz8RUnxqWjzjgoX2DyDI',NULL);
INSERT INTO "identity_user" VALUES('cb8ae69740bd4280af6b1c415a85c380','{}','user-6a365fe58b','user-6a365fe58b','default',NULL,NULL,1,'{}','$argon2id$v=19$m=8,t=1,p=1$gP72iCxPFecdh6ddLCO+kA$jBJvBJjzBZv8pqvhTvSXg3xmUFn24r88qtGJoZ4BtmY',NULL);
CREATE INDEX ix_password_history_user_id ON identity_password_history (user_id, id);
CREATE INDEX ix_failure_count_user_id ON identity_failure_count (user_id, id);
CREATE INDEX ix_activity_user_id ON identity_activity (user_id, id);
CREATE INDEX ix_spent_secret_discard_at ON identity_spent_secret (discard_at, id);
CREATE INDEX ix_region_parent_region_id ON identity_region (parent_region_id, id);
CREATE INDEX ix_service_type ON identity_service (type, id);
CREATE INDEX ix_service_name ON identity_service (name, id);
CREATE INDEX ix_endpoint_service_id ON identity_endpoint (service_id, id);
CREATE INDEX ix_endpoint_region_id ON identity_endpoint (region_id, id);
CREATE INDEX ix_credential_access_hash ON identity_credential (access_hash, id);
CREATE INDEX ix_credential_project_id ON identity_credential (project_id, id);
CREATE INDEX ix_credential_user_id ON identity_credential (user_id, id);
CREATE INDEX ix_credential_type ON identity_credential (type, id);
CREATE INDEX ix_trust_discard_at ON identity_trust (discard_at, id);
CREATE INDEX ix_trust_trustee_user_id ON identity_trust (trustee_user_id, id);
CREATE INDEX ix_trust_project_id ON identity_trust (project_id, id);
CREATE INDEX ix_trust_trustor_user_id ON identity_trust (trustor_user_id, id);
CREATE INDEX ix_trust_redelegated_trust_id ON identity_trust (redelegated_trust_id, id);
CREATE UNIQUE INDEX uq_application_credential_name_key_user_id ON identity_application_credential (name_key, user_id);
CREATE INDEX ix_application_credential_project_id ON identity_application_credential (project_id, id);
CREATE INDEX ix_application_credential_user_id ON identity_application_credential (user_id, id);
CREATE INDEX ix_access_rule_user_id ON identity_access_rule (user_id, id);
CREATE INDEX ix_request_token_consumer_id ON identity_request_token (consumer_id, id);
CREATE INDEX ix_request_token_project_id ON identity_request_token (project_id, id);
CREATE INDEX ix_request_token_authorizing_user_id ON identity_request_token (authorizing_user_id, id);
CREATE INDEX ix_request_token_discard_at ON identity_request_token (discard_at, id);
CREATE INDEX ix_access_token_project_id ON identity_access_token (project_id, id);
CREATE INDEX ix_access_token_authorizing_user_id ON identity_access_token (authorizing_user_id, id);
CREATE INDEX ix_access_token_discard_at ON identity_access_token (discard_at, id);
CREATE INDEX ix_access_token_consumer_id ON identity_access_token (consumer_id, id);
CREATE INDEX ix_nonce_discard_at ON identity_nonce (discard_at, id);
CREATE INDEX ix_domain_config_domain_id ON identity_domain_config (domain_id, id);
CREATE INDEX ix_id_mapping_domain_id ON identity_id_mapping (domain_id, id);
CREATE INDEX ix_seen_account_user_id ON identity_seen_account (user_id, id);
CREATE INDEX ix_project_endpoint_project_id ON identity_project_endpoint (project_id, id);
CREATE INDEX ix_project_endpoint_endpoint_id ON identity_project_endpoint (endpoint_id, id);
CREATE INDEX ix_endpoint_group_name ON identity_endpoint_group (name, id);
CREATE INDEX ix_project_endpoint_group_project_id ON identity_project_endpoint_group (project_id, id);
CREATE INDEX ix_project_endpoint_group_endpoint_group_id ON identity_project_endpoint_group (endpoint_group_id, id);
CREATE INDEX ix_policy_association_endpoint_id ON identity_policy_association (endpoint_id, id);
CREATE INDEX ix_policy_association_region_id ON identity_policy_association (region_id, id);
CREATE INDEX ix_policy_association_service_id ON identity_policy_association (service_id, id);
CREATE INDEX ix_policy_association_policy_id ON identity_policy_association (policy_id, id);
CREATE INDEX ix_project_parent_id ON identity_project (parent_id, id);
CREATE UNIQUE INDEX uq_project_name_key_domain_id ON identity_project (name_key, domain_id);
CREATE INDEX ix_project_domain_id ON identity_project (domain_id, id);
CREATE INDEX ix_project_is_domain ON identity_project (is_domain, id);
CREATE INDEX ix_role_domain_id ON identity_role (domain_id, id);
CREATE UNIQUE INDEX uq_role_name_key_domain_id ON identity_role (name_key, domain_id);
CREATE INDEX ix_implication_prior_role_id ON identity_implication (prior_role_id, id);
CREATE INDEX ix_implication_implied_role_id ON identity_implication (implied_role_id, id);
CREATE INDEX ix_grant_role_id ON identity_grant (role_id, id);
CREATE INDEX ix_grant_group_id ON identity_grant (group_id, id);
CREATE INDEX ix_grant_group_id_scope_id ON identity_grant (group_id, scope_id, id);
CREATE INDEX ix_grant_scope_id ON identity_grant (scope_id, id);
CREATE INDEX ix_grant_user_id ON identity_grant (user_id, id);
CREATE INDEX ix_grant_user_id_scope_id ON identity_grant (user_id, scope_id, id);
CREATE INDEX ix_mark_discard_at ON identity_mark (discard_at, id);
CREATE INDEX ix_revocation_discard_at ON identity_revocation (discard_at, id);
CREATE INDEX ix_registered_limit_service_id ON identity_registered_limit (service_id, id);
CREATE INDEX ix_registered_limit_resource_name ON identity_registered_limit (resource_name, id);
CREATE INDEX ix_registered_limit_region_id ON identity_registered_limit (region_id, id);
CREATE INDEX ix_limit_project_id ON identity_limit (project_id, id);
CREATE INDEX ix_limit_domain_id ON identity_limit (domain_id, id);
CREATE INDEX ix_limit_registered_limit_id ON identity_limit (registered_limit_id, id);
CREATE INDEX ix_policy_type ON identity_policy (type, id);
CREATE UNIQUE INDEX uq_user_name_key_domain_id ON identity_user (name_key, domain_id);
CREATE INDEX ix_user_default_project_id ON identity_user (default_project_id, id);
CREATE INDEX ix_user_domain_id ON identity_user (domain_id, id);
CREATE INDEX ix_group_domain_id ON identity_group (domain_id, id);
CREATE UNIQUE INDEX uq_group_name_key_domain_id ON identity_group (name_key, domain_id);
CREATE INDEX ix_membership_user_id ON identity_membership (user_id, id);
CREATE INDEX ix_membership_group_id ON identity_membership (group_id, id);
CREATE INDEX ix_change_discard_at ON identity_change (discard_at, id);
COMMIT;
