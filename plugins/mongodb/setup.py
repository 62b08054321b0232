from pathlib import Path

from setuptools import setup

setup(
    name="pyramid_identity_mongodb",
    version="1.1.0",
    description="A MongoDB driver for pyramid_identity",
    long_description=Path(__file__).with_name("README.md").read_text(encoding="utf-8"),
    long_description_content_type="text/markdown",
    python_requires=">=3.11",
    packages=["pyramid_identity_mongodb"],
    package_data={"pyramid_identity_mongodb": ["py.typed"]},
    install_requires=["pyramid_identity>=1.1,<2", "orjson>=3.10", "pymongo>=4.11", "transaction>=4.0"],
    entry_points={"pyramid_identity.drivers": ["mongodb = pyramid_identity_mongodb:MongoDriver"]},
)
