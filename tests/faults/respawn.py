"""python respawn.py INI PORT: serve with waitress, and fork a new server whenever the last one dies.

Each prints its process id. Forking spares fifty starts their imports; no connection to a store is inherited.
"""

import os
import socket
import sys

import waitress
from pyramid.paster import get_app

if __name__ == "__main__":
    app = get_app(sys.argv[1])
    listener = socket.create_server(("127.0.0.1", int(sys.argv[2])))
    while os.fork():
        os.wait()
    print(f"server {os.getpid()}", flush=True)
    waitress.serve(app, sockets=[listener], threads=8)
