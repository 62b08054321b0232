"""Certificates for servers on loopback."""

import subprocess


def certificate(folder, name, issuer=None, valid_for="DNS:localhost", password=None):
    """Writes NAME.pem and NAME.key, and returns their paths. Without an `issuer`, it is an authority's."""
    files = folder / f"{name}.pem", folder / f"{name}.key"
    command = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-subj", f"/CN={name}", "-out", files[0]]
    command += ["-keyout", files[1], *(["-passout", f"pass:{password}"] if password else ["-nodes"])]
    if issuer:
        command += ["-CA", folder / f"{issuer}.pem", "-CAkey", folder / f"{issuer}.key"]
        command += ["-addext", f"subjectAltName={valid_for}", "-addext", "basicConstraints=CA:FALSE"]
    subprocess.run(command, check=True, capture_output=True)
    return files
