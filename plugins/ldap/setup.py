from pathlib import Path

from setuptools import setup

setup(
    name="pyramid_identity_ldap",
    version="1.1.0",
    description="Read-only users and groups for pyramid_identity, from LDAP or Active Directory",
    long_description=Path(__file__).with_name("README.md").read_text(encoding="utf-8"),
    long_description_content_type="text/markdown",
    python_requires=">=3.11",
    packages=["pyramid_identity_ldap"],
    package_data={"pyramid_identity_ldap": ["py.typed"]},
    install_requires=[
        "pyramid_identity>=1.1,<2",
        "ldap3>=2.9.1,<3",
        "pyasn1>=0.4.8,<0.7",  # ldap3 uses names that it has deprecated
    ],
    entry_points={"pyramid_identity.drivers": ["ldap = pyramid_identity_ldap:LdapDriver"]},
)
