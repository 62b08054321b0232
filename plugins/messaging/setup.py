from pathlib import Path

from setuptools import setup

setup(
    name="pyramid_identity_messaging",
    version="1.1.0",
    description="Keystone's notifications for pyramid_identity, on RabbitMQ through oslo.messaging",
    long_description=Path(__file__).with_name("README.md").read_text(encoding="utf-8"),
    long_description_content_type="text/markdown",
    python_requires=">=3.11",
    packages=["pyramid_identity_messaging"],
    package_data={"pyramid_identity_messaging": ["py.typed"]},
    install_requires=[
        "pyramid_identity>=1.1,<2",
        "oslo.messaging>=16.1,<19",  # the calls that report a failure are not public
    ],
    entry_points={"pyramid_identity.publishers": ["rabbit = pyramid_identity_messaging:RabbitPublisher"]},
)
