from pathlib import Path

from setuptools import find_packages, setup

METHODS_PACKAGE = "pyramid_identity.core.logins.methods"
METHODS = {
    "application_credential": "built_in:ApplicationCredentialMethod",
    "ec2credential": "built_in:OwnRouteMethod",
    "external": "external:ExternalMethod",
    "kerberos": "external:KerberosMethod",
    "oauth2": "built_in:OwnRouteMethod",
    "password": "built_in:PasswordMethod",
    "token": "built_in:TokenMethod",
    "totp": "totp:TotpMethod",
    "x509": "external:X509Method",
}

setup(
    name="pyramid_identity",
    version="1.1.0",
    description="An OpenStack Identity service: users, projects, roles, tokens and the service catalog",
    long_description=Path(__file__).with_name("README.md").read_text(encoding="utf-8"),
    long_description_content_type="text/markdown",
    classifiers=["Environment :: OpenStack", "Framework :: Pyramid", "Programming Language :: Python :: 3"],
    python_requires=">=3.11",
    packages=find_packages(include=["pyramid_identity", "pyramid_identity.*"]),
    package_data={"pyramid_identity": ["py.typed", "api/openapi/page.js"]},
    install_requires=[
        "alembic>=1.13.3",
        "argon2-cffi>=23.1",
        "bcrypt>=4.1",
        "click>=8.2.1",
        "colander>=2.0",
        "cornice>=6.1",
        "cryptography>=45.0.1",
        "defusedxml>=0.7.1",
        "flask-swagger-ui>=5.21",  # for the files of Swagger UI alone; Flask is never imported
        "joserfc>=1.8",
        "msgpack>=1.0",
        "oauthlib>=3.2.2",
        "orjson>=3.10",
        "oslo.config>=9",
        "PasteDeploy>=3.0",
        "plaster_pastedeploy>=1.0",
        "prometheus-client>=0.20",
        "pyramid>=2.0.2",
        "pyramid_retry>=2.1",
        "pyramid_tm>=2.5",
        "PyYAML>=6",
        "regex>=2024.11.6",  # a mapping's patterns can be given a time limit
        "setuptools>=78.1.1,<80.9",  # Pyramid and Cornice import pkg_resources, which later ones warn of or lack
        "SQLAlchemy>=2.0.30",
        "tqdm>=4.66",
        "transaction>=4.0",
        "waitress>=3.0.1",
    ],
    extras_require={
        "postgresql": ["psycopg[binary]>=3.3.10"],
        "mysql": ["PyMySQL[rsa]>=1.1.1"],
        "saml": ["lxml>=6", "xmlsec>=1.3.16"],
        "policy": ["oslo.policy>=4.4"],
        "contract": ["pytest>=8"],
        "granian": ["granian[uvloop]>=2.8"],
    },
    entry_points={
        "console_scripts": ["pyramid-identity = pyramid_identity.cli:main"],
        "paste.app_factory": ["main = pyramid_identity:main"],
        "paste.server_runner": ["granian = pyramid_identity.server:serve_granian"],
        "plaster.loader_factory": ["identity = pyramid_identity.ini:Loader"],
        "plaster.wsgi_loader_factory": ["identity = pyramid_identity.ini:Loader"],
        "pyramid_identity.drivers": ["sql = pyramid_identity.drivers.sql:SqlDriver"],
        "pyramid_identity.methods": [
            *(f"{name} = {METHODS_PACKAGE}.{target}" for name, target in METHODS.items()),
            "oauth1 = pyramid_identity.features.oauth1.method:OAuth1Method",
        ],
    },
)
