# For Horizon, under identity.admin_scope = confined. See docs/connect.md.
# Horizon's own rules offer every form to every admin. These hide the forms that would be refused. They grant nothing.

# Horizon does not see is_admin_project. If other domains have a project named admin, write project_id:ID instead.
cloud_admin: role:admin and project_name:admin
# Horizon checks the domain token and the project token in turn. For a user with no domain token, domain_id is None.
cloud_or_domain_admin: rule:cloud_admin or (role:admin and not domain_id:None)

# Horizon links a member to the page of its project, and then itself refuses to show it.
identity:get_project: role:admin

identity:create_domain: rule:cloud_admin
identity:update_domain: rule:cloud_admin
identity:delete_domain: rule:cloud_admin
identity:create_role: rule:cloud_admin
identity:update_role: rule:cloud_admin
identity:delete_role: rule:cloud_admin

identity:create_project: rule:cloud_or_domain_admin
identity:delete_project: rule:cloud_or_domain_admin
identity:create_user: rule:cloud_or_domain_admin
identity:update_user: rule:cloud_or_domain_admin
identity:delete_user: rule:cloud_or_domain_admin
identity:create_group: rule:cloud_or_domain_admin
identity:update_group: rule:cloud_or_domain_admin
identity:delete_group: rule:cloud_or_domain_admin
identity:add_user_to_group: rule:cloud_or_domain_admin
identity:remove_user_from_group: rule:cloud_or_domain_admin
