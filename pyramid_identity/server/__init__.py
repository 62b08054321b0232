"""`use = egg:pyramid_identity#granian`: a server for pserve, with several worker processes."""

import multiprocessing
import socket
import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from pyramid_identity import cores
from pyramid_identity.api.monitoring import metrics
from pyramid_identity.model.errors import SetupError
from pyramid_identity.model.options import Option, integer
from pyramid_identity.server import tuning
from pyramid_identity.server.front import Front

OPTIONS = (
    Option("host", "The address to listen on.", "127.0.0.1"),
    Option("port", "The port to listen on.", "5000", integer(1, 65535)),
    Option(
        "workers", "Processes. Default: one for each core that a container's CPU limit allows.", None, integer(1, 1024)
    ),
    Option(
        "threads",
        "Requests that may wait at a time in one worker, as for a password check.",
        "24",
        integer(1, 1024),
    ),
    Option("certificate", "A PEM certificate chain. With `key`, the server speaks TLS.", None, Path),
    Option("key", "The certificate's PEM key.", None, Path),
)
# Requests under way get this long to finish after SIGTERM.
GRACE_SECONDS = 15


def serve_granian(app: Callable[..., Any], global_config: Mapping[str, Any], **given: str) -> None:
    try:
        from granian import Granian
        from granian.constants import HTTPModes, Interfaces, SSLProtocols
    except ImportError:
        raise SetupError("granian is not installed. In a clone, run: pip install '.[granian]'") from None

    options = _parse(given, Path(global_config.get("here", ".")))
    address = _free_address(options["host"], options["port"])
    server = Granian(
        "pyramid_identity",
        address=address,
        port=options["port"],
        interface=Interfaces.RSGI,
        http=HTTPModes.http1,
        websockets=False,
        workers=options["workers"] or cores.usable(),
        ssl_cert=options["certificate"],
        ssl_key=options["key"],
        ssl_protocol_min=SSLProtocols.tls12,
        respawn_failed_workers=True,
        workers_kill_timeout=GRACE_SECONDS,
        # The .ini has set logging up already.
        log_dictconfig={"handlers": {}, "loggers": {}, "disable_existing_loggers": False},
    )
    # Workers inherit the application, which holds no connection yet.
    multiprocessing.set_start_method("fork", force=True)
    tuning.apply()
    with tempfile.TemporaryDirectory(prefix="identity-metrics-") as folder:
        metrics.share_between_processes(folder)
        front: Any = Front(app, options["threads"])
        server.serve(target_loader=lambda: front, wrap_loader=False)


def _parse(given: Mapping[str, str], here: Path) -> dict[str, Any]:
    names = [option.name for option in OPTIONS]
    for name in given.keys() - set(names):
        raise SetupError(f"The granian server has no setting {name}. It has: {', '.join(names)}.")
    options = {}
    for option in OPTIONS:
        text = given.get(option.name, "").strip() or option.default
        try:
            value = None if text is None else option.parse(text)
        except ValueError as error:
            raise SetupError(f"The granian server's {option.name} {error}.") from None
        options[option.name] = here / value if isinstance(value, Path) else value
    if bool(options["certificate"]) != bool(options["key"]):
        raise SetupError("The granian server needs both certificate and key, or neither.")
    return options


def _free_address(host: str, port: int) -> str:
    """Granian takes only a numeric address, and would silently share its port with another granian."""
    try:
        family, _, _, _, address = socket.getaddrinfo(host.strip("[]"), port, type=socket.SOCK_STREAM)[0]
        socket.create_server(address[:2], family=family).close()
    except OSError as error:
        raise SetupError(f"Cannot listen on {host}:{port}: {error.strerror}.") from None
    return str(address[0])
