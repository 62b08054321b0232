BEGIN TRANSACTION;
CREATE TABLE identity_access_rule (
	id TEXT NOT NULL, 
	user_id TEXT NOT NULL, 
	service TEXT NOT NULL, 
	method TEXT NOT NULL, 
	path TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_access_rule" VALUES('80644b1acaa346f4a6bce26c790ef9fe','bef247efb4d9417da96f4c37e20d578c','compute','GET','/');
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
INSERT INTO "identity_access_token" VALUES('a656b1754da643d79cfac7351329bff1',1798222450289975,'ef8341037b0e45fabffd459196cebb7e','["79649608113c4515a6a2c4039c1b930c"]','969aeb11fe6247e0a58f2f2063aaacd2','bef247efb4d9417da96f4c37e20d578c','AdtIe-X4mDTDNNxyseJcAsN1eVAFBcs0g1vIrdSD8xqFL_qgejlNwZsJG1i5JPbnzjBMmhca',1798827250289975);
CREATE TABLE identity_activity (
	id TEXT NOT NULL, 
	user_id TEXT NOT NULL, 
	active_at BIGINT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_activity" VALUES('68f3b485f96c4231b999690cef2b8fff','68f3b485f96c4231b999690cef2b8fff',1798136049742046);
INSERT INTO "identity_activity" VALUES('bef247efb4d9417da96f4c37e20d578c','bef247efb4d9417da96f4c37e20d578c',1798136049845690);
INSERT INTO "identity_activity" VALUES('283958565f3144bc9e519c095a851b06','283958565f3144bc9e519c095a851b06',1798136050180534);
INSERT INTO "identity_activity" VALUES('e1dda1f180f3421a88ffe02c9bb20e55','e1dda1f180f3421a88ffe02c9bb20e55',1798136050194572);
INSERT INTO "identity_activity" VALUES('ef3b5f92bd714e05afe1c57503d2c674','ef3b5f92bd714e05afe1c57503d2c674',1798136050237086);
INSERT INTO "identity_activity" VALUES('6c3e96ee96624cf68dc28b2f4ecb86eb','6c3e96ee96624cf68dc28b2f4ecb86eb',1798136050403517);
INSERT INTO "identity_activity" VALUES('001b1491e94440dda8dbdf287352f06d','001b1491e94440dda8dbdf287352f06d',1798136050425745);
INSERT INTO "identity_activity" VALUES('c234e9ef5d934f9d9a24ef1d3c1586aa','c234e9ef5d934f9d9a24ef1d3c1586aa',1798136050445527);
INSERT INTO "identity_activity" VALUES('d46624f97b40ff0d5760141c9471f36995217caf1b0c5c3843a4f48d7e3de3a2','d46624f97b40ff0d5760141c9471f36995217caf1b0c5c3843a4f48d7e3de3a2',1798136050550445);
INSERT INTO "identity_activity" VALUES('5d23606547ab48da831e39b0b111e260','5d23606547ab48da831e39b0b111e260',1798136050578978);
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
INSERT INTO "identity_application_credential" VALUES('64d1b656ded545f8bd9736f27b6d9e97',NULL,'ef8341037b0e45fabffd459196cebb7e','["3cb76404fdae4f4aa122ec62d19b27a9","79649608113c4515a6a2c4039c1b930c"]','app-0296c4c111','app-0296c4c111','bef247efb4d9417da96f4c37e20d578c',NULL,'["80644b1acaa346f4a6bce26c790ef9fe"]',0,'$argon2id$v=19$m=9,t=1,p=1$JMK3XbkDuMS09dvvL0IlEQ$WMic/e8kvz0nlbp6K9uZKvwlAMQTm4ucXbk8fX/qQEI');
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
INSERT INTO "identity_asserted_membership" VALUES('b074838cf412e333713d888c699f4501','d46624f97b40ff0d5760141c9471f36995217caf1b0c5c3843a4f48d7e3de3a2','31e8210f5ac24831a47c00a7a731c67c','b6a4e6da694c66bcb5b0b8faf29fc50c',1798136050549784,1798136050550843,1798139650550843);
CREATE TABLE identity_change (
	id TEXT NOT NULL, 
	previous BIGINT NOT NULL, 
	tags TEXT NOT NULL, 
	discard_at BIGINT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_change" VALUES('0001798136050960534',1798136050600899,'["signer","signer.id=revocation-list"]',1798139650960928);
CREATE TABLE identity_consumer (
	id TEXT NOT NULL, 
	extra TEXT NOT NULL, 
	description TEXT, 
	sealed_secret TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_consumer" VALUES('969aeb11fe6247e0a58f2f2063aaacd2','{}',NULL,'AdtIe-UZ878UCOoeqrYhWOOKKNAXwidKkenj7j-vovAU-I6Cxcr4uPxtzmT_wHU3ErhgC_Nq');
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
INSERT INTO "identity_credential" VALUES('442bebdfc2da4e93b05e90326dcd80ba','{}','bef247efb4d9417da96f4c37e20d578c','totp',NULL,'AdtIe-XfU4ZZPt5WFKmlWAy0cF4o6MWSMtU1nygHiuiPLu4klB_3pr0XXHK21v5pT7Ca47un',NULL);
INSERT INTO "identity_credential" VALUES('752d5cc17a9ab5eaad8766391c8170816d1c3b4c00bad0403ff18d3a1ccb2032','{}','bef247efb4d9417da96f4c37e20d578c','ec2','ef8341037b0e45fabffd459196cebb7e','AdtIe-Wws9Md--HrLQUY4G84FNsEikwqUlAfiLSuNpDp1JIJegjo89hEiB4lJRzkaLoZZC9S1i0uImYwePomGtTs9JIKS1rDmt5t_QE5yMpNyYekf5MAgdiJfFUml4AfOJcFGrJWAyjNYW1dFpP-B3RG1jry_FA83mM7U88E70JTtvHR','752d5cc17a9ab5eaad8766391c8170816d1c3b4c00bad0403ff18d3a1ccb2032');
CREATE TABLE identity_domain_config (
	id TEXT NOT NULL, 
	domain_id TEXT NOT NULL, 
	groups TEXT NOT NULL, 
	sealed_secrets TEXT, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_domain_config" VALUES('72190f43cc8e4b81af77a8c2bc293ee8','72190f43cc8e4b81af77a8c2bc293ee8','{"ldap":{"page_size":7}}','AdtIe-V_qbnPU-Rv1uAZwHkoPz1qQXe4019IRgwAgZ6W47N3xboZKmltwTe03Q-lRJI');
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
INSERT INTO "identity_endpoint" VALUES('8e5c1116f70840c0a95a9e27fe4e65d4','{}','f6c7351e23e3440ba5a418b283f6638a','public','http://localhost/v3','RegionOne',1);
INSERT INTO "identity_endpoint" VALUES('8add1bca435b449ebabeb740116c5ab5','{}','f6c7351e23e3440ba5a418b283f6638a','internal','http://localhost/v3','RegionOne',1);
INSERT INTO "identity_endpoint" VALUES('9e9481c6444446858d06005046a44f84','{}','f6c7351e23e3440ba5a418b283f6638a','admin','http://localhost/v3','RegionOne',1);
INSERT INTO "identity_endpoint" VALUES('7e752f045df84a06990eabd3c588c2ba','{}','b9807fee749242169e4f4e9416c3bb25','public','http://nova.example/$(project_id)s','RegionOne',1);
CREATE TABLE identity_endpoint_group (
	id TEXT NOT NULL, 
	name TEXT NOT NULL, 
	description TEXT, 
	filters TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_endpoint_group" VALUES('c62efd1e757744609399a1ad3283ef6f','public',NULL,'{"interface":"public"}');
CREATE TABLE identity_fact (
	id TEXT NOT NULL, 
	value TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_fact" VALUES('format','1');
INSERT INTO "identity_fact" VALUES('admin_project','433efab08df2464fbb98d5bfb1af47fc');
INSERT INTO "identity_fact" VALUES('admin_user','68f3b485f96c4231b999690cef2b8fff');
INSERT INTO "identity_fact" VALUES('activity_counted_since','1798136049741910');
CREATE TABLE identity_failure_count (
	id TEXT NOT NULL, 
	user_id TEXT, 
	failures BIGINT NOT NULL, 
	failed_at BIGINT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_failure_count" VALUES('692c999dfd1318e020f93505d55f515c','283958565f3144bc9e519c095a851b06',1,1798136050224430);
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
INSERT INTO "identity_federated_user" VALUES('cac2ec15420d831ed446af654bdc74fb','d46624f97b40ff0d5760141c9471f36995217caf1b0c5c3843a4f48d7e3de3a2','b6a4e6da694c66bcb5b0b8faf29fc50c',1,'uni','openid','kim%40uni','kim@uni',NULL);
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
INSERT INTO "identity_grant" VALUES('119d2da84925310ccf74e29d53997dde','68f3b485f96c4231b999690cef2b8fff',NULL,'system','','e507c875884b4381b0079fd30a591a85',0);
INSERT INTO "identity_grant" VALUES('a0c4d278f16cb8fc22cb4a264dba58b8','68f3b485f96c4231b999690cef2b8fff',NULL,'project','433efab08df2464fbb98d5bfb1af47fc','e507c875884b4381b0079fd30a591a85',0);
INSERT INTO "identity_grant" VALUES('6c7ed49b7f7c01341a04b4d903e2e6c5','bef247efb4d9417da96f4c37e20d578c',NULL,'project','ef8341037b0e45fabffd459196cebb7e','79649608113c4515a6a2c4039c1b930c',0);
INSERT INTO "identity_grant" VALUES('d42b76c08b2f5f78183eb4be44081a5a',NULL,'44f4884d8c3647d5a8e004999fab6b2e','domain','default','3cb76404fdae4f4aa122ec62d19b27a9',0);
INSERT INTO "identity_grant" VALUES('196899fccef88dc3c6e3a4d115125403','6c3e96ee96624cf68dc28b2f4ecb86eb',NULL,'project','dd637b2b29ed41f7aaf8d55eda79ae7b','79649608113c4515a6a2c4039c1b930c',0);
INSERT INTO "identity_grant" VALUES('849f139054ca1956e6a489fedbe4862b','001b1491e94440dda8dbdf287352f06d',NULL,'project','2e4bd0fa8f7e46f5b9415123e10a5fb8','79649608113c4515a6a2c4039c1b930c',0);
INSERT INTO "identity_grant" VALUES('31e8c88af53a6844442d0087f23b5c49','c234e9ef5d934f9d9a24ef1d3c1586aa',NULL,'project','dd637b2b29ed41f7aaf8d55eda79ae7b','79649608113c4515a6a2c4039c1b930c',0);
INSERT INTO "identity_grant" VALUES('343c8a3e76e9495247ef15bedce2189c',NULL,'31e8210f5ac24831a47c00a7a731c67c','project','ef8341037b0e45fabffd459196cebb7e','79649608113c4515a6a2c4039c1b930c',0);
CREATE TABLE identity_group (
	id TEXT NOT NULL, 
	extra TEXT NOT NULL, 
	name TEXT NOT NULL, 
	name_key TEXT NOT NULL, 
	domain_id TEXT NOT NULL, 
	description TEXT, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_group" VALUES('44f4884d8c3647d5a8e004999fab6b2e','{"added":{"$a.b":[1.5,null,9007199254740992]}}','Čaj 🍵','čaj 🍵','default','');
INSERT INTO "identity_group" VALUES('31e8210f5ac24831a47c00a7a731c67c','{}','group-53cb1301db','group-53cb1301db','default','');
CREATE TABLE identity_id_mapping (
	id TEXT NOT NULL, 
	domain_id TEXT NOT NULL, 
	entity_type TEXT NOT NULL, 
	local_id TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_id_mapping" VALUES('fe5f8064c27b97571fa689daaeb0d648a098b6915c52654fd19abe0a2a6ba263','72190f43cc8e4b81af77a8c2bc293ee8','user','uid=zoë');
CREATE TABLE identity_identity_provider (
	id TEXT NOT NULL, 
	domain_id TEXT NOT NULL, 
	enabled BOOLEAN NOT NULL, 
	description TEXT, 
	remote_ids TEXT NOT NULL, 
	authorization_ttl BIGINT, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_identity_provider" VALUES('uni','f8f5e3bf8791434ebf330f9579fe29a1',1,NULL,'["https://uni.example"]',60);
CREATE TABLE identity_implication (
	id TEXT NOT NULL, 
	prior_role_id TEXT NOT NULL, 
	implied_role_id TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_implication" VALUES('e507c875884b4381b0079fd30a591a85795d54f245b94568ac202ad3caa98a1e','e507c875884b4381b0079fd30a591a85','795d54f245b94568ac202ad3caa98a1e');
INSERT INTO "identity_implication" VALUES('795d54f245b94568ac202ad3caa98a1e79649608113c4515a6a2c4039c1b930c','795d54f245b94568ac202ad3caa98a1e','79649608113c4515a6a2c4039c1b930c');
INSERT INTO "identity_implication" VALUES('79649608113c4515a6a2c4039c1b930c3cb76404fdae4f4aa122ec62d19b27a9','79649608113c4515a6a2c4039c1b930c','3cb76404fdae4f4aa122ec62d19b27a9');
CREATE TABLE identity_key (
	id TEXT NOT NULL, 
	purpose TEXT NOT NULL, 
	wrapped TEXT NOT NULL, 
	created_at BIGINT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_key" VALUES('8f106fc0','token','gAAAAABrLWDw9iSQKqVLu4v3kVhH2rhgV-AS0aP5iKxxnjHm0LZTwrS3gAKFCgOIUCDnPSIOcZt2M_NPBjZyI0dL7vPZOM5Gz2sUwcj-VO7nnM6PFUNMwXNDjUaCk1e2Z_loEYSU0LGYFZH-Xiq2VJVGEPoZcvyASClIMh021fyIo6gonYG4P2A=',1798136048277798);
INSERT INTO "identity_key" VALUES('db487be5','credential','gAAAAABrLWDw_HGldVohu-tXl8PNUXs8OP3JQoj2P6Xfpqrqir6jtMfpoJCTi5BlKyVKdPGhe1KL0aAhPVSobvKxjKLgrW0YIoENXXsCNeRifbgCbgUosTcGXUroTAAoDezcoouYdUsjC3xFhV5XjM_E-yp7U_IP5TFMf6DDJe1JpT4OtJ-NT-s=',1798136048278225);
CREATE TABLE identity_keystone_event (
	id TEXT NOT NULL, 
	issued_before BIGINT NOT NULL, 
	discard_at BIGINT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_keystone_event" VALUES('6ad0a4528a6183689b593d6af2961a4c',1798222450,1798222450591999);
CREATE TABLE identity_keystone_keys (
	id TEXT NOT NULL, 
	discard_at BIGINT NOT NULL, 
	sealed_keys TEXT NOT NULL, 
	methods TEXT NOT NULL, 
	algorithms TEXT NOT NULL, 
	event_shapes TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_keystone_keys" VALUES('fernet',1798222450591999,'AdtIe-VuaUVqwAR6ebnt9PCNfVd1s9sXrAHnN40znvKBKfUCrWBBBJ-qaL8nR_gRcf2cF6W5PltIRe_Arwc889WQtNugTyyGy4nrzyyvK6M9YK5FAzxEkTwgNxUixSO3DRaz_9aZdUN9bpWGahvwK_MQNNozd_5cAWIxATSPpYqkYPnkKGUM57NPhltdaZ6-ZkFi_bKmUtdN4DuMBHeLkW7zRbc9Cw','["totp","password","token","oauth1","openid","application_credential"]','[]','[["audit_id"]]');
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
INSERT INTO "identity_limit" VALUES('937ec30658f248418122a3b2a464d157','749fbb5c3d1240ab9edb0a9e138e03fa','ef8341037b0e45fabffd459196cebb7e',NULL,'b9807fee749242169e4f4e9416c3bb25',NULL,'cores',20,NULL);
CREATE TABLE identity_mapping (
	id TEXT NOT NULL, 
	rules TEXT NOT NULL, 
	schema_version TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_mapping" VALUES('uni','[{"local":[{"user":{"name":"{0}"}},{"group":{"id":"31e8210f5ac24831a47c00a7a731c67c"}}],"remote":[{"type":"REMOTE_USER"}]}]','1.0');
CREATE TABLE identity_mark (
	id TEXT NOT NULL, 
	revision BIGINT NOT NULL, 
	discard_at BIGINT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_mark" VALUES('usere1dda1f180f3421a88ffe02c9bb20e55',1798136050463987,1801332850465343);
INSERT INTO "identity_mark" VALUES('project2e4bd0fa8f7e46f5b9415123e10a5fb8',1798136050476995,1801332850477441);
INSERT INTO "identity_mark" VALUES('user onc234e9ef5d934f9d9a24ef1d3c1586aaprojectdd637b2b29ed41f7aaf8d55eda79ae7b',1798136050486270,1801332850487732);
CREATE TABLE identity_membership (
	id TEXT NOT NULL, 
	group_id TEXT NOT NULL, 
	user_id TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_membership" VALUES('44f4884d8c3647d5a8e004999fab6b2ebef247efb4d9417da96f4c37e20d578c','44f4884d8c3647d5a8e004999fab6b2e','bef247efb4d9417da96f4c37e20d578c');
CREATE TABLE identity_nonce (
	id TEXT NOT NULL, 
	discard_at BIGINT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_nonce" VALUES('6611bd2bf681666262e95e6b85555368',1798137250000000);
INSERT INTO "identity_nonce" VALUES('7d975e08a34538eb133f612082594f5e',1798137250000000);
INSERT INTO "identity_nonce" VALUES('cd2a9495cd83dfab2719083afb7491ce',1798137250000000);
INSERT INTO "identity_nonce" VALUES('3b0f3fedd74e92f3a12d273562c0b631',1798137250000000);
CREATE TABLE identity_notification (
	id TEXT NOT NULL, 
	message TEXT NOT NULL, 
	stored_at BIGINT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_notification" VALUES('0000000000000000007','{"event_type":"identity.user.created"}',1798136050600570);
CREATE TABLE identity_notification_lease (
	id TEXT NOT NULL, 
	holder TEXT NOT NULL, 
	ends_at BIGINT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_notification_lease" VALUES('sender','node',1798136050601049);
CREATE TABLE identity_password_history (
	id TEXT NOT NULL, 
	user_id TEXT NOT NULL, 
	hashes TEXT NOT NULL, 
	self_changed_at BIGINT, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_password_history" VALUES('e1dda1f180f3421a88ffe02c9bb20e55','e1dda1f180f3421a88ffe02c9bb20e55','["$argon2id$v=19$m=8,t=1,p=1$tkxfLlVpNZUtHKzvqA1sPw$8U0lQbRfVueDfGaKbbb3wWOsnQJ1Hfdqfh9gVWg8Vcc"]',NULL);
CREATE TABLE identity_policy (
	id TEXT NOT NULL, 
	extra TEXT NOT NULL, 
	type TEXT NOT NULL, 
	blob TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_policy" VALUES('19bdf70e34d24fff9dc8cfb63bf4de8e','{}','text/plain','anything');
CREATE TABLE identity_policy_association (
	id TEXT NOT NULL, 
	policy_id TEXT NOT NULL, 
	endpoint_id TEXT, 
	service_id TEXT, 
	region_id TEXT, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_policy_association" VALUES('0a3a091e1aa77561050f1b2e6c469506','19bdf70e34d24fff9dc8cfb63bf4de8e','7e752f045df84a06990eabd3c588c2ba',NULL,NULL);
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
INSERT INTO "identity_project" VALUES('433efab08df2464fbb98d5bfb1af47fc','{}','admin','admin','default','default',0,'The cloud''s admins hold their role here',1,'[]','{}');
INSERT INTO "identity_project" VALUES('ef8341037b0e45fabffd459196cebb7e','{}','project-30d5d90c55','project-30d5d90c55','default','default',0,'',1,'["b","a"]','{}');
INSERT INTO "identity_project" VALUES('72190f43cc8e4b81af77a8c2bc293ee8','{}','domain-a898ad0346','domain-a898ad0346','',NULL,1,'',1,'[]','{}');
INSERT INTO "identity_project" VALUES('2e4bd0fa8f7e46f5b9415123e10a5fb8','{}','project-b9941a73da','project-b9941a73da','default','default',0,'',1,'[]','{}');
INSERT INTO "identity_project" VALUES('dd637b2b29ed41f7aaf8d55eda79ae7b','{}','project-920b4d40f9','project-920b4d40f9','default','default',0,'',1,'[]','{}');
INSERT INTO "identity_project" VALUES('f8f5e3bf8791434ebf330f9579fe29a1','{}','f8f5e3bf8791434ebf330f9579fe29a1','f8f5e3bf8791434ebf330f9579fe29a1','',NULL,1,'Auto generated federated domain for Identity Provider: uni',1,'[]','{}');
CREATE TABLE identity_project_endpoint (
	id TEXT NOT NULL, 
	project_id TEXT NOT NULL, 
	endpoint_id TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_project_endpoint" VALUES('d1ef62d3ab911446692f24cad84928dc','ef8341037b0e45fabffd459196cebb7e','7e752f045df84a06990eabd3c588c2ba');
CREATE TABLE identity_project_endpoint_group (
	id TEXT NOT NULL, 
	project_id TEXT NOT NULL, 
	endpoint_group_id TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_project_endpoint_group" VALUES('fc5d11c7da454584f96fbfa565a01626','ef8341037b0e45fabffd459196cebb7e','c62efd1e757744609399a1ad3283ef6f');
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
INSERT INTO "identity_registered_limit" VALUES('749fbb5c3d1240ab9edb0a9e138e03fa','b9807fee749242169e4f4e9416c3bb25',NULL,'cores',10,NULL);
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
INSERT INTO "identity_request_token" VALUES('130ef6d16bba4dd8bfeb0eff41f15ab5',1798164850213717,'969aeb11fe6247e0a58f2f2063aaacd2','ef8341037b0e45fabffd459196cebb7e','AdtIe-VjH6WhBEkFbFPU6uEio6b15V64iIIoUQgazM3a6I_hYvJmBWjxrhbqEwXNQ9dlIug6',1798164850213717,'bef247efb4d9417da96f4c37e20d578c','["79649608113c4515a6a2c4039c1b930c"]','AdtIe-XXCksHnHbpLIs7sFSEj7zIEIoapf2j9RMb');
CREATE TABLE identity_revision (
	id INTEGER NOT NULL, 
	value BIGINT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_revision" VALUES(1,1798136050960534);
CREATE TABLE identity_revocation (
	id TEXT NOT NULL, 
	revoked_at BIGINT NOT NULL, 
	expires_at BIGINT NOT NULL, 
	discard_at BIGINT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_revocation" VALUES('aVTkOBYmN8_jyt4t5lv2EA',1798136050455521,1798139650414681,1798744450414681);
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
INSERT INTO "identity_role" VALUES('e507c875884b4381b0079fd30a591a85','{}','admin','admin','',NULL,'{"immutable":true}');
INSERT INTO "identity_role" VALUES('795d54f245b94568ac202ad3caa98a1e','{}','manager','manager','',NULL,'{"immutable":true}');
INSERT INTO "identity_role" VALUES('79649608113c4515a6a2c4039c1b930c','{}','member','member','',NULL,'{"immutable":true}');
INSERT INTO "identity_role" VALUES('3cb76404fdae4f4aa122ec62d19b27a9','{}','reader','reader','',NULL,'{"immutable":true}');
INSERT INTO "identity_role" VALUES('f416c03a99024b9dbb8a8ce4507054eb','{}','service','service','',NULL,'{"immutable":true}');
CREATE TABLE identity_saml_arrival (
	id TEXT NOT NULL, 
	sealed_assertion TEXT NOT NULL, 
	discard_at BIGINT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_saml_arrival" VALUES('saml','AdtIe-U7FIuALEVY1fVBUUK2GZKK5lFD',4611686018427387904);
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
INSERT INTO "identity_seen_account" VALUES('fe5f8064c27b97571fa689daaeb0d648a098b6915c52654fd19abe0a2a6ba263','fe5f8064c27b97571fa689daaeb0d648a098b6915c52654fd19abe0a2a6ba263',1,'entry','stamp',NULL,NULL,1798136050155847,1798136050155704,0,1798136050155911);
CREATE TABLE identity_service (
	id TEXT NOT NULL, 
	extra TEXT NOT NULL, 
	type TEXT NOT NULL, 
	name TEXT, 
	description TEXT, 
	enabled BOOLEAN NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_service" VALUES('f6c7351e23e3440ba5a418b283f6638a','{}','identity','keystone','Identity service',1);
INSERT INTO "identity_service" VALUES('b9807fee749242169e4f4e9416c3bb25','{}','compute','nova',NULL,1);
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
MIIEIjCCAoqgAwIBAgIUePbb/fwEf+H/8wOoDLZ9GECLAWgwDQYJKoZIhvcNAQEL
BQAwFjEUMBIGA1UEAwwLSWRlbnRpdHkgQ0EwIBcNMjYxMjIzMTgxNDEwWhgPMjA1
NjEyMTUxODE0MTBaMBYxFDASBgNVBAMMC0lkZW50aXR5IENBMIIBojANBgkqhkiG
9w0BAQEFAAOCAY8AMIIBigKCAYEArtxUt6TGE50DZQS61+yB7b8Qd8/67VjIVZnL
IvB/cWynZsBB7Ri+4Ng4FEPn7gYIaAm+sHlmsZjppG+kvvczblUf53DJpKyyYyxm
QUcXIgXr8mCvCfAzlieThyuiOP+ae6+RU162xysRPZGjXAJ6Pk8+J5UU85TWIb5w
QD6hDs8L+RaCY57aIlhCe00MfCPJjKDhskD1+Uz44LxZxFWUPTq20phBJs90OzAL
XPpNVHt08HrfDwuV+l19gkU4WNEN12He5dQI2rYdK32csetZEM1k8mllHZIrY+Ut
054yTKOodbv2KIb6A0vxjAkFLQ2eUk6DMsCL8VyRJ8wEZqQJ+Ssxz3Sk3ajTrJmf
N7+kulhcfHHVyggxbYLmwYORCqUxBCbXE+k2PgwOZY+GDTVr4AJgSUxsLUANGIzh
s8m0s14GDeojdgDCLnLNkUnYk/Lp/gm8kSLChyaVNqt6Zz1z5VpDGafYEk+nYHVA
/la+CYdStaIFiiCWCblEHXnZ97iHAgMBAAGjZjBkMBIGA1UdEwEB/wQIMAYBAf8C
AQAwDgYDVR0PAQH/BAQDAgEGMB0GA1UdDgQWBBRXcOWOQCaO+Duir2eFzFl//Gd3
RzAfBgNVHSMEGDAWgBRXcOWOQCaO+Duir2eFzFl//Gd3RzANBgkqhkiG9w0BAQsF
AAOCAYEAiT+OpK32PaqC1wA7Rv34TzlEi+23cJHd7oFAaqWtiDoGYMcAceDzZeP0
MIcVhGjwlL0CKIXM/J9jGne0Us+L9ZFBqlAsSd2DmuYnxkZKvHB6SlLFn4KpXPfJ
PF9SGq4OVE0/M5akzsuBnGflYQaugtSIjeJn+lDTvK+N57xqhtRy1kru1upebvNx
3dJBNSugeCojbJCWW5o/U/XT2snbOHetGQMt+T+6LuAJmDeNG0z9egLhvCoJvXh+
JaGwxKu2HWSMXPEBSSf1jYEd5aYt/uocQYpHJJvN13o9NkrssQy8No9VYvWVx9y5
fi8s4gPNG7gJhGIxSzxwhFYHOfELYLOoVbNNBWBbzJQmzvqspdqPljeRYnYPU5Es
qO+FprD4cupo1cd1D3+tEcGBXxfch86n8hxwmEcG9XLjJ5rIUDQ6PcLe6XSB5DZL
LxX+HnOgjf/ykHDfQwy5Wwzkq/oEdRBNeX5/Yl0wnHraOEFLoJMMf8XK6BSVkMZQ
+HYuuH/m
-----END CERTIFICATE-----
','-----BEGIN CERTIFICATE-----
MIIEITCCAomgAwIBAgIUf1VK9lnlQ0xB97wIOH1gOf1716gwDQYJKoZIhvcNAQEL
BQAwFjEUMBIGA1UEAwwLSWRlbnRpdHkgQ0EwIBcNMjYxMjIzMTgxNDEwWhgPMjA1
NjEyMTUxODE0MTBaMBsxGTAXBgNVBAMMEElkZW50aXR5IHNpZ25pbmcwggGiMA0G
CSqGSIb3DQEBAQUAA4IBjwAwggGKAoIBgQCdIA7abA6/joT2Icvf0L7Qe+TETaIM
AtsJMff/Yc5nzPNIc0EjuY7DZ6/9AYb7HGr0wG182ENaUWKSlCl2teOYS7qgl0rT
1AP3rIYetWeuf19sRg6NWWlAtl3dj7Y00TZfZQuEpittFqEFKqjI0LgeqWG+/nW2
GEsZWBCi0TB5Es76sx/s5Slm6XC2zSp3QfZMt1Xrv4fhhZ1Jd2Vs0FYzQ8PHmLea
LeMAKYaeEi+GEb6z1A79OTmJjlU7B1E6UwqE1dR06c1UvaIZDL+4RGueNL7dC/Kf
ABZwLUKnsFTMREZeA3uCUfrFNLajeXZTbeZ9q1zhYCyQt8R4utHgIR0EfueNR5tB
XUnwZzdIomI2xF4lR+IMObnX0tJFKc6KQNOPzsv/8At8/ZP1EAKOAHov9CwMyB7Z
b0g2kLc/iqL8mB+PtdV+A5cpc1EWYRhhOJAO0x6nJeJYjWtXC7n2AWNiMhc6GdPw
NNyN8jJ0i5RyZXp2bIwrtg+5qWqSgM4KwjMCAwEAAaNgMF4wDAYDVR0TAQH/BAIw
ADAOBgNVHQ8BAf8EBAMCB4AwHQYDVR0OBBYEFLWVZE5UDtlQHzlfHouM6TBcsBlw
MB8GA1UdIwQYMBaAFFdw5Y5AJo74O6KvZ4XMWX/8Z3dHMA0GCSqGSIb3DQEBCwUA
A4IBgQATruOw/LvN3lw9rQcmzgGphp5xyHHsBOq22GGbVfj5t/yNupW2ZJkxHejC
Bk7V/SsmH3qvaHeK9SYJxKRnqF2jeELt3TSy1ac6+B1KHxgWD+QiPkZwLjm4kCPM
DE+pa+XkdxHfwBDMJDyWK1M371S8O3Xn3wMDcbCGgq30KY1n2sjHGxQT1K+Yq+Yt
S6ILGITEbDV+CriN6OQNFSg1sHCLoPlYVqXyZjHGjVfSddnnqz0h6lLkx5Rbk5da
7nXVB891nab0SI2Kw+AnILN6XXUaxP9hPWEDAJfl/iFSX7j3jPxfLnb0My83rQ9z
qixFT+xo43/6JDiTNZEZvfx3noCaS6BBVwWzf4BmUp7I+8Zv4zlcSXZYVlElCWMk
J27ZQLSLL0gWrCvVJLlijCMbzju9KNrNSC2LcuVUojARQTHrS1QHneyQs508Sxm8
V9arA3emiv9daLIOCoNQGvhRcHsIZ0qJKeUuRxIIbyIadgdWIfgoSdWz4D/HTCym
RsXJbew=
-----END CERTIFICATE-----
','AdtIe-VfRO4S03w0v1wf2QsFhEbFxbkKfcB04gh4eIBeUQGNlrU6qseFGqx-x-0SlK4wDLiPD-3C99xrsff4-x-mQLIob4aUG7uQzSpvXhqL-wlKjBTvfeNtZ8hitfYFYD6cKLLI8dE0Dof_Oj6yc99NmGphH9gipvjes6-YwO8g45Aqn2-A58wCdj1vhR3xKlxWNEWOOk9UahgF9vcVPFaUBf8vIinkOKWgQeIzHapub2yAMk3REtZTzgfhUp2rY1hO79WmmDpzzv1R6A8L4pVvR20s8R4o0k0ksoWbFBs3GfmFGANcKQb_GfYb4aXdEKxmYd785FxlNL4V39wbPNLqSN2nz_mpdr3eO3Z9DNxaMufyawI14UJC6tJEtEfmRUcwyHsLUyD469kURG4RAODx7qrbLl2DZDGlaip6GGL2NMgILnL5mlBlq_tEm1Cdx2JZ-6VrHPo0eAR7DtnqkemF-5JIlhxxRCTOvWaIjvliVBLVZXo7FGtVsi7rqSaYy4UTeVxa_fc5mpnuVPycSYqkzcxlmlie0o3gJBjT1mktPgt1mQ03ZUwn40bC_vfgKPkH2rmQAE4EB6lLIganTNtPKMOz-XjFl2vi4ckXgbKeDLKJ-1RFbgrjPklp3CmoI_tWvkW9v4MUfhe8c-M6dVGybtBJ5ASPo5ObCVkY4iWHtOycKomV9Z7LNo39bnwkbXp9z1REkYJ2fTv_bqMOVWLY5H-hNQtTYJjepLJhiB7gDPxyg5wHkPQ1pfqsFU1mw3m0b_556gcx-PpQ7kAkF-16fZdGHnSbM3P_xtOygH7R-AWJ23hm10iKdEmrKmSZbTRqkux9g78pXu-109wdXoFp5XpC8YIlLBIsrXSbuJi2fpVZx8ycW4J1dxVzsVT3RGZaOZt7TwOeK7ZEItD6_Af5qcuy8TDh_F098S28YRCj86U_UCFqGrI91m977-dki2qCrsK04cVZ2trWBtzmWlf6dIsjnfC5lMwkV-TDHfC0cBmttqnPCFNEMU-_QZFZz8kL2pKpVKUdGAlL-3749qNio84V_KTfCSd18n7MttLSSEl6ZbIQyK5lk3blUa_-_C3BtZsl-fKrVM6wm4ENY29Mp5NuBqkKGRIysnIrQMemkb0j1IrqSXmDkBXrSRF51UZUOz6_iUJKjpASPrlaFBg_Zl2qjCJGs77tfInhUx_yb0P6zeVnKC56HSG0QLO3pdf2Hql9uE9PXHbM12mRB99JPsx8MPX0fbjJWkf5v7oYlt7LpvrlwnGocPviEE8Y3-wRNwYfJIYBuwNSVqbJmag0ETlPWsyhqJzNdCkIe5LOVDSwLoXi-88m80A0gTPX_i8vjUIbJuRhDdT9VEHF9fFht8W14W8r2FwSi0L6fia9t_B7ExGkT3PRGnPtpB6i4zWjcZixRbqoc8ElOe9sj9Au_B4TpPvvHxraSPLjWwn0tLzv6drzygRpQrPgINhCdyrPVecoFNiGquaj8XQ3pVTy1td-o1UMxXKR4yMHQf4XZCw4sZmOi8FgOB31JM4QVZJ9kn75MbfvzYmWyJXt-acqS-nCtQXNnL2tJ1Pv9CENymoNtnffw4fPHgRyUN5g14_nQDjlW2rjlKsOU99j5zuX2aRDkwJCfdp3uzW9XyBCXqFrwbR1IRZoVAWwSnvxNebUnAwsxCvdcNb_ehHovulELpOsLmiLZRlwnc2V4QhH6a8cn69Q6j6LC9TX9xCBxY3ktg_qDzktIBoYOEK6_xNFUTLOkVz5woNsRgdYsso91oT_enuPCre3e1PVCPVCZajznlCwA6PQ4BLloCjH5APkIUtAYxP6HHwF7YP-sxjQwhztIAF5zSv8Bgeoir6W9Yprfxysiiqp-LJqIA2zMvKhYGTUEE_xpsSSvENM8xiNZ5ky3EqzY5XGEyS0lA8EyBsW4pSwGgvf9zGj2HNvtWNRXlKV_hO9481ZYFbMjegu9VtX_mek7bmUuAAzh6eFPCv_piDCQUVWlu0Rfrm-ULRxtlQsgegXv92maQbdq53IY7YINEDUOoCi_skXBv1oHlskEIrqwf9qYBWIF1BdmZwnMS7dtihr1AjP8WdrJlSREaLRSUJLdReKoXIXoALKV3uSn6k5hcWrXckWY2T2JNkKX88ptTGLOdEMp2ddomlf1vfdKYgskmX8rKe3FYtJpKr0k4a2QTnTIT8Vl6xgNv0hIWaawgdL1th5ARVdd7VLAIAoPDFzEsRlkWM83ZD2B73VgUQJ5V5kGgZYvnjtO8Mmt-dziyN3wo5FLpnatigQQ307W0X1Nhn9nUZeSYz4WN6fi8UXOAy443vADTaAWAKtKmlAIAFOBB1XNFna55p7B3DpMoAShdZ0seMQaxC5X0SX56phXSJ1OnzhV2uQNOqzXT5jGa33yKsKoDSVvrmBf9tnjVo-ik4NfPLj-IoYa75aeelvhJHghDTHaKDkYQmzmvszDxCk3NTgz8NxSIzzJKMZE-NxCvHBb6q7fy-0otbGhupOKy0RbttR2yjGWombrLmsDWauA_ZKNA35nm7bdVuIInd3URoP_4BKi2j7t1R1ZGKcUIgPnH9em4hLqGD2R1pht5qAqZVYt9_J-Zp8l2kPTEkhlprbRM5UC37IuG3k_cpTv23jF6kgKtH2eqvs3ZVsnirlBLwJtLBD7jSMdt_2-GwhGylb-pd80mnYs4jdegsNYMNQIldpMKTxJujhBOke-jDcFEwisRa0aT06QoyLqNPejeSE6FdZot7Dc6XSJHJrdQdsCR6-98yNXr12r_LHRDju8GumzqvPc-z31DqkgBcVbnhs-JnGSpOIdRwByqxRFUdtIxXAha9rKln9ynZKnQuDu2KOeHypvl_1yAfHWfusYiFcbx9tuaOwVC29j5_7gNdOCCoZURJ7g9y_TAqf5RTbRlGmg2uzWR0K3mlB6NjuNo1XZroVkmhxGycLMCwAFLvDuvAWu5Ye94kKomK6a9VS2B_MsmoFikyQ3uNKexZLIfBgMEP0eTtHnLuWckokwyadmeCh9dlbYImzZNHJOtJW2f2s0cxd2pSPUw8ZTFWYLac-B_6dJ8qbWWMSlfPkLBTczsYL6Uiw3lJ6J4xiREPQFYJDdUs0tLcBQBqmXuf2Ph7sD3R_0w4e_7KrgYAWD8GL17ZsCMutJv15G27PTLkrvL-C-PvXlleMepqH3pQmU2B6dTCn4TBF5XFEcHD9b_9eZeCb-_JQd5xn0LgzNKbteMxjoo7obuuOP0nYLxUUyiIJfcWf4jCaBqlIKDyNr9xppVeOt7P1LmncJpThE0elghn6Cuo8LyN6t2Of0-yFaFZNMUUlVWyPZOqu0PmHzIwxDA');
CREATE TABLE identity_spent_secret (
	id TEXT NOT NULL, 
	discard_at BIGINT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_spent_secret" VALUES('8850bcd5bc83c59f5c17f7a8945b2fc7',1798136410313642);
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
INSERT INTO "identity_trust" VALUES('3be92ddb9a164e2580b60d4e4b616ba2','{}',NULL,'ef8341037b0e45fabffd459196cebb7e','["79649608113c4515a6a2c4039c1b930c"]','bef247efb4d9417da96f4c37e20d578c','ef3b5f92bd714e05afe1c57503d2c674',0,NULL,0,NULL,NULL);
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
INSERT INTO "identity_user" VALUES('68f3b485f96c4231b999690cef2b8fff','{}','admin','admin','default',NULL,NULL,1,'{}','$argon2id$v=19$m=8,t=1,p=1$9vAjH8EbpGzfgv1CKMcs7A$02QKA0h3J7co/kMXw7vmSUbURRQkAoIEdHWkpqCyPqk',NULL);
INSERT INTO "identity_user" VALUES('bef247efb4d9417da96f4c37e20d578c','{}','user-c56d2ac95b','user-c56d2ac95b','default',NULL,NULL,1,'{}','$argon2id$v=19$m=8,t=1,p=1$lWPxmdgyQyT78g6mheh2Qg$/e9VBtEWmlAB//7rHwy2ytZ8oU672dxMXiU35RM2MIE',NULL);
INSERT INTO "identity_user" VALUES('283958565f3144bc9e519c095a851b06','{}','user-2fbab74c82','user-2fbab74c82','default',NULL,NULL,1,'{}','$argon2id$v=19$m=8,t=1,p=1$+EN9Okd8COjZgirLMTcTCw$HRieP/9mXe4OqxudLHpRt36sOWxkinMSx5dvi/nGVDs',NULL);
INSERT INTO "identity_user" VALUES('e1dda1f180f3421a88ffe02c9bb20e55','{}','user-de6f8dfcd9','user-de6f8dfcd9','default',NULL,NULL,1,'{}','$argon2id$v=19$m=8,t=1,p=1$lzswsurXKJOjG2ooDARosw$IHlsHgJT9TYoeGjolBafMr+NNt42h7DZDGlvdU3P3do',NULL);
INSERT INTO "identity_user" VALUES('ef3b5f92bd714e05afe1c57503d2c674','{}','user-2d88081d5d','user-2d88081d5d','default',NULL,NULL,1,'{}','$argon2id$v=19$m=8,t=1,p=1$BuvrDjlooTWgM39oOD/ytA$aQPbkxCl1BWdEkBDR9ZfXn9/4oJr/f90HuTlIYdij8Q',NULL);
INSERT INTO "identity_user" VALUES('6c3e96ee96624cf68dc28b2f4ecb86eb','{}','user-c420887f47','user-c420887f47','default',NULL,NULL,1,'{}','$argon2id$v=19$m=8,t=1,p=1$OZlfp1/qo/falzPhqiNpiw$n2fZEY9Gh8zfRUJ8M0Slbd3QsEVXXgLdNA+rTToarXY',NULL);
INSERT INTO "identity_user" VALUES('001b1491e94440dda8dbdf287352f06d','{}','user-da237bc776','user-da237bc776','default',NULL,NULL,1,'{}','$argon2id$v=19$m=8,t=1,p=1$luuwlxA15FNqHZ+8Vdzpcg$HdNl4upIYhRI0QPf9x0YaR+LMgK8Q790qCPepkHernI',NULL);
INSERT INTO "identity_user" VALUES('c234e9ef5d934f9d9a24ef1d3c1586aa','{}','user-0585064281','user-0585064281','default',NULL,NULL,1,'{}','$argon2id$v=19$m=8,t=1,p=1$akiQsAgpVutOgVS7R6bBUQ$m5gnfrycHd/xV00Bs5BLnX10jNzjfXJblcppCP6NhGY',NULL);
INSERT INTO "identity_user" VALUES('d46624f97b40ff0d5760141c9471f36995217caf1b0c5c3843a4f48d7e3de3a2','{}','kim@uni','kim@uni','f8f5e3bf8791434ebf330f9579fe29a1',NULL,NULL,1,'{}',NULL,NULL);
INSERT INTO "identity_user" VALUES('5d23606547ab48da831e39b0b111e260','{}','user-5740497c97','user-5740497c97','default',NULL,NULL,1,'{}','$argon2id$v=19$m=8,t=1,p=1$oNgUMNCb0R0MXOXgeiQa3g$LRw0ym2D0StDW0169kAyiUgxKMbI8EfBwbG0eNQIQxs',NULL);
CREATE INDEX ix_password_history_user_id ON identity_password_history (user_id, id);
CREATE INDEX ix_failure_count_user_id ON identity_failure_count (user_id, id);
CREATE INDEX ix_activity_user_id ON identity_activity (user_id, id);
CREATE INDEX ix_spent_secret_discard_at ON identity_spent_secret (discard_at, id);
CREATE INDEX ix_project_domain_id ON identity_project (domain_id, id);
CREATE INDEX ix_project_parent_id ON identity_project (parent_id, id);
CREATE UNIQUE INDEX uq_project_name_key_domain_id ON identity_project (name_key, domain_id);
CREATE INDEX ix_project_is_domain ON identity_project (is_domain, id);
CREATE INDEX ix_role_domain_id ON identity_role (domain_id, id);
CREATE UNIQUE INDEX uq_role_name_key_domain_id ON identity_role (name_key, domain_id);
CREATE INDEX ix_implication_implied_role_id ON identity_implication (implied_role_id, id);
CREATE INDEX ix_implication_prior_role_id ON identity_implication (prior_role_id, id);
CREATE INDEX ix_grant_group_id_scope_id ON identity_grant (group_id, scope_id, id);
CREATE INDEX ix_grant_role_id ON identity_grant (role_id, id);
CREATE INDEX ix_grant_user_id_scope_id ON identity_grant (user_id, scope_id, id);
CREATE INDEX ix_grant_user_id ON identity_grant (user_id, id);
CREATE INDEX ix_grant_group_id ON identity_grant (group_id, id);
CREATE INDEX ix_grant_scope_id ON identity_grant (scope_id, id);
CREATE INDEX ix_mark_discard_at ON identity_mark (discard_at, id);
CREATE INDEX ix_revocation_discard_at ON identity_revocation (discard_at, id);
CREATE UNIQUE INDEX uq_user_name_key_domain_id ON identity_user (name_key, domain_id);
CREATE INDEX ix_user_default_project_id ON identity_user (default_project_id, id);
CREATE INDEX ix_user_domain_id ON identity_user (domain_id, id);
CREATE INDEX ix_group_domain_id ON identity_group (domain_id, id);
CREATE UNIQUE INDEX uq_group_name_key_domain_id ON identity_group (name_key, domain_id);
CREATE INDEX ix_membership_group_id ON identity_membership (group_id, id);
CREATE INDEX ix_membership_user_id ON identity_membership (user_id, id);
CREATE INDEX ix_asserted_membership_user_id ON identity_asserted_membership (user_id, id);
CREATE INDEX ix_asserted_membership_group_id ON identity_asserted_membership (group_id, id);
CREATE INDEX ix_asserted_membership_sponsor_id ON identity_asserted_membership (sponsor_id, id);
CREATE INDEX ix_credential_type ON identity_credential (type, id);
CREATE INDEX ix_credential_project_id ON identity_credential (project_id, id);
CREATE INDEX ix_credential_access_hash ON identity_credential (access_hash, id);
CREATE INDEX ix_credential_user_id ON identity_credential (user_id, id);
CREATE INDEX ix_region_parent_region_id ON identity_region (parent_region_id, id);
CREATE INDEX ix_service_type ON identity_service (type, id);
CREATE INDEX ix_service_name ON identity_service (name, id);
CREATE INDEX ix_endpoint_service_id ON identity_endpoint (service_id, id);
CREATE INDEX ix_endpoint_region_id ON identity_endpoint (region_id, id);
CREATE INDEX ix_policy_type ON identity_policy (type, id);
CREATE INDEX ix_trust_trustor_user_id ON identity_trust (trustor_user_id, id);
CREATE INDEX ix_trust_project_id ON identity_trust (project_id, id);
CREATE INDEX ix_trust_trustee_user_id ON identity_trust (trustee_user_id, id);
CREATE INDEX ix_trust_discard_at ON identity_trust (discard_at, id);
CREATE INDEX ix_trust_redelegated_trust_id ON identity_trust (redelegated_trust_id, id);
CREATE INDEX ix_application_credential_project_id ON identity_application_credential (project_id, id);
CREATE INDEX ix_application_credential_user_id ON identity_application_credential (user_id, id);
CREATE UNIQUE INDEX uq_application_credential_name_key_user_id ON identity_application_credential (name_key, user_id);
CREATE INDEX ix_access_rule_user_id ON identity_access_rule (user_id, id);
CREATE INDEX ix_domain_config_domain_id ON identity_domain_config (domain_id, id);
CREATE INDEX ix_id_mapping_domain_id ON identity_id_mapping (domain_id, id);
CREATE INDEX ix_seen_account_user_id ON identity_seen_account (user_id, id);
CREATE INDEX ix_project_endpoint_project_id ON identity_project_endpoint (project_id, id);
CREATE INDEX ix_project_endpoint_endpoint_id ON identity_project_endpoint (endpoint_id, id);
CREATE INDEX ix_endpoint_group_name ON identity_endpoint_group (name, id);
CREATE INDEX ix_project_endpoint_group_endpoint_group_id ON identity_project_endpoint_group (endpoint_group_id, id);
CREATE INDEX ix_project_endpoint_group_project_id ON identity_project_endpoint_group (project_id, id);
CREATE INDEX ix_policy_association_service_id ON identity_policy_association (service_id, id);
CREATE INDEX ix_policy_association_endpoint_id ON identity_policy_association (endpoint_id, id);
CREATE INDEX ix_policy_association_policy_id ON identity_policy_association (policy_id, id);
CREATE INDEX ix_policy_association_region_id ON identity_policy_association (region_id, id);
CREATE INDEX ix_registered_limit_service_id ON identity_registered_limit (service_id, id);
CREATE INDEX ix_registered_limit_resource_name ON identity_registered_limit (resource_name, id);
CREATE INDEX ix_registered_limit_region_id ON identity_registered_limit (region_id, id);
CREATE INDEX ix_limit_project_id ON identity_limit (project_id, id);
CREATE INDEX ix_limit_domain_id ON identity_limit (domain_id, id);
CREATE INDEX ix_limit_registered_limit_id ON identity_limit (registered_limit_id, id);
CREATE INDEX ix_identity_provider_domain_id ON identity_identity_provider (domain_id, id);
CREATE INDEX ix_protocol_mapping_id ON identity_protocol (mapping_id, id);
CREATE INDEX ix_protocol_idp_id ON identity_protocol (idp_id, id);
CREATE INDEX ix_federated_user_unique_id ON identity_federated_user (unique_id, id);
CREATE INDEX ix_federated_user_idp_id ON identity_federated_user (idp_id, id);
CREATE INDEX ix_federated_user_user_id ON identity_federated_user (user_id, id);
CREATE INDEX ix_saml_arrival_discard_at ON identity_saml_arrival (discard_at, id);
CREATE INDEX ix_keystone_event_discard_at ON identity_keystone_event (discard_at, id);
CREATE INDEX ix_keystone_keys_discard_at ON identity_keystone_keys (discard_at, id);
CREATE INDEX ix_request_token_discard_at ON identity_request_token (discard_at, id);
CREATE INDEX ix_request_token_consumer_id ON identity_request_token (consumer_id, id);
CREATE INDEX ix_request_token_authorizing_user_id ON identity_request_token (authorizing_user_id, id);
CREATE INDEX ix_request_token_project_id ON identity_request_token (project_id, id);
CREATE INDEX ix_access_token_discard_at ON identity_access_token (discard_at, id);
CREATE INDEX ix_access_token_project_id ON identity_access_token (project_id, id);
CREATE INDEX ix_access_token_authorizing_user_id ON identity_access_token (authorizing_user_id, id);
CREATE INDEX ix_access_token_consumer_id ON identity_access_token (consumer_id, id);
CREATE INDEX ix_nonce_discard_at ON identity_nonce (discard_at, id);
CREATE INDEX ix_change_discard_at ON identity_change (discard_at, id);
COMMIT;
