def test_a_member_logs_in_and_loses_its_token_with_its_role(cloud, admin):
    user, project = admin.create("user", email="a@b"), admin.create("project")
    grant = admin.grant("member", user=user, project=project)
    member = cloud.login(user, project=project)
    assert admin.roles_of(member) == {"member", "reader"}
    admin.delete(grant, status=204)
    admin.put(grant)
    assert not admin.accepts(member)


def test_a_real_server(serve):
    cloud = serve()
    assert cloud.admin.accepts(cloud.persona("reader"))
