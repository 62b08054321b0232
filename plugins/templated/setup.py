from pathlib import Path

from setuptools import setup

setup(
    name="pyramid_identity_templated",
    version="1.1.0",
    description="A read-only service catalog for pyramid_identity, from a file in Keystone's template format",
    long_description=Path(__file__).with_name("README.md").read_text(encoding="utf-8"),
    long_description_content_type="text/markdown",
    python_requires=">=3.11",
    packages=["pyramid_identity_templated"],
    package_data={"pyramid_identity_templated": ["py.typed"]},
    install_requires=["pyramid_identity>=1.0,<2"],
    entry_points={"pyramid_identity.drivers": ["templated = pyramid_identity_templated:TemplatedDriver"]},
)
