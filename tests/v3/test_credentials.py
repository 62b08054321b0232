from tests.v3.entities import ids, listed, url

BLOB = "wJalrXUtnFEMI/K7MDENG/bPxRfiCYEXAMPLEKEY"


def test_a_blob_is_any_text_and_is_encrypted_at_rest(admin, store):
    user, project = admin.create("user"), admin.create("project")
    credential = admin.create("credential", user_id=user["id"], project_id=project["id"], type="ec2", blob=BLOB)
    assert credential["blob"] == BLOB
    assert admin.update("credential", credential, blob=f"{BLOB} é\n")["blob"] == f"{BLOB} é\n"
    assert BLOB not in repr(store.contents())


def test_credentials_are_listed_by_user_and_type(admin):
    user = admin.create("user")
    cert, key = (admin.create("credential", user_id=user["id"], type=type, blob=BLOB) for type in ("cert", "ssh"))
    admin.create("credential", user_id=admin.create("user")["id"], type="cert", blob=BLOB)
    assert listed(admin, f"/v3/credentials?user_id={user['id']}") == ids(cert, key)
    assert listed(admin, f"/v3/credentials?user_id={user['id']}&type=ssh") == ids(key)


def test_the_owner_and_project_exist_and_never_change(admin):
    project = admin.create("project")
    attributes = {"user_id": admin.create("user")["id"], "project_id": project["id"], "type": "cert", "blob": BLOB}
    credential = admin.create("credential", **attributes)
    for kind in ("user", "project"):
        admin.post("/v3/credentials", {"credential": attributes | {f"{kind}_id": "missing"}}, status=404)
        admin.patch(url(credential), {"credential": {f"{kind}_id": admin.body[kind]["id"]}}, status=400)
    admin.delete(url(project))
    admin.get(url(credential), status=404)
