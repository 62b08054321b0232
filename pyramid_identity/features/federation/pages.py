"""The pages that a person sees during a login. They load nothing, and no other site may frame them."""

import hashlib
from base64 import b64encode
from collections.abc import Iterable, Mapping
from html import escape

from pyramid.response import Response

PAGE = """\
<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>{style}</style>
<h1>{title}</h1>
{body}
</html>
"""
STYLE = ":root { color-scheme: light dark } body { font: 1rem/1.6 system-ui; max-width: 36rem; margin: 4rem auto }"
# Horizon takes the Referer, up to "/auth", for this service's URL. So the page first takes an address that yields
# it, and that holds no code; only then may the whole address be sent.
SCRIPT = """
const form = document.querySelector("form");
if (form.hasAttribute("data-address")) {
  history.replaceState(null, "", location.origin + form.getAttribute("data-address"));
  document.head.insertAdjacentHTML("beforeend", '<meta name="referrer" content="no-referrer-when-downgrade">');
}
HTMLFormElement.prototype.submit.call(form);
"""


def _allowed(source: str) -> str:
    return f"'sha256-{b64encode(hashlib.sha256(source.encode()).digest()).decode()}'"


HEADERS = {
    "Cache-Control": "no-store",
    "Referrer-Policy": "strict-origin",
    "Content-Security-Policy": f"default-src 'none'; img-src data:; style-src {_allowed(STYLE)}; "
    f"script-src {_allowed(SCRIPT)}; base-uri 'none'; frame-ancestors 'none'",
}


def _page(title: str, body: str, status: int = 200) -> Response:
    html = PAGE.format(title=title, style=STYLE, body=body).encode(errors="replace")
    response = Response(html, status, content_type="text/html", charset="UTF-8")
    response.headers.update(HEADERS)
    return response


def posting(action: str, fields: Mapping[str, str], address: str = "") -> Response:
    """A form that sends itself to `action`, or if that is empty, to the page's own URL."""
    given = {"action": action, "data-address": address}
    attributes = "".join(f' {name}="{escape(value)}"' for name, value in given.items() if value)
    inputs = "".join(f'<input type="hidden" name="{escape(name)}" value="{escape(fields[name])}">' for name in fields)
    form = f'<form method="post"{attributes}>{inputs}<noscript><button>Continue</button></noscript></form>'
    return _page("Logging in", f"{form}\n<script>{SCRIPT}</script>")


def choice(links: Iterable[tuple[str, str]]) -> Response:
    items = "".join(f'<li><a href="{escape(url)}">{escape(label)}</a></li>\n' for label, url in links)
    return _page("Log in through", f"<ul>\n{items}</ul>")


def failure(status: int, message: str, request_id: str) -> Response:
    advice = "Go back to the dashboard and try again. If that fails too, give your cloud's support this request id:"
    body = f"<p>{escape(message)}</p>\n<p>{advice}</p>\n<p><code>{request_id}</code></p>"
    return _page("You are not logged in", body, status)
