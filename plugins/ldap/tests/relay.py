"""Stands before an LDAP server, and gives `member` in ranges, as Active Directory does. It can be told to fail."""

import io
import socket
import socketserver
import threading
from contextlib import contextmanager, suppress

RANGE = 1500
# Tags of BER
SEARCH, ENTRY, CONSTRUCTED = 0x63, 0x64, 0x20


def read(stream):
    """The next element, as `[tag, content]`. The content is bytes, or more elements."""
    head = stream.read(2)
    if not head:
        raise EOFError
    content = stream.read(int.from_bytes(stream.read(head[1] & 0x7F)) if head[1] & 0x80 else head[1])
    if not head[0] & CONSTRUCTED:
        return [head[0], content]
    inner, parts = io.BytesIO(content), []
    while inner.tell() < len(content):
        parts.append(read(inner))
    return [head[0], parts]


def written(element):
    tag, content = element
    data = content if isinstance(content, bytes) else b"".join(map(written, content))
    return bytes([tag, 0x84]) + len(data).to_bytes(4) + data if len(data) > 127 else bytes([tag, len(data)]) + data


class Handler(socketserver.StreamRequestHandler):
    def handle(self):
        server = socket.create_connection(self.server.behind)
        with server, server.makefile("rb") as answers, suppress(ConnectionError, EOFError):
            while True:
                self.relay(read(self.rfile), server, answers)

    def relay(self, request, server, answers):
        _, (tag, fields), *controls = request[1]
        start = 0
        for attribute in fields[-1][1] if tag == SEARCH else ():
            if attribute[1].startswith(b"member;range="):
                start, attribute[1] = int(attribute[1].partition(b"=")[2].partition(b"-")[0]), b"member"
        has_cookie = controls and not written(controls[0]).endswith(b"\4\0")
        fault = self.server.fault if start or has_cookie else None
        if fault == "hang up":
            raise EOFError
        server.sendall(written(request))
        while True:
            answer = read(answers)
            tag, fields = answer[1][1]
            if tag != ENTRY:
                break
            for _, (name, values) in fields[1][1]:
                if name[1] == b"member" and len(values[1]) > RANGE:
                    cut(name, values, start + (fault == "gap"))
            if fault in (None, "gap"):
                self.wfile.write(written(answer))
        if isinstance(fault, int):
            fields[0][1] = bytes([fault])
        self.wfile.write(written(answer))


def cut(name, values, start):
    end = start + RANGE
    name[1] = f"member;range={start}-{end - 1 if end < len(values[1]) else '*'}".encode()
    values[1] = values[1][start:end]


@contextmanager
def relay(slapd):
    """Its `fault` befalls every range and page but the first: a result code, "hang up", or a "gap" in the values."""
    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Handler) as server:
        server.daemon_threads, server.fault = True, None
        server.behind = "127.0.0.1", int(slapd.url.rpartition(":")[2])
        server.url = f"ldap://127.0.0.1:{server.server_address[1]}"
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
