"""python respawn.py INI PORT SERVER: serve, and fork a new server whenever the last one dies.

Each prints its process id. Forking spares fifty starts their imports; no connection to a store is inherited.
"""

import os
import socket
import sys

import waitress
from pyramid.paster import get_app

from pyramid_identity.server import serve_granian

if __name__ == "__main__":
    app, port, is_granian = get_app(sys.argv[1]), sys.argv[2], sys.argv[3] == "granian"
    listener = None if is_granian else socket.create_server(("127.0.0.1", int(port)))
    while os.fork():
        os.wait()
    print(f"server {os.getpid()}", flush=True)
    if is_granian:
        serve_granian(app, {}, port=port, workers="1")
    else:
        waitress.serve(app, sockets=[listener], threads=8)
