BEGIN TRANSACTION;
CREATE TABLE identity_access_rule (
	id TEXT NOT NULL, 
	user_id TEXT NOT NULL, 
	service TEXT NOT NULL, 
	method TEXT NOT NULL, 
	path TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_access_rule" VALUES('dc58c52bdbea4aefbcf79782e36cc910','70aa042ab50444fb87aad2d66e3ddf7d','compute','GET','/');
CREATE TABLE identity_access_token (
	id TEXT NOT NULL, 
	expires_at BIGINT, 
	consumer_id TEXT NOT NULL, 
	project_id TEXT NOT NULL, 
	authorizing_user_id TEXT NOT NULL, 
	role_ids TEXT NOT NULL, 
	sealed_secret TEXT NOT NULL, 
	discard_at BIGINT, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_access_token" VALUES('187d870ad4184cc4a83eae020b775a0a',1797954045969775,'ab7dbabe89b4426d99cb82a6f429da1c','33b8df1fb35e4632bea47c6e6e4b1249','70aa042ab50444fb87aad2d66e3ddf7d','["5e82d28644d0491287fcc32d0ee9c1c5"]','AdEV5GHLyu1SRbUZyBGPNk8qczOF5Pn56T62DjkB2sPxBSpdNKWFOx1iUVCi4rXOsIhMG06s',1798558845969775);
CREATE TABLE identity_activity (
	id TEXT NOT NULL, 
	user_id TEXT NOT NULL, 
	active_at BIGINT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_activity" VALUES('461eed7e8c574935b686cf4ab5b4c233','461eed7e8c574935b686cf4ab5b4c233',1797867645185605);
INSERT INTO "identity_activity" VALUES('70aa042ab50444fb87aad2d66e3ddf7d','70aa042ab50444fb87aad2d66e3ddf7d',1797867645223832);
INSERT INTO "identity_activity" VALUES('0d14c874792044589a29a4e6afc3eeba','0d14c874792044589a29a4e6afc3eeba',1797867645831129);
INSERT INTO "identity_activity" VALUES('a429158e2d94416caa54f13c077f0545','a429158e2d94416caa54f13c077f0545',1797867645838730);
INSERT INTO "identity_activity" VALUES('70fc2b8d52ce49af93e1eb5ec9d478b5','70fc2b8d52ce49af93e1eb5ec9d478b5',1797867645899248);
INSERT INTO "identity_activity" VALUES('98387a244d164559a9824201500e39ac','98387a244d164559a9824201500e39ac',1797867646078267);
INSERT INTO "identity_activity" VALUES('3377ffdf8145409195fc228a46141b50','3377ffdf8145409195fc228a46141b50',1797867646114621);
INSERT INTO "identity_activity" VALUES('417fdaf2b16a4d99aa134a2f622b5ce3','417fdaf2b16a4d99aa134a2f622b5ce3',1797867646145737);
CREATE TABLE identity_application_credential (
	id TEXT NOT NULL, 
	expires_at BIGINT, 
	name TEXT NOT NULL, 
	name_key TEXT NOT NULL, 
	user_id TEXT NOT NULL, 
	project_id TEXT, 
	description TEXT, 
	role_ids TEXT NOT NULL, 
	access_rule_ids TEXT NOT NULL, 
	unrestricted BOOLEAN NOT NULL, 
	secret_hash TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_application_credential" VALUES('254806be71fb4194a4842328a2cda56c',NULL,'app-d347e5c8b7','app-d347e5c8b7','70aa042ab50444fb87aad2d66e3ddf7d','33b8df1fb35e4632bea47c6e6e4b1249',NULL,'["201738e9f4274dd3b766a9ca2633efad","5e82d28644d0491287fcc32d0ee9c1c5"]','["dc58c52bdbea4aefbcf79782e36cc910"]',0,'$argon2id$v=19$m=8,t=1,p=1$W3OAzkpMhtIrDVjkIxZfrg$mYlrXSmeRTSjkSKQZBPxyykYlj3HcE1TjxMjqUpYrfs');
CREATE TABLE identity_change (
	id TEXT NOT NULL, 
	previous BIGINT NOT NULL, 
	tags TEXT NOT NULL, 
	discard_at BIGINT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_change" VALUES('0001797867646973140',1797867646225656,'["signer","signer.id=revocation-list"]',1797871246974093);
CREATE TABLE identity_consumer (
	id TEXT NOT NULL, 
	extra TEXT NOT NULL, 
	description TEXT, 
	sealed_secret TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_consumer" VALUES('ab7dbabe89b4426d99cb82a6f429da1c','{}',NULL,'AdEV5GGhXQo5uc4v7IPxY0Zhn134LoHY1_v0mYH8FzwFKwak_czHeyOKA0z2jqfgPu6iMUMi');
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
INSERT INTO "identity_credential" VALUES('ff261f52b3e340f5b6f70d3eecea853d','{}','70aa042ab50444fb87aad2d66e3ddf7d','totp',NULL,'AdEV5GHItuhFMU_EanmPSulh8NsxnKvHg9ibisXlUMcxkSsxOMzHQvbMVV4gpeBrQJSNQb0x',NULL);
INSERT INTO "identity_credential" VALUES('d8312257de6c6841ea83b48b71dbc30760d8124caea826d07b8fb0aec0dcc891','{}','70aa042ab50444fb87aad2d66e3ddf7d','ec2','33b8df1fb35e4632bea47c6e6e4b1249','AdEV5GElEUxEbhRBWMya-FBV2RTSHy5YJgL1TG6Oo2tfx7CMl0tsWBCue0_CLXkQYWp109zJvvRscFTKn4UfRfnfgm-7BRj-OPBvJPHYHGL5WsWayjxTyLTzdIG9AAV7_J0hdgJGZTnP7LlAkqh4qidyJo-W_OyyNkTqdJ7mmLGqgHBk','d8312257de6c6841ea83b48b71dbc30760d8124caea826d07b8fb0aec0dcc891');
CREATE TABLE identity_domain_config (
	id TEXT NOT NULL, 
	domain_id TEXT NOT NULL, 
	groups TEXT NOT NULL, 
	sealed_secrets TEXT, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_domain_config" VALUES('d9a0a0dcc20446fb859b188a0fb590ce','d9a0a0dcc20446fb859b188a0fb590ce','{"ldap":{"page_size":7}}','AdEV5GFuyj-ZcTBmHKEsShLrQCwAm4nX6-DNZ0PmH8bGaubcROpF3eYR4s5ukGo5Y_4');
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
INSERT INTO "identity_endpoint" VALUES('c4a448e10ad448b79a81ce41e856fed6','{}','016e09f1a92f4c5ba5bda8c700a882ad','public','http://localhost/v3','RegionOne',1);
INSERT INTO "identity_endpoint" VALUES('e9d40a7a18654c4883c9657ae83e5083','{}','016e09f1a92f4c5ba5bda8c700a882ad','internal','http://localhost/v3','RegionOne',1);
INSERT INTO "identity_endpoint" VALUES('e5b03881df024da1805846b95015d03c','{}','016e09f1a92f4c5ba5bda8c700a882ad','admin','http://localhost/v3','RegionOne',1);
INSERT INTO "identity_endpoint" VALUES('bc370798e13448998130e36388313e7a','{}','789436c3979d4a3d9c06256b2813d5cb','public','http://nova.example/$(project_id)s','RegionOne',1);
CREATE TABLE identity_endpoint_group (
	id TEXT NOT NULL, 
	name TEXT NOT NULL, 
	description TEXT, 
	filters TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_endpoint_group" VALUES('642fe78b3ac3419291ae25352ccf5b46','public',NULL,'{"interface":"public"}');
CREATE TABLE identity_fact (
	id TEXT NOT NULL, 
	value TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_fact" VALUES('format','1');
INSERT INTO "identity_fact" VALUES('admin_project','a059e459e0bd4188887d53a34d89f4fe');
INSERT INTO "identity_fact" VALUES('admin_user','461eed7e8c574935b686cf4ab5b4c233');
INSERT INTO "identity_fact" VALUES('activity_counted_since','1797867645184785');
CREATE TABLE identity_failure_count (
	id TEXT NOT NULL, 
	user_id TEXT, 
	failures BIGINT NOT NULL, 
	failed_at BIGINT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_failure_count" VALUES('cc06d9e2aa1bed832a08abff1b5b8273','0d14c874792044589a29a4e6afc3eeba',1,1797867645886635);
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
INSERT INTO "identity_grant" VALUES('8e45b3224af750eaa54dd847f8c9ff84','461eed7e8c574935b686cf4ab5b4c233',NULL,'system','','b0191ebdcf944f2a95a0472bdffaac3b',0);
INSERT INTO "identity_grant" VALUES('253dafeeaa707629a157ff0d90775e2f','461eed7e8c574935b686cf4ab5b4c233',NULL,'project','a059e459e0bd4188887d53a34d89f4fe','b0191ebdcf944f2a95a0472bdffaac3b',0);
INSERT INTO "identity_grant" VALUES('d7ae5b6a57c363f09d511204a3720070','70aa042ab50444fb87aad2d66e3ddf7d',NULL,'project','33b8df1fb35e4632bea47c6e6e4b1249','5e82d28644d0491287fcc32d0ee9c1c5',0);
INSERT INTO "identity_grant" VALUES('c047dc284e7cb30c2a9f7352b8e53680',NULL,'cc00764905684b5283541fa2083075e6','domain','default','201738e9f4274dd3b766a9ca2633efad',0);
INSERT INTO "identity_grant" VALUES('69687e8731907ecf3f42ba5760f5a803','98387a244d164559a9824201500e39ac',NULL,'project','be6eeefcb6af440381307c8aa34777fa','5e82d28644d0491287fcc32d0ee9c1c5',0);
INSERT INTO "identity_grant" VALUES('ea7d8635655efa354485049e50091dd2','3377ffdf8145409195fc228a46141b50',NULL,'project','bdd53fb3f93a4dbd944ce21360254c5e','5e82d28644d0491287fcc32d0ee9c1c5',0);
INSERT INTO "identity_grant" VALUES('779f287fd641d00032efe24234ad5bdd','417fdaf2b16a4d99aa134a2f622b5ce3',NULL,'project','be6eeefcb6af440381307c8aa34777fa','5e82d28644d0491287fcc32d0ee9c1c5',0);
CREATE TABLE identity_group (
	id TEXT NOT NULL, 
	extra TEXT NOT NULL, 
	name TEXT NOT NULL, 
	name_key TEXT NOT NULL, 
	domain_id TEXT NOT NULL, 
	description TEXT, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_group" VALUES('cc00764905684b5283541fa2083075e6','{"added":{"$a.b":[1.5,null,9007199254740992]}}','Čaj 🍵','čaj 🍵','default','');
CREATE TABLE identity_id_mapping (
	id TEXT NOT NULL, 
	domain_id TEXT NOT NULL, 
	entity_type TEXT NOT NULL, 
	local_id TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_id_mapping" VALUES('b98190c74e411bc31b39dacd75267cba63c30309f9fbeb48cee3f32dce15acce','d9a0a0dcc20446fb859b188a0fb590ce','user','uid=zoë');
CREATE TABLE identity_implication (
	id TEXT NOT NULL, 
	prior_role_id TEXT NOT NULL, 
	implied_role_id TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_implication" VALUES('b0191ebdcf944f2a95a0472bdffaac3be5c654e6ce28425e8583406ed8979150','b0191ebdcf944f2a95a0472bdffaac3b','e5c654e6ce28425e8583406ed8979150');
INSERT INTO "identity_implication" VALUES('e5c654e6ce28425e8583406ed89791505e82d28644d0491287fcc32d0ee9c1c5','e5c654e6ce28425e8583406ed8979150','5e82d28644d0491287fcc32d0ee9c1c5');
INSERT INTO "identity_implication" VALUES('5e82d28644d0491287fcc32d0ee9c1c5201738e9f4274dd3b766a9ca2633efad','5e82d28644d0491287fcc32d0ee9c1c5','201738e9f4274dd3b766a9ca2633efad');
CREATE TABLE identity_key (
	id TEXT NOT NULL, 
	purpose TEXT NOT NULL, 
	wrapped TEXT NOT NULL, 
	created_at BIGINT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_key" VALUES('dcce0c32','token','gAAAAABrKUh7PcfUTjrcJlACs69JRYtb6HKLX2odri560oyktePh9uO4AL67tqDRTQZ_IiJTw3Op0gZSncU4A3ijFcpCSjzICOug8hQJXsw_8y-WOA9IGuqnLnpAKXVAj09UgnepgDTs14dlsOtaXZDYdGskjsXzQqimVR-kUaDwXzmcW40NWzE=',1797867643079404);
INSERT INTO "identity_key" VALUES('d115e461','credential','gAAAAABrKUh7A8SABOs7TJ8VBTe9sLhRwsj16nm4x87EZmtAuAa2K9IT-yYFBAQAeVV-dLXnml9MrnY1oG2Gbtz_DDYiRfL9HW1VL_669YYZ6VoBxaUpSYrDiJQ1R7240HGuSenYcI-Q7Nt4b56iG56Iwk9mxZ6bFVeZkoOehv2hLf8ELJ-Xt98=',1797867643085037);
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
INSERT INTO "identity_limit" VALUES('99c410a58bc04364af2ef5de1404f7e7','b684e02a9a9740239e29ac1f15d9a8f9','33b8df1fb35e4632bea47c6e6e4b1249',NULL,'789436c3979d4a3d9c06256b2813d5cb',NULL,'cores',20,NULL);
CREATE TABLE identity_mark (
	id TEXT NOT NULL, 
	revision BIGINT NOT NULL, 
	discard_at BIGINT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_mark" VALUES('usera429158e2d94416caa54f13c077f0545',1797867646182496,1801064446188751);
INSERT INTO "identity_mark" VALUES('projectbdd53fb3f93a4dbd944ce21360254c5e',1797867646193775,1801064446194377);
INSERT INTO "identity_mark" VALUES('user on417fdaf2b16a4d99aa134a2f622b5ce3projectbe6eeefcb6af440381307c8aa34777fa',1797867646215116,1801064446220777);
CREATE TABLE identity_membership (
	id TEXT NOT NULL, 
	group_id TEXT NOT NULL, 
	user_id TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_membership" VALUES('cc00764905684b5283541fa2083075e670aa042ab50444fb87aad2d66e3ddf7d','cc00764905684b5283541fa2083075e6','70aa042ab50444fb87aad2d66e3ddf7d');
CREATE TABLE identity_nonce (
	id TEXT NOT NULL, 
	discard_at BIGINT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_nonce" VALUES('dfdbb11c0b8f3deb8e265335941baa07',1797868845000000);
INSERT INTO "identity_nonce" VALUES('449093b76bbb1909aaaee36b8849a41d',1797868845000000);
INSERT INTO "identity_nonce" VALUES('954ba08988175ec5dd2f45c948c7329b',1797868845000000);
INSERT INTO "identity_nonce" VALUES('76d38b1a4c0ebdfc3cab22b42f946463',1797868846000000);
CREATE TABLE identity_password_history (
	id TEXT NOT NULL, 
	user_id TEXT NOT NULL, 
	hashes TEXT NOT NULL, 
	self_changed_at BIGINT, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_password_history" VALUES('a429158e2d94416caa54f13c077f0545','a429158e2d94416caa54f13c077f0545','["$argon2id$v=19$m=8,t=1,p=1$eiUzVinOKAA9Uq2X1x1Lpg$mfGnBO54I4D2GO6psWHLcgbTIF8mssiuGJFLbXXu9EA"]',NULL);
CREATE TABLE identity_policy (
	id TEXT NOT NULL, 
	extra TEXT NOT NULL, 
	type TEXT NOT NULL, 
	blob TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_policy" VALUES('0f76c551e1cf40449723202edb99b528','{}','text/plain','anything');
CREATE TABLE identity_policy_association (
	id TEXT NOT NULL, 
	policy_id TEXT NOT NULL, 
	endpoint_id TEXT, 
	service_id TEXT, 
	region_id TEXT, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_policy_association" VALUES('37b8c8deab158774c0dd5abc2f171f48','0f76c551e1cf40449723202edb99b528','bc370798e13448998130e36388313e7a',NULL,NULL);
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
INSERT INTO "identity_project" VALUES('a059e459e0bd4188887d53a34d89f4fe','{}','admin','admin','default','default',0,'The cloud''s admins hold their role here',1,'[]','{}');
INSERT INTO "identity_project" VALUES('33b8df1fb35e4632bea47c6e6e4b1249','{}','project-131dc36636','project-131dc36636','default','default',0,'',1,'["b","a"]','{}');
INSERT INTO "identity_project" VALUES('d9a0a0dcc20446fb859b188a0fb590ce','{}','domain-f8b259c7cb','domain-f8b259c7cb','',NULL,1,'',1,'[]','{}');
INSERT INTO "identity_project" VALUES('bdd53fb3f93a4dbd944ce21360254c5e','{}','project-db5eae87b1','project-db5eae87b1','default','default',0,'',1,'[]','{}');
INSERT INTO "identity_project" VALUES('be6eeefcb6af440381307c8aa34777fa','{}','project-0aa5668724','project-0aa5668724','default','default',0,'',1,'[]','{}');
CREATE TABLE identity_project_endpoint (
	id TEXT NOT NULL, 
	project_id TEXT NOT NULL, 
	endpoint_id TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_project_endpoint" VALUES('bf912f1055339235af1393bde92e428d','33b8df1fb35e4632bea47c6e6e4b1249','bc370798e13448998130e36388313e7a');
CREATE TABLE identity_project_endpoint_group (
	id TEXT NOT NULL, 
	project_id TEXT NOT NULL, 
	endpoint_group_id TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_project_endpoint_group" VALUES('2822c1afc7fa3236be3d09e7113295a0','33b8df1fb35e4632bea47c6e6e4b1249','642fe78b3ac3419291ae25352ccf5b46');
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
INSERT INTO "identity_registered_limit" VALUES('b684e02a9a9740239e29ac1f15d9a8f9','789436c3979d4a3d9c06256b2813d5cb',NULL,'cores',10,NULL);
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
INSERT INTO "identity_request_token" VALUES('c42ec3ccde5848b38d5a2a25c58d6a54',1797896445862159,'ab7dbabe89b4426d99cb82a6f429da1c','33b8df1fb35e4632bea47c6e6e4b1249','AdEV5GEfghCAu-JLMBp4VevRtmahi_A0RYjw-0Ca05xlL_fXlrKH6bpQzGjTYS9ov2v9W7Tu',1797896445862159,'70aa042ab50444fb87aad2d66e3ddf7d','["5e82d28644d0491287fcc32d0ee9c1c5"]','AdEV5GE1bvvySiNViVduCuoqH7IkJBerhhO71zns');
CREATE TABLE identity_revision (
	id INTEGER NOT NULL, 
	value BIGINT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_revision" VALUES(1,1797867646973140);
CREATE TABLE identity_revocation (
	id TEXT NOT NULL, 
	revoked_at BIGINT NOT NULL, 
	expires_at BIGINT NOT NULL, 
	discard_at BIGINT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_revocation" VALUES('9BJV-winoHlN13FFJqouvw',1797867646172865,1797871246102502,1798476046102502);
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
INSERT INTO "identity_role" VALUES('b0191ebdcf944f2a95a0472bdffaac3b','{}','admin','admin','',NULL,'{"immutable":true}');
INSERT INTO "identity_role" VALUES('e5c654e6ce28425e8583406ed8979150','{}','manager','manager','',NULL,'{"immutable":true}');
INSERT INTO "identity_role" VALUES('5e82d28644d0491287fcc32d0ee9c1c5','{}','member','member','',NULL,'{"immutable":true}');
INSERT INTO "identity_role" VALUES('201738e9f4274dd3b766a9ca2633efad','{}','reader','reader','',NULL,'{"immutable":true}');
INSERT INTO "identity_role" VALUES('cc98004e37b84485bc4c518c0b956f01','{}','service','service','',NULL,'{"immutable":true}');
CREATE TABLE identity_schema_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT identity_schema_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "identity_schema_version" VALUES('1');
CREATE TABLE identity_service (
	id TEXT NOT NULL, 
	extra TEXT NOT NULL, 
	type TEXT NOT NULL, 
	name TEXT, 
	description TEXT, 
	enabled BOOLEAN NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_service" VALUES('016e09f1a92f4c5ba5bda8c700a882ad','{}','identity','keystone','Identity service',1);
INSERT INTO "identity_service" VALUES('789436c3979d4a3d9c06256b2813d5cb','{}','compute','nova',NULL,1);
CREATE TABLE identity_signer (
	id TEXT NOT NULL, 
	ca_certificate TEXT NOT NULL, 
	certificate TEXT NOT NULL, 
	sealed_key TEXT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_signer" VALUES('revocation-list','-----BEGIN CERTIFICATE-----
MIIEIjCCAoqgAwIBAgIUPFjLN3o0vNZyEX5YyLmXFQUd9bgwDQYJKoZIhvcNAQEL
BQAwFjEUMBIGA1UEAwwLSWRlbnRpdHkgQ0EwIBcNMjYxMjIwMTU0MDQ2WhgPMjA1
NjEyMTIxNTQwNDZaMBYxFDASBgNVBAMMC0lkZW50aXR5IENBMIIBojANBgkqhkiG
9w0BAQEFAAOCAY8AMIIBigKCAYEArHFLbMj3T/IcYPSWqVMP6QGMADoD4AaeBE/V
Ds8jKX2oMFybmvoWczgrlYQEcT6x/0nAW2U0QYArkMmh9Q2KJUiOn7tLbsouRDX3
m3u4sPRhkTckw8Aw9A2JoQH+f1V+wy0HpO2WUIiHFxc2vgXcvnhggBD8ux4b6qzP
gzr0oUPPshJEqOV7zw3bwoBv/HEhF47+4ASf6tQ0QWZjQo7dEfhtF9hUc6dGwsyC
8j9XKwpTrfjl2yPDnML0gp6FzhDMfr00WRwrbToPvn7zAhcNicnf0jZaXwL8V6aa
bnHCggA9+UE9xphkI+WZ5eTQiLWyQjZmMcSFbCXHbnnPZONkbBGeq9wMEMWA9DTV
Rr8g1d+k6Z4V8EKcxXjJBY88ucSqqRo1a8Xv25R5/MlMx5bruxQ0AOmu96RicyYS
q2G0jv/isvLoiKTG0Yr4gSrEreJjf6xhe9dACbWAnBCU450YEktztVR5xLoQRO+O
N8q5LxN1qfeGN5OvS1Nr13lihp/XAgMBAAGjZjBkMBIGA1UdEwEB/wQIMAYBAf8C
AQAwDgYDVR0PAQH/BAQDAgEGMB0GA1UdDgQWBBTS+nn7o/u+JDv0D1zpB99gOf3G
LDAfBgNVHSMEGDAWgBTS+nn7o/u+JDv0D1zpB99gOf3GLDANBgkqhkiG9w0BAQsF
AAOCAYEAj8rf4XJL0OH5w+2559w39lnsNhJf9dH/xIvh0MKfDJQ0ldLMjc9mPptW
TUomyGEr/kMF6j4zVXy3HVXJi1ru1B99NaFDqYH9tAWosfJadD3BW6Pm65h0xlUh
5Z883smcaQbo3pOexJ9S7sx32dzgIe7uFvVaZ414MCnVupwR6BolqlIXzU4KhJTR
Ps8T6blin06fnc067MmJ+Qf5P2FZJigg50FEUYaunNRf+J8NI9oCnvD45iKmMg/7
PFPD6xEFbHfWEjgAIEu6fxd8ygGngCyGZoOSLRh4FWzBMPmDgpvjh4cj8IPQeG6d
OmAG4hap96y5hqJvIgMzjWbZko3bd9yzysP1JZlq6aY3oJ0ZOHC3B6XW+uqcL03m
UCgxtQmnv7RUAIhn04GEi3crAgwuABGYsKGBetVn26fK6FSyq0mtPOmLuVx/H5Vs
aPpsZ+K6k7rp/D5+V0St+3GJZxxwwl+Ah8bGd2gfY5BZ8JzDQ2S4vL+G9o9Vg4AJ
Ru1O4yz+
-----END CERTIFICATE-----
','-----BEGIN CERTIFICATE-----
MIIEITCCAomgAwIBAgIUTpHysa357kPfty0LpPkcohI5gRcwDQYJKoZIhvcNAQEL
BQAwFjEUMBIGA1UEAwwLSWRlbnRpdHkgQ0EwIBcNMjYxMjIwMTU0MDQ2WhgPMjA1
NjEyMTIxNTQwNDZaMBsxGTAXBgNVBAMMEElkZW50aXR5IHNpZ25pbmcwggGiMA0G
CSqGSIb3DQEBAQUAA4IBjwAwggGKAoIBgQDJwgMqn6lDIURrccFMo85AmF9NDAxW
VZY/C41SqwG6HUamkbRXG4nESHDJxtm0jyAKMRb80h9K7p1reUg+FImUqo4wobPr
evP2fHBTI5nLCzOm0rJB75AbyiCYDAt6AcbYcaRfhQjpi9DCWCo2UQnE9rAM6uoI
5x03d3PqFTfDVfhmXFQ6ILa3VL9tzSjNg879LCF/fsb6k5ba5ZvLUySyNR3FbRkI
QtMhwbsNfXSJ7evc/2b6kIlx6HUsEu7Y/g0n/WhYpboM6vTjuRs/2g3ACQHCo0LQ
ivN7lBuB0t6oYmafGwBcv2G8bgwE9YbQObKKKuoiQWt94jPrudnByRHyDOFeEHXg
CiLnRgKMOFXOcNVE+SNL/sVrbGDyOOKxhpoPrV8pv84WNCOK2j9lJQrdLAookHVp
9jFOBGierOegk94przgWgW2WGrOeG8zXP891GUwoiU1GbRFoL1CsVN8qdAbzWaMn
ftdrkLAVOBGzjwtJ7WR/FpC+xFbZAl4FyfkCAwEAAaNgMF4wDAYDVR0TAQH/BAIw
ADAOBgNVHQ8BAf8EBAMCB4AwHQYDVR0OBBYEFPYmNzIhWqbsESCtuTdle8TGWF0d
MB8GA1UdIwQYMBaAFNL6efuj+74kO/QPXOkH32A5/cYsMA0GCSqGSIb3DQEBCwUA
A4IBgQCleUEtD5oKfQ4CZ/qqg2h+j95xkywtbYk63zJFmg/qxtpkk06ea5Tvht2R
SPoepFBKeERsDWnVYqDtuZlpEBuDbzor0uvjm7MXH6rDl2lddB1ZiZj2FygosTwa
g0TS8mESWiPMJsrWJt6fZiOgrKb03qwGYebyns/cgllZy1Bvcqh7d7g07k9HMRfD
YWZKlYgNikteqBCetx4nNcKAgx2bb7LDm4KlqhG67Bp3a2ujOk9RpC162sByXLjM
wNr44k1DMuNp7R2sHuBJ+7GViKCPEpDmeb5dmP3x35XeyIy4dtUwkMlI+Fg3G+8f
vTMEvshWW17fUiV+SUSPqfBLqmGw3bVDpMKi2VQJ3UBCH+Sl04ojroOAR2JY48px
aL5RAgDsD0/Wj36MBNESKVUmCc/hryMHsvMiRYFEFio4a4R+3SsL360GOvighsKd
DzH8OCHzMwLTMSnvmcmuwILqgkpiYBE0fFyymOLwTZPLPpQ7Upxce0FiJond9Ad6
/m0EYNk=
-----END CERTIFICATE-----
','AdEV5GFyLQQPV2AWI13D-NO03j38faqymmCdCMMruED3FGoiDab3zv8-8fmm3vBbn9ncBraYV9H-hLyGN3dMYtdO8W7wrIApr_AnnbXLrZgwz-8ukOt09K4644xJZVYezt6i-OGlYU6aY-F5T7_ohT4P5PDy8qjeAMI78YD5-N5ZqWaOKgeKaDmuuIlsmAIUHFQM2ggZSULxPNfTA_L0qWCC9Lg0rGtsA4I5WpNSwwtb81dzU_33lQID4TGUtekVe1XSSGU5nRswzXex_mTXQtw-y0PYU02nGxPuyVi8TKWwEZXCBFHa0HdeAiX4xCoI-KLZLV365-UVxxPorVP6wyRBop9MzYEcIXrM2TWC2636bknbDE_Reui62ixyzx0syWe4o1x7OpF6_jU_74NZkw54jQz9vWlRkqThAx1ULE-nFRwjtPDRpBOaoL6zi8Wc-el6biSFheeRQxLaYZczgmN2d71lrGa4HbdlXt0Vo2PvmqQsYkQ5SrsnO28yXbeVRPRtuaDcMmaEuBwsb0L8MyDicK3ATCI-MVLk-pQfktIiPoxdJDnJsA6CKmkOJ_BbTkQFl33jpOcuzDZ7Fpx4zaAC20-xufaCljG9pqftHFCMrHPZIRO_FX9_2lRHhBIWzGfSpmyBOaXsLAHtagJMGi8hiMXcBAfyBwBsWWXr7XSSGfmkNtrm616XAFnRjxR7amEMAZ23FIOvX-GcrOIDu3u9BXfZkwVSrJ_dCPwfbipfkcNjln_OLRMIfaOQAmv1Iwo7Cff-_3jVGVM53gbTusEICKXbXaAPDee6-kYZj49S4h_XDHawWohrv0Iuq0vIPd69IRIF3258VqzfCpSLHQZQwWgJapn-H_NNtQLapxS5BISOZZnvYHzdMl9OSEZVqaVmp7LNfcYD4q6ycP95Rr3MDaCi_LNgQle8_zFW2MmrJMgHP0d78-hp-EBG5DtCqkIcW6Mjj7m7dQHvEq3InD9yooWyoNI7VOZnWcgqsxDXOooxUS1f9YfyVXAjXmXca186TkfyTvGnRge4D0kfLFZNJ-lJ0CaQDsl_-3t62SN_sFviQ-Ds6rUDjMJShJNtRaDliMvQvqIlpHTt5-ta9AQBL4r78dUX75x5QcGs5HBTPt4yR-OitYdjwMqobewRJAaptHlj5tGmhYktFGpnDdSDuf4iMCS9KGfDOyXGvcGCEziKEQXP2yYBFSS4X5phfukVfwU73X9OoblfgIkWl1zvNRo6FT5YGsmxqBrF2bxdgNreQW75IxQ5ie61vEoZK6nd2O8OgR5-oGfG6QwllMM48KeUY7aoolJrZjNULxqEnQ4nRrLAq-BhA7w9ZkF6Z1P_qUd99_CP-nIK4CTnkHf-zOK2kFv_ql4qeEkmCrxabDX8AZnvtgmNoX_KCo6KUkkdGW_tOaM1xkudgiRWDn0Q21quIWQcqDKoyFMHQOS-P3c4tkM2z7Bh82kthmJ8HTyECxWryuv9pVkTYES3sx7dE8tEiSvUBrX_hGyS61tfvhIHEEXhfUV-cPccFV1ewvYfA-TJXqXgtuUlksM0BHskUa_EOpDxvTzlYrnux2BeiW8hefxHizUzJFrP80D4w2DteA1jHE3Dk0SjXVPghLr-ep2D5n5XufcbFS01izesXAsodNP944c36m3LSqa4yNYd5F1fBmCKutNADm88L5B2RFkRAailMvkmS83wbWYNJq0XMU7CEqjXu-2qN8xnArWM6QQV35NqdMRTqg8AFGCGCf46jFlfojWc1rzYRzOvGVywgJvPbhF70PB167H8qM6b8DXIIY1E2Y6UnqfhfBglUawiRdyvkYldIIEUQdWFDV79_WqAhHil37i_ujCoDCQoCpCGgT_iwOpiSgWL_ITWJHsS3KMPu2vAyF4K9RiTLw4hAZbWQj2VczRc9N_yfQXIDuoB9yxfpYyIp1hRF5zXdFgc1qbVKf5xUHw3W135rP0eges83IpnLeBMZGO2gRAzW9FNCREeRsiQRuW6bODc-hFpz0V84FOnGinzTqIeyxY9yDj04DytxfVP7Pb_y5-Jslpo6opLTMAPBq5AcFa6ioYdqTIsWDPUMbPE84zlG-QE3QeT3DZHAOdDye1MdMNmhs2NArvmYhc_YmnpWYvoFBDrn6aglWUndwN3Sygn8sVGhFjrHd8-lycmJ2hZL7rvcP7Uwp3nHrrN7mcPpEDvQidTM0BwrlMMk-BWS8xhWZhbAJ2dtbAQPVd5oQwsORQxl9Evg21rczz8JZLvsjssVUyMCv1jSC_5KF4TFQDZkM-3iXdjxsefA2LJEIyf2frFuAS4E6911UadzyHbu6EKZEn2O6CWaPFeNj91sbVOAgBOfCWXjMYGjDQJPsdLeH0W5XlGuMff-OFyK3no25eaNL2TUSP5JzUFFA8Fnxnrh7VE93qvXBqgQD1B5mloM033jcboFUXBIneKl_WUy1Q9DEcE_NLsLKI6XLv0DLdEQz0y5GXxJZtlwW-6Jl72EHxkwCtzGzvMcPMxILO_81OH5eLsMyosJvlK7bRc-94PlJFyo-6ug9fzaYg-5456vFKBSPrXBe_tew4SJXicRjNfu8b8v4ubglA_bQvPwl0e9nbkm_f3-ow6xkVJ4qzrwcfgwM3XG8cpuL5GHe9WtUNMBxWZCS-y46JecD47CaGmBGL3bHcHiVbNpkQuvfaNx4iXrWbMbshDOd4hbuktIyhwqgzZ_toqjSYd8JjPLnVSh_iGq9LKf4hrsfVvyTR6waOh_lPmjC9W9tYvswKXcwuQx2ER7xczKRylBREJKSTh-uvf2MAYI6REbncUTtzCjSacWMLT2GTzxUAgRBhcI5cjWHfnrbUi2L72HwlPWqaN36eFy_29bkCxllPL_RARBFishqG-a6mVA_5sNXs0YlyMQYERK3IsfRJ42WxjHeu2ZEioLXyQ0gY7GENe-rJdZFaY-6TMUcdgow3zH79jghPI2Qu8xCs_EFqH8mFJGFBZQbp5jLFseAn1Yl7eQ5JKhI1t9HKHagWAgu9ONZrywKLT5PHFw5En5J26bBUzs16uj13jTUgOf_IpI741xtZI4bkPKhrFpkAfYh8p1cVq5-4FTHWUu7i0HArjOzdQFWRmIPy2aZnVi2edevhEVNsy8r5457M7WAgnZGAxirGPS1XBjVYqfeIK9HYoSruB65T_DDOllqzzm5OBtFBzxDsC9HE9l6W--TADg6145BducC2-KkE2ATMicFj-wZxPiIoQYeUNggw-9RYcKfEBgbZY5aKiRZR_z_8h-FXhV4FixKDlSe7EZiWIs3LJM9EbPVT3sRR4EILEGayTdmSPfW5V3-WLrYz1JFwYAQ');
CREATE TABLE identity_spent_secret (
	id TEXT NOT NULL, 
	discard_at BIGINT NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_spent_secret" VALUES('fd30a78c2580c02e2548cf4cc4209974',1797868006003515);
CREATE TABLE identity_trust (
	id TEXT NOT NULL, 
	extra TEXT NOT NULL, 
	expires_at BIGINT, 
	trustor_user_id TEXT NOT NULL, 
	trustee_user_id TEXT NOT NULL, 
	project_id TEXT, 
	role_ids TEXT NOT NULL, 
	impersonation BOOLEAN NOT NULL, 
	remaining_uses BIGINT, 
	redelegation_count BIGINT NOT NULL, 
	redelegated_trust_id TEXT, 
	discard_at BIGINT, 
	PRIMARY KEY (id)
);
INSERT INTO "identity_trust" VALUES('2245a3ee2af44476b4855dd490b56c91','{}',NULL,'70aa042ab50444fb87aad2d66e3ddf7d','70fc2b8d52ce49af93e1eb5ec9d478b5','33b8df1fb35e4632bea47c6e6e4b1249','["5e82d28644d0491287fcc32d0ee9c1c5"]',0,NULL,0,NULL,NULL);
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
INSERT INTO "identity_user" VALUES('461eed7e8c574935b686cf4ab5b4c233','{}','admin','admin','default',NULL,NULL,1,'{}','$argon2id$v=19$m=8,t=1,p=1$YgUPlxIHtExfPY3ooHe0ZQ$FXF7UVICMhxvNmuPSVWYeWzcHflQkWjkb7fvagbspgU',NULL);
INSERT INTO "identity_user" VALUES('70aa042ab50444fb87aad2d66e3ddf7d','{}','user-bbe08917fb','user-bbe08917fb','default',NULL,NULL,1,'{}','$argon2id$v=19$m=8,t=1,p=1$sB5McN+8lnv9PDJ1kp0ErQ$sHPbrajV0mUPeIRccMkc54gfbPHl9aC8breUEkpHaT4',NULL);
INSERT INTO "identity_user" VALUES('0d14c874792044589a29a4e6afc3eeba','{}','user-c28d2cf7d4','user-c28d2cf7d4','default',NULL,NULL,1,'{}','$argon2id$v=19$m=8,t=1,p=1$1C/XcPVYUWbT0SBN2tVRrA$Zba/3xCmsIHLwiB9dGoNWIG3QB/wqrIROO9tmA6hN68',NULL);
INSERT INTO "identity_user" VALUES('a429158e2d94416caa54f13c077f0545','{}','user-898f623606','user-898f623606','default',NULL,NULL,1,'{}','$argon2id$v=19$m=8,t=1,p=1$8lgsTPeuRiVNsKDTfdxtjA$HoXqIoZ2xFoAkxWELPdRcecMKcwZ3nSFWJOuGKZtiBo',NULL);
INSERT INTO "identity_user" VALUES('70fc2b8d52ce49af93e1eb5ec9d478b5','{}','user-821387790c','user-821387790c','default',NULL,NULL,1,'{}','$argon2id$v=19$m=8,t=1,p=1$GaUFaSjhbUrt66aHyPA28g$R6nPmAqp9LBNruPQtnYXH3pRMemrCJeDqw0HMInfsdE',NULL);
INSERT INTO "identity_user" VALUES('98387a244d164559a9824201500e39ac','{}','user-f2fa19d5ca','user-f2fa19d5ca','default',NULL,NULL,1,'{}','$argon2id$v=19$m=8,t=1,p=1$BaGCb/6H8rtaFrWtlNQejg$cvRT/SfaSnyFNt9HqLubAgqWz4HnlTbiWWqTx9BNEYc',NULL);
INSERT INTO "identity_user" VALUES('3377ffdf8145409195fc228a46141b50','{}','user-0b4893e7fd','user-0b4893e7fd','default',NULL,NULL,1,'{}','$argon2id$v=19$m=8,t=1,p=1$rsgV0rKHDP9N9hLMsRSwVA$umAflafkihpj1Zx2zt5BFsK6ZeO3Kdt8q+BbOW+GDEA',NULL);
INSERT INTO "identity_user" VALUES('417fdaf2b16a4d99aa134a2f622b5ce3','{}','user-97b48175c0','user-97b48175c0','default',NULL,NULL,1,'{}','$argon2id$v=19$m=8,t=1,p=1$BNX7M8bG+OCgLnD+qMpYcA$w0bjmhhWqKJOOOkUcjghIpTxUYhqbIG1eRUBkiOAFL4',NULL);
CREATE INDEX ix_password_history_user_id ON identity_password_history (user_id, id);
CREATE INDEX ix_failure_count_user_id ON identity_failure_count (user_id, id);
CREATE INDEX ix_activity_user_id ON identity_activity (user_id, id);
CREATE INDEX ix_spent_secret_discard_at ON identity_spent_secret (discard_at, id);
CREATE INDEX ix_region_parent_region_id ON identity_region (parent_region_id, id);
CREATE INDEX ix_service_type ON identity_service (type, id);
CREATE INDEX ix_service_name ON identity_service (name, id);
CREATE INDEX ix_endpoint_region_id ON identity_endpoint (region_id, id);
CREATE INDEX ix_endpoint_service_id ON identity_endpoint (service_id, id);
CREATE INDEX ix_credential_project_id ON identity_credential (project_id, id);
CREATE INDEX ix_credential_user_id ON identity_credential (user_id, id);
CREATE INDEX ix_credential_type ON identity_credential (type, id);
CREATE INDEX ix_credential_access_hash ON identity_credential (access_hash, id);
CREATE INDEX ix_trust_project_id ON identity_trust (project_id, id);
CREATE INDEX ix_trust_redelegated_trust_id ON identity_trust (redelegated_trust_id, id);
CREATE INDEX ix_trust_trustee_user_id ON identity_trust (trustee_user_id, id);
CREATE INDEX ix_trust_trustor_user_id ON identity_trust (trustor_user_id, id);
CREATE INDEX ix_trust_discard_at ON identity_trust (discard_at, id);
CREATE INDEX ix_application_credential_project_id ON identity_application_credential (project_id, id);
CREATE INDEX ix_application_credential_user_id ON identity_application_credential (user_id, id);
CREATE UNIQUE INDEX uq_application_credential_name_key_user_id ON identity_application_credential (name_key, user_id);
CREATE INDEX ix_access_rule_user_id ON identity_access_rule (user_id, id);
CREATE INDEX ix_request_token_discard_at ON identity_request_token (discard_at, id);
CREATE INDEX ix_request_token_authorizing_user_id ON identity_request_token (authorizing_user_id, id);
CREATE INDEX ix_request_token_project_id ON identity_request_token (project_id, id);
CREATE INDEX ix_request_token_consumer_id ON identity_request_token (consumer_id, id);
CREATE INDEX ix_access_token_discard_at ON identity_access_token (discard_at, id);
CREATE INDEX ix_access_token_authorizing_user_id ON identity_access_token (authorizing_user_id, id);
CREATE INDEX ix_access_token_consumer_id ON identity_access_token (consumer_id, id);
CREATE INDEX ix_access_token_project_id ON identity_access_token (project_id, id);
CREATE INDEX ix_nonce_discard_at ON identity_nonce (discard_at, id);
CREATE INDEX ix_domain_config_domain_id ON identity_domain_config (domain_id, id);
CREATE INDEX ix_id_mapping_domain_id ON identity_id_mapping (domain_id, id);
CREATE INDEX ix_project_endpoint_project_id ON identity_project_endpoint (project_id, id);
CREATE INDEX ix_project_endpoint_endpoint_id ON identity_project_endpoint (endpoint_id, id);
CREATE INDEX ix_endpoint_group_name ON identity_endpoint_group (name, id);
CREATE INDEX ix_project_endpoint_group_project_id ON identity_project_endpoint_group (project_id, id);
CREATE INDEX ix_project_endpoint_group_endpoint_group_id ON identity_project_endpoint_group (endpoint_group_id, id);
CREATE INDEX ix_policy_association_endpoint_id ON identity_policy_association (endpoint_id, id);
CREATE INDEX ix_policy_association_policy_id ON identity_policy_association (policy_id, id);
CREATE INDEX ix_policy_association_service_id ON identity_policy_association (service_id, id);
CREATE INDEX ix_policy_association_region_id ON identity_policy_association (region_id, id);
CREATE UNIQUE INDEX uq_project_name_key_domain_id ON identity_project (name_key, domain_id);
CREATE INDEX ix_project_domain_id ON identity_project (domain_id, id);
CREATE INDEX ix_project_parent_id ON identity_project (parent_id, id);
CREATE INDEX ix_project_is_domain ON identity_project (is_domain, id);
CREATE INDEX ix_role_domain_id ON identity_role (domain_id, id);
CREATE UNIQUE INDEX uq_role_name_key_domain_id ON identity_role (name_key, domain_id);
CREATE INDEX ix_implication_prior_role_id ON identity_implication (prior_role_id, id);
CREATE INDEX ix_implication_implied_role_id ON identity_implication (implied_role_id, id);
CREATE INDEX ix_grant_user_id ON identity_grant (user_id, id);
CREATE INDEX ix_grant_user_id_scope_id ON identity_grant (user_id, scope_id, id);
CREATE INDEX ix_grant_role_id ON identity_grant (role_id, id);
CREATE INDEX ix_grant_group_id ON identity_grant (group_id, id);
CREATE INDEX ix_grant_group_id_scope_id ON identity_grant (group_id, scope_id, id);
CREATE INDEX ix_grant_scope_id ON identity_grant (scope_id, id);
CREATE INDEX ix_mark_discard_at ON identity_mark (discard_at, id);
CREATE INDEX ix_revocation_discard_at ON identity_revocation (discard_at, id);
CREATE INDEX ix_registered_limit_resource_name ON identity_registered_limit (resource_name, id);
CREATE INDEX ix_registered_limit_service_id ON identity_registered_limit (service_id, id);
CREATE INDEX ix_registered_limit_region_id ON identity_registered_limit (region_id, id);
CREATE INDEX ix_limit_domain_id ON identity_limit (domain_id, id);
CREATE INDEX ix_limit_project_id ON identity_limit (project_id, id);
CREATE INDEX ix_limit_registered_limit_id ON identity_limit (registered_limit_id, id);
CREATE INDEX ix_policy_type ON identity_policy (type, id);
CREATE UNIQUE INDEX uq_user_name_key_domain_id ON identity_user (name_key, domain_id);
CREATE INDEX ix_user_default_project_id ON identity_user (default_project_id, id);
CREATE INDEX ix_user_domain_id ON identity_user (domain_id, id);
CREATE UNIQUE INDEX uq_group_name_key_domain_id ON identity_group (name_key, domain_id);
CREATE INDEX ix_group_domain_id ON identity_group (domain_id, id);
CREATE INDEX ix_membership_user_id ON identity_membership (user_id, id);
CREATE INDEX ix_membership_group_id ON identity_membership (group_id, id);
CREATE INDEX ix_change_discard_at ON identity_change (discard_at, id);
COMMIT;
