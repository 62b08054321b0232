BEGIN TRANSACTION;
CREATE TABLE identity_access_rule (
	id TEXT NOT NULL, 
	user_id TEXT NOT NULL, 
	service TEXT NOT NULL, 
	method TEXT NOT NULL, 
	path TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_access_rule" VALUES('0c4ae7ad31724fa48ceb6998d245ce8f','1d9164eb36064d62b65257f5f12d057f','compute','GET','/');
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
INSERT INTO "identity_access_token" VALUES('d6a5aacff7524244b8fb1a0b5f4fef36',1798142957941253,'db37706ce7e84050a3a1cdb9b7f2e9b0','["9289612afab5458d8fa220fc7fb7aaa3"]','3eef01241f1941e993d4144990a76a4e','1d9164eb36064d62b65257f5f12d057f','AZYFlR9pzq5uM2S2VlDu_-8GLHaeBWIDajZUcXHkptRMU2Lht2pxcNDZioEY85jRP51jcMwZ',1798747757941253);
CREATE TABLE identity_activity (
	id TEXT NOT NULL, 
	user_id TEXT NOT NULL, 
	active_at BIGINT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_activity" VALUES('1aea1e8da54242f0aff0634b3badc781','1aea1e8da54242f0aff0634b3badc781',1798056557326074);
INSERT INTO "identity_activity" VALUES('1d9164eb36064d62b65257f5f12d057f','1d9164eb36064d62b65257f5f12d057f',1798056557457634);
INSERT INTO "identity_activity" VALUES('0fa81cc54b8d4c43993953e62f8579c1','0fa81cc54b8d4c43993953e62f8579c1',1798056557782167);
INSERT INTO "identity_activity" VALUES('8674de27d6614225812b14099177255d','8674de27d6614225812b14099177255d',1798056557791937);
INSERT INTO "identity_activity" VALUES('31d6c59f2f914c7983016509d1117886','31d6c59f2f914c7983016509d1117886',1798056557852483);
INSERT INTO "identity_activity" VALUES('d47492507dca44029a5b169407ac2d93','d47492507dca44029a5b169407ac2d93',1798056558073376);
INSERT INTO "identity_activity" VALUES('38d43d5a9a9f4cbab525d18011a31c27','38d43d5a9a9f4cbab525d18011a31c27',1798056558107781);
INSERT INTO "identity_activity" VALUES('a8cac6e0fbe94325af96c07f0f30bd46','a8cac6e0fbe94325af96c07f0f30bd46',1798056558129039);
INSERT INTO "identity_activity" VALUES('6a85e48fd6a08c2bd0ad72e8feea10c8a013cf58d4920b4d5c28647755279ca5','6a85e48fd6a08c2bd0ad72e8feea10c8a013cf58d4920b4d5c28647755279ca5',1798056558313401);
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
INSERT INTO "identity_application_credential" VALUES('79550007fb434d6e8f88dcc2a832a606',NULL,'db37706ce7e84050a3a1cdb9b7f2e9b0','["17a3a4276d07436cb489422f5237d0ef","9289612afab5458d8fa220fc7fb7aaa3"]','app-6d8f594be0','app-6d8f594be0','1d9164eb36064d62b65257f5f12d057f',NULL,'["0c4ae7ad31724fa48ceb6998d245ce8f"]',0,'$argon2id$v=19$m=8,t=1,p=1$JZAtkPtxPktU8MUwJqHIdQ$AmcmvO4ijZf3dVDBRizQD3V3qkEhKa3iTtrZZRPfXu0');
CREATE TABLE identity_asserted_membership (
	id TEXT NOT NULL, 
	user_id TEXT NOT NULL, 
	group_id TEXT NOT NULL, 
	sponsor_id TEXT NOT NULL, 
	since BIGINT NOT NULL, 
	verified_at BIGINT NOT NULL, 
	expires_at BIGINT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_asserted_membership" VALUES('c22e2e54e914df6167d0aa5da2cb3215','6a85e48fd6a08c2bd0ad72e8feea10c8a013cf58d4920b4d5c28647755279ca5','81f15ad77f6542d497b6718d7620dec1','b6a4e6da694c66bcb5b0b8faf29fc50c',1798056558306373,1798056558312407,1798060158312407);
CREATE TABLE identity_change (
	id TEXT NOT NULL, 
	previous BIGINT NOT NULL, 
	tags TEXT NOT NULL, 
	discard_at BIGINT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_change" VALUES('0001798056558942470',1798056558306373,'["signer","signer.id=revocation-list"]',1798060158947641);
CREATE TABLE identity_consumer (
	id TEXT NOT NULL, 
	extra TEXT NOT NULL, 
	description TEXT, 
	sealed_secret TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_consumer" VALUES('3eef01241f1941e993d4144990a76a4e','{}',NULL,'AZYFlR_p5Qhh6dsSVZci406fKutkoBtSheZUM1WMkqRS94VFvkeZUH44HYVwOmnoBuRxvYLY');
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
INSERT INTO "identity_credential" VALUES('7edcf432d80e48f9a1fe0dade02285d5','{}','1d9164eb36064d62b65257f5f12d057f','totp',NULL,'AZYFlR-_VirkI46pwA02urkXCBLgiwgjP_D53OACdsPwf-aDeeqLw_p6hG7D8Off-K6eDgIw',NULL);
INSERT INTO "identity_credential" VALUES('f44cbff792616dd8fc69ebbf3888afb837c04a9cf6c942b230b72b7aea53dff0','{}','1d9164eb36064d62b65257f5f12d057f','ec2','db37706ce7e84050a3a1cdb9b7f2e9b0','AZYFlR8VocY8DnF-EHw_BpFqoE25_1ntcptrZB1YPXLf1qzUpHkn9uys5eiMcJzQdG6QvouzLrAgBCoXjD29j7Uh4fDGretewe59PD6CL1cNaPWaLWsxPBoHPpih7ke7oMmu3OEQiNU7BnCNivaKldQI__O8hpSBhyKcJYv1Cx0fSeMv','f44cbff792616dd8fc69ebbf3888afb837c04a9cf6c942b230b72b7aea53dff0');
CREATE TABLE identity_domain_config (
	id TEXT NOT NULL, 
	domain_id TEXT NOT NULL, 
	groups TEXT NOT NULL, 
	sealed_secrets TEXT, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_domain_config" VALUES('25bcaccbbbf8451583deafc024cff67a','25bcaccbbbf8451583deafc024cff67a','{"ldap":{"page_size":7}}','AZYFlR_5oaqe929ExF7Er9ix8C8htwvZTH1Kr-s8IW4CdddszLFUJpVGbjJQudU5Ou4');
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
INSERT INTO "identity_endpoint" VALUES('09f54910627c4251ab324aa9805b8049','{}','f8d736bfe5304df482eaf6046f6bf106','public','http://localhost/v3','RegionOne',1);
INSERT INTO "identity_endpoint" VALUES('f38e240a0de14bdf817b5f07b9a4bf2a','{}','f8d736bfe5304df482eaf6046f6bf106','internal','http://localhost/v3','RegionOne',1);
INSERT INTO "identity_endpoint" VALUES('2f9c9cc79af9447699c67a78b258b95d','{}','f8d736bfe5304df482eaf6046f6bf106','admin','http://localhost/v3','RegionOne',1);
INSERT INTO "identity_endpoint" VALUES('459c6350d7eb4ec9b35d2db2dd72f44c','{}','3c3f4a1a0aea473f8e3b802c36cb4b03','public','http://nova.example/$(project_id)s','RegionOne',1);
CREATE TABLE identity_endpoint_group (
	id TEXT NOT NULL, 
	name TEXT NOT NULL, 
	description TEXT, 
	filters TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_endpoint_group" VALUES('2c48d04c90fa4114b6400f4971c591f7','public',NULL,'{"interface":"public"}');
CREATE TABLE identity_fact (
	id TEXT NOT NULL, 
	value TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_fact" VALUES('format','1');
INSERT INTO "identity_fact" VALUES('admin_project','7ea32807222d4da685ff81db1f3c08dc');
INSERT INTO "identity_fact" VALUES('admin_user','1aea1e8da54242f0aff0634b3badc781');
INSERT INTO "identity_fact" VALUES('activity_counted_since','1798056557325339');
CREATE TABLE identity_failure_count (
	id TEXT NOT NULL, 
	user_id TEXT, 
	failures BIGINT NOT NULL, 
	failed_at BIGINT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_failure_count" VALUES('b44f20bcf21975c5d65e557bd0212edc','0fa81cc54b8d4c43993953e62f8579c1',1,1798056557840648);
CREATE TABLE identity_federated_user (
	id TEXT NOT NULL, 
	user_id TEXT NOT NULL, 
	sponsor_id TEXT NOT NULL, 
	is_ephemeral BOOLEAN NOT NULL, 
	idp_id TEXT NOT NULL, 
	protocol_id TEXT NOT NULL, 
	unique_id TEXT NOT NULL, 
	display_name TEXT, 
	grant_ids TEXT, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_federated_user" VALUES('cac2ec15420d831ed446af654bdc74fb','6a85e48fd6a08c2bd0ad72e8feea10c8a013cf58d4920b4d5c28647755279ca5','b6a4e6da694c66bcb5b0b8faf29fc50c',1,'uni','openid','kim%40uni','kim@uni',NULL);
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
INSERT INTO "identity_grant" VALUES('82f5ea2b26308bdb3fe8e73cdddc3a98','1aea1e8da54242f0aff0634b3badc781',NULL,'system','','e00c31eaebdc4c388dd04c0b6ffb7db5',0);
INSERT INTO "identity_grant" VALUES('61940758a44e60037e1b3af6beccdb49','1aea1e8da54242f0aff0634b3badc781',NULL,'project','7ea32807222d4da685ff81db1f3c08dc','e00c31eaebdc4c388dd04c0b6ffb7db5',0);
INSERT INTO "identity_grant" VALUES('e92698b8838f607b5530a1e13400591a','1d9164eb36064d62b65257f5f12d057f',NULL,'project','db37706ce7e84050a3a1cdb9b7f2e9b0','9289612afab5458d8fa220fc7fb7aaa3',0);
INSERT INTO "identity_grant" VALUES('e20dc2b8eb53ad5f39ed7ed37c664d11',NULL,'0eff15f9d11a493f94325d6414062878','domain','default','17a3a4276d07436cb489422f5237d0ef',0);
INSERT INTO "identity_grant" VALUES('28d53f61ff7e8613c83286e751a4ea73','d47492507dca44029a5b169407ac2d93',NULL,'project','db9a90364bf74fbca72de9245484eb1e','9289612afab5458d8fa220fc7fb7aaa3',0);
INSERT INTO "identity_grant" VALUES('ed727a321d0e7238977417841189d8f7','38d43d5a9a9f4cbab525d18011a31c27',NULL,'project','8af8d1f84d4f4282ba9094e82c331ff4','9289612afab5458d8fa220fc7fb7aaa3',0);
INSERT INTO "identity_grant" VALUES('b5ec13b3a549212cfa5731718b6f0aa8','a8cac6e0fbe94325af96c07f0f30bd46',NULL,'project','db9a90364bf74fbca72de9245484eb1e','9289612afab5458d8fa220fc7fb7aaa3',0);
INSERT INTO "identity_grant" VALUES('8fe7d70192e906374198c4cfe7507a3e',NULL,'81f15ad77f6542d497b6718d7620dec1','project','db37706ce7e84050a3a1cdb9b7f2e9b0','9289612afab5458d8fa220fc7fb7aaa3',0);
CREATE TABLE identity_group (
	id TEXT NOT NULL, 
	extra TEXT NOT NULL, 
	name TEXT NOT NULL, 
	name_key TEXT NOT NULL, 
	domain_id TEXT NOT NULL, 
	description TEXT, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_group" VALUES('0eff15f9d11a493f94325d6414062878','{"added":{"$a.b":[1.5,null,9007199254740992]}}','Čaj 🍵','čaj 🍵','default','');
INSERT INTO "identity_group" VALUES('81f15ad77f6542d497b6718d7620dec1','{}','group-627e84c536','group-627e84c536','default','');
CREATE TABLE identity_id_mapping (
	id TEXT NOT NULL, 
	domain_id TEXT NOT NULL, 
	entity_type TEXT NOT NULL, 
	local_id TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_id_mapping" VALUES('eddd341575100c6689cc4b75e8ea89ff465f20e23dc81d16019a55efdc9ab7c2','25bcaccbbbf8451583deafc024cff67a','user','uid=zoë');
CREATE TABLE identity_identity_provider (
	id TEXT NOT NULL, 
	domain_id TEXT NOT NULL, 
	enabled BOOLEAN NOT NULL, 
	description TEXT, 
	remote_ids TEXT NOT NULL, 
	authorization_ttl BIGINT, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_identity_provider" VALUES('uni','b8f41a96bbf647419d6382c27681d506',1,NULL,'["https://uni.example"]',60);
CREATE TABLE identity_implication (
	id TEXT NOT NULL, 
	prior_role_id TEXT NOT NULL, 
	implied_role_id TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_implication" VALUES('e00c31eaebdc4c388dd04c0b6ffb7db5539343d346cc4e0da53af7a6364f68b7','e00c31eaebdc4c388dd04c0b6ffb7db5','539343d346cc4e0da53af7a6364f68b7');
INSERT INTO "identity_implication" VALUES('539343d346cc4e0da53af7a6364f68b79289612afab5458d8fa220fc7fb7aaa3','539343d346cc4e0da53af7a6364f68b7','9289612afab5458d8fa220fc7fb7aaa3');
INSERT INTO "identity_implication" VALUES('9289612afab5458d8fa220fc7fb7aaa317a3a4276d07436cb489422f5237d0ef','9289612afab5458d8fa220fc7fb7aaa3','17a3a4276d07436cb489422f5237d0ef');
CREATE TABLE identity_key (
	id TEXT NOT NULL, 
	purpose TEXT NOT NULL, 
	wrapped TEXT NOT NULL, 
	created_at BIGINT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_key" VALUES('2d9ac6ed','token','gAAAAABrLCprx1m8BQA9dJPTkdRzjYS32ok6JweuhJBtXqe8y8dfqB1yh9HYoY5dMR-6QrvSdzaxOvb-OhDVFGiugx5aNDkMbWfqEEztebk7G3DDpKru6PtgQvs_ihHAT3uRyjwUytdXlhNxkaE6BEaRnrwxj56euNNeUPTI-vpywExH83HZcos=',1798056555980255);
INSERT INTO "identity_key" VALUES('9605951f','credential','gAAAAABrLCprOiPrfXWdl_aQ7TiYgewzGBh9CEZS6PNiIqfLxFM4n1Y1TBK2AtUUD8KSfpN6YsCo_C4C_r0vbuGiyM2ZeO34FmlNWsAuQMnVqTteMX0UmQlRWb07rG_YrB9G246BjNQFCJAX_X_tDq7zMjUYtzz55XKoCym9mdI3IljtZE7kMmc=',1798056555981502);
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
INSERT INTO "identity_limit" VALUES('132b9f078b954460bbdf0eb6b86f22e9','202240352a8e461eb41e816a594b9121','db37706ce7e84050a3a1cdb9b7f2e9b0',NULL,'3c3f4a1a0aea473f8e3b802c36cb4b03',NULL,'cores',20,NULL);
CREATE TABLE identity_mapping (
	id TEXT NOT NULL, 
	rules TEXT NOT NULL, 
	schema_version TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_mapping" VALUES('uni','[{"local":[{"user":{"name":"{0}"}},{"group":{"id":"81f15ad77f6542d497b6718d7620dec1"}}],"remote":[{"type":"REMOTE_USER"}]}]','1.0');
CREATE TABLE identity_mark (
	id TEXT NOT NULL, 
	revision BIGINT NOT NULL, 
	discard_at BIGINT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_mark" VALUES('user8674de27d6614225812b14099177255d',1798056558160370,1801253358162253);
INSERT INTO "identity_mark" VALUES('project8af8d1f84d4f4282ba9094e82c331ff4',1798056558181878,1801253358182602);
INSERT INTO "identity_mark" VALUES('user ona8cac6e0fbe94325af96c07f0f30bd46projectdb9a90364bf74fbca72de9245484eb1e',1798056558202045,1801253358208798);
CREATE TABLE identity_membership (
	id TEXT NOT NULL, 
	group_id TEXT NOT NULL, 
	user_id TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_membership" VALUES('0eff15f9d11a493f94325d64140628781d9164eb36064d62b65257f5f12d057f','0eff15f9d11a493f94325d6414062878','1d9164eb36064d62b65257f5f12d057f');
CREATE TABLE identity_nonce (
	id TEXT NOT NULL, 
	discard_at BIGINT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_nonce" VALUES('dca87b9ccab1be0e7dd7c99dee17dfef',1798057757000000);
INSERT INTO "identity_nonce" VALUES('5df9f7d1844c067557294610d453d8fa',1798057757000000);
INSERT INTO "identity_nonce" VALUES('c756034b0790bc0a7ee69e4c4cbfa257',1798057757000000);
INSERT INTO "identity_nonce" VALUES('07e37f6da6aa1b8c023357b6417ae2a7',1798057758000000);
CREATE TABLE identity_password_history (
	id TEXT NOT NULL, 
	user_id TEXT NOT NULL, 
	hashes TEXT NOT NULL, 
	self_changed_at BIGINT, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_password_history" VALUES('8674de27d6614225812b14099177255d','8674de27d6614225812b14099177255d','["$argon2id$v=19$m=8,t=1,p=1$tl+dvUsZU/F9hafk8NgK/g$Lspw/yvR5nvbKRe+hvY0VWD0PUyvb2bRp8LLlOx7zXA"]',NULL);
CREATE TABLE identity_policy (
	id TEXT NOT NULL, 
	extra TEXT NOT NULL, 
	type TEXT NOT NULL, 
	blob TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_policy" VALUES('d9527f4ab04448cab1ce2b75e4724b8b','{}','text/plain','anything');
CREATE TABLE identity_policy_association (
	id TEXT NOT NULL, 
	policy_id TEXT NOT NULL, 
	endpoint_id TEXT, 
	service_id TEXT, 
	region_id TEXT, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_policy_association" VALUES('e3e1eec80042b8912e21ad12af91e1d2','d9527f4ab04448cab1ce2b75e4724b8b','459c6350d7eb4ec9b35d2db2dd72f44c',NULL,NULL);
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
INSERT INTO "identity_project" VALUES('7ea32807222d4da685ff81db1f3c08dc','{}','admin','admin','default','default',0,'The cloud''s admins hold their role here',1,'[]','{}');
INSERT INTO "identity_project" VALUES('db37706ce7e84050a3a1cdb9b7f2e9b0','{}','project-f9f9b7c1d1','project-f9f9b7c1d1','default','default',0,'',1,'["b","a"]','{}');
INSERT INTO "identity_project" VALUES('25bcaccbbbf8451583deafc024cff67a','{}','domain-9b7ce6d05d','domain-9b7ce6d05d','',NULL,1,'',1,'[]','{}');
INSERT INTO "identity_project" VALUES('8af8d1f84d4f4282ba9094e82c331ff4','{}','project-8fa651d379','project-8fa651d379','default','default',0,'',1,'[]','{}');
INSERT INTO "identity_project" VALUES('db9a90364bf74fbca72de9245484eb1e','{}','project-9506b14427','project-9506b14427','default','default',0,'',1,'[]','{}');
INSERT INTO "identity_project" VALUES('b8f41a96bbf647419d6382c27681d506','{}','b8f41a96bbf647419d6382c27681d506','b8f41a96bbf647419d6382c27681d506','',NULL,1,'Auto generated federated domain for Identity Provider: uni',1,'[]','{}');
CREATE TABLE identity_project_endpoint (
	id TEXT NOT NULL, 
	project_id TEXT NOT NULL, 
	endpoint_id TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_project_endpoint" VALUES('fa8c70a29c6603ef6cb8b34cad31891b','db37706ce7e84050a3a1cdb9b7f2e9b0','459c6350d7eb4ec9b35d2db2dd72f44c');
CREATE TABLE identity_project_endpoint_group (
	id TEXT NOT NULL, 
	project_id TEXT NOT NULL, 
	endpoint_group_id TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_project_endpoint_group" VALUES('7f69b8221f50c2b9dca64fa58d3dbf30','db37706ce7e84050a3a1cdb9b7f2e9b0','2c48d04c90fa4114b6400f4971c591f7');
CREATE TABLE identity_protocol (
	id TEXT NOT NULL, 
	idp_id TEXT NOT NULL, 
	name TEXT NOT NULL, 
	mapping_id TEXT NOT NULL, 
	remote_id_attribute TEXT, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_protocol" VALUES('b6a4e6da694c66bcb5b0b8faf29fc50c','uni','openid','uni',NULL);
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
INSERT INTO "identity_registered_limit" VALUES('202240352a8e461eb41e816a594b9121','3c3f4a1a0aea473f8e3b802c36cb4b03',NULL,'cores',10,NULL);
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
INSERT INTO "identity_request_token" VALUES('cc3342f9892348a68b107aeef3c47eb3',1798085357811394,'3eef01241f1941e993d4144990a76a4e','db37706ce7e84050a3a1cdb9b7f2e9b0','AZYFlR8eIfZR5HGbjJLntMFUp7vR3zz2uMMEnnvEF_8gdieNFnnpiCDnjWPrEgmkzfjWtwt0',1798085357811394,'1d9164eb36064d62b65257f5f12d057f','["9289612afab5458d8fa220fc7fb7aaa3"]','AZYFlR9mx6J-KidANQh5UiQhD168d4mgoAoV3W-G');
CREATE TABLE identity_revision (
	id INTEGER NOT NULL, 
	value BIGINT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_revision" VALUES(1,1798056558942470);
CREATE TABLE identity_revocation (
	id TEXT NOT NULL, 
	revoked_at BIGINT NOT NULL, 
	expires_at BIGINT NOT NULL, 
	discard_at BIGINT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_revocation" VALUES('h-yQEirMsQrfn8zl9ZFcng',1798056558152270,1798060158093273,1798664958093273);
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
INSERT INTO "identity_role" VALUES('e00c31eaebdc4c388dd04c0b6ffb7db5','{}','admin','admin','',NULL,'{"immutable":true}');
INSERT INTO "identity_role" VALUES('539343d346cc4e0da53af7a6364f68b7','{}','manager','manager','',NULL,'{"immutable":true}');
INSERT INTO "identity_role" VALUES('9289612afab5458d8fa220fc7fb7aaa3','{}','member','member','',NULL,'{"immutable":true}');
INSERT INTO "identity_role" VALUES('17a3a4276d07436cb489422f5237d0ef','{}','reader','reader','',NULL,'{"immutable":true}');
INSERT INTO "identity_role" VALUES('612a0119d63141a5a0ab9b343aa0128c','{}','service','service','',NULL,'{"immutable":true}');
CREATE TABLE identity_saml_arrival (
	id TEXT NOT NULL, 
	sealed_assertion TEXT NOT NULL, 
	discard_at BIGINT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_saml_arrival" VALUES('saml','AZYFlR9-9fKowx-VucD1yEIROQ3TUgFs',4611686018427387904);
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
INSERT INTO "identity_seen_account" VALUES('eddd341575100c6689cc4b75e8ea89ff465f20e23dc81d16019a55efdc9ab7c2','eddd341575100c6689cc4b75e8ea89ff465f20e23dc81d16019a55efdc9ab7c2',1,'entry','stamp',NULL,NULL,1798056557751414,1798056557750822,0,1798056557751418);
CREATE TABLE identity_service (
	id TEXT NOT NULL, 
	extra TEXT NOT NULL, 
	type TEXT NOT NULL, 
	name TEXT, 
	description TEXT, 
	enabled BOOLEAN NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_service" VALUES('f8d736bfe5304df482eaf6046f6bf106','{}','identity','keystone','Identity service',1);
INSERT INTO "identity_service" VALUES('3c3f4a1a0aea473f8e3b802c36cb4b03','{}','compute','nova',NULL,1);
CREATE TABLE identity_service_provider (
	id TEXT NOT NULL, 
	auth_url TEXT NOT NULL, 
	sp_url TEXT NOT NULL, 
	enabled BOOLEAN NOT NULL, 
	description TEXT, 
	relay_state_prefix TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_service_provider" VALUES('far','https://far.example/auth','https://far.example/sp',0,NULL,'ss:mem:');
CREATE TABLE identity_signer (
	id TEXT NOT NULL, 
	ca_certificate TEXT NOT NULL, 
	certificate TEXT NOT NULL, 
	sealed_key TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_signer" VALUES('revocation-list','-----BEGIN CERTIFICATE-----
MIIEIjCCAoqgAwIBAgIUFgjPm2yYk1NYk15H2n3k/nGTgDMwDQYJKoZIhvcNAQEL
BQAwFjEUMBIGA1UEAwwLSWRlbnRpdHkgQ0EwIBcNMjYxMjIyMjAwOTE4WhgPMjA1
NjEyMTQyMDA5MThaMBYxFDASBgNVBAMMC0lkZW50aXR5IENBMIIBojANBgkqhkiG
9w0BAQEFAAOCAY8AMIIBigKCAYEA7EVhOOSoY+UQlTrJE7ySfQNKl5POZCxruc1M
fFOYu0N3XCrSH4Q27ar2tSqvs7HJn99Z6Z6A4BthZpOwWGOy9m9+7EvPh+qfisa+
jHWU98v2r1HOwZPBRgDFhyDxCSLfhxiVQVif2wnzD0srrEdEyuptRPBkCrVT4jwe
yCN44oIrY1roUWX3vVlEUdJ6gbTUaT4ofRGLir8j5Jto5HX+Vz77mbcYwQgcKSej
LGn3tiT9hN/fu3wTmOB//YHPe44VtsbvcVLvdtJxT81h00Xlalr6jSD6CnYfrZ2z
b1XdaEcthRoP45U4nzg5tqvAuGbb3DR9tDYb7eUG+GgB3LkSmRuwuqyfn/MmUkZ4
l+gFiuVF4/K08Fm3b5bTtnjbQcgUaO7NO1WselgY9SiKeJFs9axZKbJ7NuhU7nPb
pO8yDIzR6h9APVhd9Yb6dqp8Rj/sBz6Qk8Z3pjAt0B8Rvda2sxy5lvpsDtC686ri
t9WV7if6MJfczb6WJxZebSuzAt1HAgMBAAGjZjBkMBIGA1UdEwEB/wQIMAYBAf8C
AQAwDgYDVR0PAQH/BAQDAgEGMB0GA1UdDgQWBBRbFe4ZjsHy/+J0uIVUrOac9YbG
LzAfBgNVHSMEGDAWgBRbFe4ZjsHy/+J0uIVUrOac9YbGLzANBgkqhkiG9w0BAQsF
AAOCAYEARVIOOxtTv3FZHq5qbsCe/CSsty8pTWc8Fgs+rmvdy6Xa529q1Qsj4EKK
8MPB7cWZ7mK+tiOrrjfnaNqXegdOv10DmiyVJGy4YxehAeWp1s2HQ7VAtddnTkgY
ciqHZCS5WJv49bgQMGbnIKO0dJWbTi5trJqVIqJr0eF9bEuFI/wUXr9SkkQKuSil
7VSayeuKTyZ0ZIgKb4E1I/MQa6lVhrN/qBixyxnsxnoa9UrZxEfUHghscaxocaYV
ZeR0/IxBor5e+Nt6X4Vqs7HU3Adm93hv8wPQMeC/PgWrYr+8rdaqHeAKcvkWo2d1
jTwzFC+tMZrvlWJK1Du205OlN/k0J6Y6LaNOXxW9b15VTxikGsfuDjsZM7bD1yH0
5//aye7Cqr49JhmCGt8wnJLg1aYwo0f+1uWdxHrObGyqZFwXtYIdLx1r5YEmPTBh
nVCU1c3LIPk3NScYDPb4xvtdHNkIoNiXGqFGfbIYdsUmZFSbhdoUTMy7YWkDnPqC
H6x9Igkj
-----END CERTIFICATE-----
','-----BEGIN CERTIFICATE-----
MIIEITCCAomgAwIBAgIUaqF41CxWtUS0bQ30xqrRYh52hSkwDQYJKoZIhvcNAQEL
BQAwFjEUMBIGA1UEAwwLSWRlbnRpdHkgQ0EwIBcNMjYxMjIyMjAwOTE4WhgPMjA1
NjEyMTQyMDA5MThaMBsxGTAXBgNVBAMMEElkZW50aXR5IHNpZ25pbmcwggGiMA0G
CSqGSIb3DQEBAQUAA4IBjwAwggGKAoIBgQDSiY6S9m8znnLC4KmNaNQ2lkTKmbFz
RUO1298nq4mjx+YfUvTUO7iQXTnACgN98h1wNrQotbzLjhSiwR+FTCQpKtzZwEXh
JukZCpB9GOt9Dy2Emubsq0CyYL6NeP2tzfrDrwv7KbYFocxZjsPyH3ATHA782Odg
pkAyTZ296AHEkBa6HvP/kIBSuC6NQfLGeRT3aLEu9qn1+f4zRdTerSSDKHOIe5Lb
A1ZU4bDMWAwwc8CuMKJCAfjQtXojIydw0RYLBAy/6XjYeigY5z4WynQsQbxih2F1
xdQ/JJ3nRhOXUpbBUlsBzk2l/UkBUlWf9UoDw5plb8+zwapek3kHmGEntGD8IUI5
HiRbOuw1Z/iQF5Pa4Rbe8XI2iNG/2mxDT+WHwlkIq9Tuv/68s9CQT7kEkHdJdY7/
Pv5OmYkIXGxX46OWAxLDgsmZfQPa2pEg02MJHgfs306b/IOE+8uhivdmrKTqlQje
wHhsOD1K2F/3y0BvqoKJMcoUJGc0jwE7WCcCAwEAAaNgMF4wDAYDVR0TAQH/BAIw
ADAOBgNVHQ8BAf8EBAMCB4AwHQYDVR0OBBYEFInc7XUjtZClnaQnd3fepK9nm/bw
MB8GA1UdIwQYMBaAFFsV7hmOwfL/4nS4hVSs5pz1hsYvMA0GCSqGSIb3DQEBCwUA
A4IBgQDGSiIMqDrf4MOCNVPZhF8XxsthWOELpZm665bI4gmpskIHYoT02q+pNsxG
AIoHA2gjfOtRN9HB0CL12dI+vXIoJIMqsLTHbhIhGEPj/v2io2xIikwd1wVF5fe1
q1F5uHFhTl6fPA/2wn0KODWtryLudNZAZjWD4VoXnH9tZWqUdfAPxGW/EmNp2UBi
nuv3LQbOmGmGKbtWe3kTDD5Iit9BJnm/1VKsUItMZXvF/U4Ks5EH6OL4LaN72YUo
GXJGq7PTvxhuOyleYzYtlN29ULliXKXc3imGw7D76Zgzx4+frJsgPe24HyEPoB1T
9S8/g3sTnSVH9x/HNrKkzZvD/kpkHzYpkQC3E85ytuOqkfg1N1p0TPmVAMl14xKO
uEHI/ixdQmBAGHFI2dJ3M1ZbaY8miqLQHrYJlMWnEATTfp1mrEhi9FecaOSgIAhx
d9WYeSvNE2l4x3NvVMyPs71NGGljxN4JqHuG4f0ztwhH/hUYNxcl7F8hSiLgRuTK
S1CX2wg=
-----END CERTIFICATE-----
','AZYFlR8fLqB9DHTVNu6zoULr6BDEUjK5JjDZldXzpR82p9EDLsSyOS0Bxhkvclw_Eobdgp0r1xIku81SNf6dH3cAb7f6LZZAKBLhkPVw4lQ8vcb1XhCZzCZXdauflqcSCj9k90nsM9UzzZ6_WChBSge9-8SV5LNaeL4V9satpyyS65_M9hKPT4WhYEh9EioSjwYVMSstoKtszGuuMax9xapEaQTMbuWrnYTl5perOJgKhsYg3qw_F8h6x82oIlclBicPs-DDFSUdql8HXIr02_0zkB9_OSrRW_G57F9Su-WpEQJ3rSZNx7WqiIlAb3VDTxxa1eUSSTnUt1NHHtvrHp-sfNjAnoXYef8olAjpBAfArm5I357sbVYSabwe_qG8FY-BcuqiIiboVkGmJ03MCypjo8ZWqMmH_a2tdL-WckXL5815mf8eSBXkyAeS7boh-QlijMi5XCBTU-O5pMlgZinrpv-Is13rSjJ8Bmsw26hYy41auzk__ZM6usO8XqCScFprYkdARyNVNCk0XpOcbN9j8pccV-ew54ZwXZ4r3GBX_fJ6OIDKr-UoCiZ_Mj7adkw2J35ETrURkYEkiuGrmZQVo-vhhGG7H4KQuGM3gcRtLTQ0z9fEYEXVNhMrwegjjW3V4yeJhCvIfoetVYNYa2Z8TE8axq8l6TXPAHIb1Ztzt8pGLFe4yzF5exykVP9ARzMShv7GQZstgSJfrhu7W91WecAUlUGGYC4swxeHuG3GizjKJycQJE1AvuLKgQKhL4WPds-IAGLNu2kgWep28xAXhmuBa1TEbJnCwsBRW_QKbaIKDaq-lk64inej-ksr58Ea9ynMszCXdvNd9eOi3SeR_kqh9MDuNwyB4xOQlGwaflWITkGrWXnI7BRuZanytmalJQDzsiDnKqAjJpBQSRbCiJ9epuUxw8_sRIxJiwQ7Ongyb-Ylx7nCXAHHs46gvuOoPR0YCNmE9oaWgJUMVackRStZKnclKhatZ0lb3iZ4Hf-yQl80ow-yzIiDoG3H4_foX3N6EEV2rbRPlGnx8UtiXK7wtAHqy_Fp-Fiyk1eM-eMgz2isxXXVVGSvG8-LuusaWBJe-NAq_pvVt-_QxTxehdOT2HB6tNY-AodXPSc3RVuThi-0m7PWTH1wuKpzMR4nk1XEBWJvA_zpUkvZ9sM6o6dOFqceK_DqTpYZdTTHMwedJGHbtyvTubfHrXRew3AEHA1MZCtxRVV5L3tsR5RmshxbWLgpl_eSbQB9q21_MH0UJenQ3nC-ZNygjDcnAVPaL-SmgD7RHmxEPpquav8iMJDT0rWaAZaPCZ_SfJSARr53lp1xkdn2uizDBefTLHRciBuZBikKnHKnqo5KKCVkDOBj1UyAXG2Xu4z3I0jK4DCNqB81rw3nZm4Vqkva1UQfOq4O_dVRrF8CkzZ3id7Mokhuw9X7IpcEXbsKoZj8GqqixGBUAY1MGjMNKd69qq1mQ2rLh_79UALuvfUiPa4CcqUpPQDTpcccaAsRZOfxQKolS2ou2FEvndy-lGDVHh1iWJe0_GqIEVSLNtfaEBt4z8vi6ahVUbUy27sAJ8HXy4fnqdaazGw3BXxv-zNrbM6bcgwSjVqaupGX8adP-o9JAuPZC5vCS0CaaEelQOXz7y5nKp24m_urN8xjztFYkBFD5YEGdBRtfL3Y6WzNGEbHuzfRkMJssvtFOUhpH_4xrHezPbz8VNBIAXRFfhHNvkvtA7rNwl-ZPMyW5hnJ4n77jMuUVIwuUMYPAJRIlKgwawGo0pxdbfKRK5fJB86bP7lj7KFycQTwNBz1fydn4UxVxc8m9unNGH4RXQklyI-MF57zb_X-sMu3OoQL9zxVkwrKjBpkOqTkR3NTVDbKaCo6cYfJAKpV80GPNZj8K4Zi9EZkHUfsQ5kPJxh-3QH6l82pVO-vPViO1wywyPlxm5kYvtS3ZbHBWZ16w155IDaSf73C33LNojWMj-oLP6oLSXumK_6y0PuJ73ZkZ5H-Z5EjVuyRnwcTwhxzMVgOqba8ZxK1kH01TA7Z0bjuajPaQTUY9ghG88693GVrrXyR80IZj0RYQgR2NmqnVrhXS-F5QwCsl9QJvL1ucNaawgoygTRiclaLwL9u7W1LDMG7FMYK694IG5zeR3jwYbUJ5nVjYmxGW9iEd7q-Div3jF6_9BfUdbQQbn1FKL-OZ7wzVIFjUBAL1iijnkOtqRSGnV-aIUZsYgCPHZC6pXrBQbVhcJyX-QD5XT07C2LS9vv4dhIhQsZDv8J9PpFK9P9OaoVoAd5-Od-UR2dvH5PqU8pxHALhw0nWBjF6dQ3dscC33wdC6UK12OplykZbqQpqYJXYowAj2y50Wt3qM4RuLmBbpODR5HpJ6iV3aje0TC5uOqZzA4-g_GdkoOeJflEm7868lQsVX6zoMu_gxdWDIu5YAACd9h0rE1e9EfrZ9uljiv1sFKtBz4nCoAzOGqXIbWI1QRxhUtXdU52xebtyxWbNnCOddvRZcNxciwIo_8mM8z5CPMTveXVXGfAT2upCei1weqMz7MwcwVR9t0-uriObHfcylWITiJXLtxrQ_waFs-GKWukuSOC5HHdJXZfwi8t9OmEgmhxS6PibTG70EdPrecjiP8TdzoZdLTP1Is2rCMjMPXgEGPsrQi-b4lpuWgVPJk6ljkOfXHK3r6bLWfAruD_-xwm2HmlH08Vk0b5V3uUtRFQ5YMcoCxybZHN-4P5lvKSVSnHHbnWti0n3shXC__PUyG8uiqtPjcLu7BL84-OEScHIBlV6r8OkGDGvg0XNZ_aS2gdzBBM6Tp-sL2_qH3oAQJv4GylHfT7A4EilP7QbNIsQzdN8IGf0inUzxNiucF8wNqkjExiIfsB1ScTJVzf5mCt3gsajrZWQgLXI2LNMtRsYkba7Te5MYMChyuIb8qKekuIYTE-iWU2_po-1DZI57SlBqEhTrK5e6RPRscln_sAHvOiEAi9gkrlQqILp9QEDjg9LBtq0PulkFdzDtbbsj_sXxilgomjPboTKRya9WjwjNfob3dBvPmNKYA2SwduJdPLQOvxVfx5Kpdkh5mf2z2V7_08jEueYHz1kGlzhx3hGn9tbwChT7390NZm4r_WF11IEaWeeu4g_JilURNqOSsfXftUbU0p1m8TOW5GmENe5O7Il_2JUOpo--InNk6OWRjP2kAGZhLYm8xJEQ2b51GdhZR3I1Y8F-Nc1hl86D9eyvr2l7QILDl0C4-CDDRTXkGz44XaI336ltKfHqMnmYAyryrzYvHV-AmddFMffr_8RbFoSpwSY_U-qIhdzjM4aD72YVXGnAFrKpUPSBxzjZreMPK25NA');
CREATE TABLE identity_spent_secret (
	id TEXT NOT NULL, 
	discard_at BIGINT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_spent_secret" VALUES('2a16142ed592a290fb0537044a12cbc2',1798056917985887);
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
INSERT INTO "identity_trust" VALUES('5ec38b31e82449a0aa0a233592bf9c69','{}',NULL,'db37706ce7e84050a3a1cdb9b7f2e9b0','["9289612afab5458d8fa220fc7fb7aaa3"]','1d9164eb36064d62b65257f5f12d057f','31d6c59f2f914c7983016509d1117886',0,NULL,0,NULL,NULL);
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
INSERT INTO "identity_user" VALUES('1aea1e8da54242f0aff0634b3badc781','{}','admin','admin','default',NULL,NULL,1,'{}','$argon2id$v=19$m=8,t=1,p=1$rHQrBIkR1LTzb1z96BCnew$thE7c3+MtLw0xdiGa647wiP0b9KpcCFwR3ZfL10vdTY',NULL);
INSERT INTO "identity_user" VALUES('1d9164eb36064d62b65257f5f12d057f','{}','user-87ae87ce1f','user-87ae87ce1f','default',NULL,NULL,1,'{}','$argon2id$v=19$m=8,t=1,p=1$vifP3GXTtRy69PYRmx+OeQ$KdJKsfDrWti0C9/R6e5n5A6HNRBScQy85z7HcP6145Y',NULL);
INSERT INTO "identity_user" VALUES('0fa81cc54b8d4c43993953e62f8579c1','{}','user-459b0a27a8','user-459b0a27a8','default',NULL,NULL,1,'{}','$argon2id$v=19$m=8,t=1,p=1$buEKlxbz83BKWxpQxS11dw$lc5zUO9wgrVFXaNmQ3YUGjWAKP/6gYHZuEcihWeEn4E',NULL);
INSERT INTO "identity_user" VALUES('8674de27d6614225812b14099177255d','{}','user-72e024daf9','user-72e024daf9','default',NULL,NULL,1,'{}','$argon2id$v=19$m=8,t=1,p=1$QUK/aEhhq8/LnWY45m+ObA$2ifMgfI9KK3cjBeemgM/SHfO0Ztz1cV67F/5Wt4aApI',NULL);
INSERT INTO "identity_user" VALUES('31d6c59f2f914c7983016509d1117886','{}','user-2de18e81d3','user-2de18e81d3','default',NULL,NULL,1,'{}','$argon2id$v=19$m=8,t=1,p=1$jD9+D513z6iva/8b1QdrIg$q6HUlLMmzDF1ULpbUYZcW3Ji2Y1Mrs3Yx5AmYcdXks8',NULL);
INSERT INTO "identity_user" VALUES('d47492507dca44029a5b169407ac2d93','{}','user-458b3199de','user-458b3199de','default',NULL,NULL,1,'{}','$argon2id$v=19$m=8,t=1,p=1$fB20JcSnAAaGekElbX4GDg$p94/Czup4Esnp/qnE4w/mLkZKPI+3Ik79sN6bY7Gh+w',NULL);
INSERT INTO "identity_user" VALUES('38d43d5a9a9f4cbab525d18011a31c27','{}','user-a19c998744','user-a19c998744','default',NULL,NULL,1,'{}','$argon2id$v=19$m=8,t=1,p=1$9zGnxZ6eZhPtqrxUSqmG4w$RRlaLBPynjlOG8ApU/A3AGi1YNq8UVLXC1wsk/3mnDY',NULL);
INSERT INTO "identity_user" VALUES('a8cac6e0fbe94325af96c07f0f30bd46','{}','user-dcafdab7db','user-dcafdab7db','default',NULL,NULL,1,'{}','$argon2id$v=19$m=8,t=1,p=1$PyxOxN9y+kevIUMNmMyF+w$mCcKkivRZFRMbcHu1+oLuewI62bx5pczYCxo3w//C3c',NULL);
INSERT INTO "identity_user" VALUES('6a85e48fd6a08c2bd0ad72e8feea10c8a013cf58d4920b4d5c28647755279ca5','{}','kim@uni','kim@uni','b8f41a96bbf647419d6382c27681d506',NULL,NULL,1,'{}',NULL,NULL);
CREATE INDEX ix_password_history_user_id ON identity_password_history (user_id, id);
CREATE INDEX ix_failure_count_user_id ON identity_failure_count (user_id, id);
CREATE INDEX ix_activity_user_id ON identity_activity (user_id, id);
CREATE INDEX ix_spent_secret_discard_at ON identity_spent_secret (discard_at, id);
CREATE INDEX ix_project_domain_id ON identity_project (domain_id, id);
CREATE INDEX ix_project_parent_id ON identity_project (parent_id, id);
CREATE INDEX ix_project_is_domain ON identity_project (is_domain, id);
CREATE UNIQUE INDEX uq_project_name_key_domain_id ON identity_project (name_key, domain_id);
CREATE UNIQUE INDEX uq_role_name_key_domain_id ON identity_role (name_key, domain_id);
CREATE INDEX ix_role_domain_id ON identity_role (domain_id, id);
CREATE INDEX ix_implication_implied_role_id ON identity_implication (implied_role_id, id);
CREATE INDEX ix_implication_prior_role_id ON identity_implication (prior_role_id, id);
CREATE INDEX ix_grant_user_id_scope_id ON identity_grant (user_id, scope_id, id);
CREATE INDEX ix_grant_user_id ON identity_grant (user_id, id);
CREATE INDEX ix_grant_group_id_scope_id ON identity_grant (group_id, scope_id, id);
CREATE INDEX ix_grant_group_id ON identity_grant (group_id, id);
CREATE INDEX ix_grant_scope_id ON identity_grant (scope_id, id);
CREATE INDEX ix_grant_role_id ON identity_grant (role_id, id);
CREATE INDEX ix_mark_discard_at ON identity_mark (discard_at, id);
CREATE INDEX ix_revocation_discard_at ON identity_revocation (discard_at, id);
CREATE INDEX ix_region_parent_region_id ON identity_region (parent_region_id, id);
CREATE INDEX ix_service_name ON identity_service (name, id);
CREATE INDEX ix_service_type ON identity_service (type, id);
CREATE INDEX ix_endpoint_service_id ON identity_endpoint (service_id, id);
CREATE INDEX ix_endpoint_region_id ON identity_endpoint (region_id, id);
CREATE INDEX ix_policy_type ON identity_policy (type, id);
CREATE INDEX ix_trust_trustee_user_id ON identity_trust (trustee_user_id, id);
CREATE INDEX ix_trust_trustor_user_id ON identity_trust (trustor_user_id, id);
CREATE INDEX ix_trust_redelegated_trust_id ON identity_trust (redelegated_trust_id, id);
CREATE INDEX ix_trust_project_id ON identity_trust (project_id, id);
CREATE INDEX ix_trust_discard_at ON identity_trust (discard_at, id);
CREATE UNIQUE INDEX uq_application_credential_name_key_user_id ON identity_application_credential (name_key, user_id);
CREATE INDEX ix_application_credential_user_id ON identity_application_credential (user_id, id);
CREATE INDEX ix_application_credential_project_id ON identity_application_credential (project_id, id);
CREATE INDEX ix_access_rule_user_id ON identity_access_rule (user_id, id);
CREATE INDEX ix_domain_config_domain_id ON identity_domain_config (domain_id, id);
CREATE INDEX ix_id_mapping_domain_id ON identity_id_mapping (domain_id, id);
CREATE INDEX ix_seen_account_user_id ON identity_seen_account (user_id, id);
CREATE INDEX ix_project_endpoint_project_id ON identity_project_endpoint (project_id, id);
CREATE INDEX ix_project_endpoint_endpoint_id ON identity_project_endpoint (endpoint_id, id);
CREATE INDEX ix_endpoint_group_name ON identity_endpoint_group (name, id);
CREATE INDEX ix_project_endpoint_group_project_id ON identity_project_endpoint_group (project_id, id);
CREATE INDEX ix_project_endpoint_group_endpoint_group_id ON identity_project_endpoint_group (endpoint_group_id, id);
CREATE INDEX ix_policy_association_service_id ON identity_policy_association (service_id, id);
CREATE INDEX ix_policy_association_policy_id ON identity_policy_association (policy_id, id);
CREATE INDEX ix_policy_association_endpoint_id ON identity_policy_association (endpoint_id, id);
CREATE INDEX ix_policy_association_region_id ON identity_policy_association (region_id, id);
CREATE INDEX ix_registered_limit_resource_name ON identity_registered_limit (resource_name, id);
CREATE INDEX ix_registered_limit_service_id ON identity_registered_limit (service_id, id);
CREATE INDEX ix_registered_limit_region_id ON identity_registered_limit (region_id, id);
CREATE INDEX ix_limit_project_id ON identity_limit (project_id, id);
CREATE INDEX ix_limit_registered_limit_id ON identity_limit (registered_limit_id, id);
CREATE INDEX ix_limit_domain_id ON identity_limit (domain_id, id);
CREATE INDEX ix_user_default_project_id ON identity_user (default_project_id, id);
CREATE INDEX ix_user_domain_id ON identity_user (domain_id, id);
CREATE UNIQUE INDEX uq_user_name_key_domain_id ON identity_user (name_key, domain_id);
CREATE INDEX ix_group_domain_id ON identity_group (domain_id, id);
CREATE UNIQUE INDEX uq_group_name_key_domain_id ON identity_group (name_key, domain_id);
CREATE INDEX ix_membership_user_id ON identity_membership (user_id, id);
CREATE INDEX ix_membership_group_id ON identity_membership (group_id, id);
CREATE INDEX ix_asserted_membership_group_id ON identity_asserted_membership (group_id, id);
CREATE INDEX ix_asserted_membership_user_id ON identity_asserted_membership (user_id, id);
CREATE INDEX ix_asserted_membership_sponsor_id ON identity_asserted_membership (sponsor_id, id);
CREATE INDEX ix_credential_user_id ON identity_credential (user_id, id);
CREATE INDEX ix_credential_project_id ON identity_credential (project_id, id);
CREATE INDEX ix_credential_access_hash ON identity_credential (access_hash, id);
CREATE INDEX ix_credential_type ON identity_credential (type, id);
CREATE INDEX ix_identity_provider_domain_id ON identity_identity_provider (domain_id, id);
CREATE INDEX ix_protocol_mapping_id ON identity_protocol (mapping_id, id);
CREATE INDEX ix_protocol_idp_id ON identity_protocol (idp_id, id);
CREATE INDEX ix_federated_user_unique_id ON identity_federated_user (unique_id, id);
CREATE INDEX ix_federated_user_user_id ON identity_federated_user (user_id, id);
CREATE INDEX ix_federated_user_idp_id ON identity_federated_user (idp_id, id);
CREATE INDEX ix_saml_arrival_discard_at ON identity_saml_arrival (discard_at, id);
CREATE INDEX ix_request_token_authorizing_user_id ON identity_request_token (authorizing_user_id, id);
CREATE INDEX ix_request_token_discard_at ON identity_request_token (discard_at, id);
CREATE INDEX ix_request_token_project_id ON identity_request_token (project_id, id);
CREATE INDEX ix_request_token_consumer_id ON identity_request_token (consumer_id, id);
CREATE INDEX ix_access_token_project_id ON identity_access_token (project_id, id);
CREATE INDEX ix_access_token_discard_at ON identity_access_token (discard_at, id);
CREATE INDEX ix_access_token_consumer_id ON identity_access_token (consumer_id, id);
CREATE INDEX ix_access_token_authorizing_user_id ON identity_access_token (authorizing_user_id, id);
CREATE INDEX ix_nonce_discard_at ON identity_nonce (discard_at, id);
CREATE INDEX ix_change_discard_at ON identity_change (discard_at, id);
COMMIT;
