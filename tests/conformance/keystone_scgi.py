"""Run by Keystone's Python: serves it over SCGI, by which Apache hands over its variables as mod_wsgi would."""

import io
import sys
from socketserver import StreamRequestHandler, TCPServer
from urllib.parse import unquote
from wsgiref.handlers import BaseCGIHandler


class Handler(StreamRequestHandler):
    def handle(self):
        if length := b"".join(iter(lambda: self.rfile.read(1).strip(b":"), b"")):
            parts = self.rfile.read(int(length) + 1)[:-2].decode("latin-1").split("\0")
            environ = dict(zip(parts[::2], parts[1::2], strict=True))
            environ |= {"SCRIPT_NAME": "", "PATH_INFO": unquote(environ["REQUEST_URI"].partition("?")[0], "latin-1")}
            body = io.BytesIO(self.rfile.read(int(environ["CONTENT_LENGTH"])))
            BaseCGIHandler(body, self.wfile, sys.stderr, environ).run(application)


if __name__ == "__main__":
    port = int(sys.argv.pop())  # Keystone would read it as its own argument
    from keystone.wsgi.api import application

    TCPServer(("127.0.0.1", port), Handler).serve_forever()
