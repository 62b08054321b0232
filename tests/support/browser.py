"""Enough of a browser to log in at a provider, and the people whom the providers know."""

import urllib.request
from html.parser import HTMLParser
from http.cookiejar import CookieJar
from urllib.parse import parse_qsl, urlencode, urljoin, urlsplit

from tests.support.client import PASSWORD

USERS = {
    "ann": {"name": "Ann Ångström", "email": "ann@example.org", "groups": ["staff", "cloud-admins"]},
    "bob": {"name": "Bob", "email": "bob@example.org", "groups": ["staff"]},
    "cy": {"name": "Cy", "email": "cy@example.org", "groups": []},
}


class Form(HTMLParser):
    """The first form of a page: `action` is None if there is none."""

    def __init__(self, page):
        super().__init__()
        self.action, self.fields, self.ended = None, {}, False
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        if tag == "form" and self.action is None:
            self.action = attributes.get("action", "")
        elif tag == "input" and attributes.get("name") and not self.ended:
            self.fields[attributes["name"]] = attributes.get("value") or ""

    def handle_endtag(self, tag):
        self.ended |= tag == "form"


class Browser(urllib.request.HTTPErrorProcessor):
    """Keeps cookies, follows redirects and submits forms, on loopback alone. It knows nothing of SameSite."""

    def __init__(self):
        self.cookies = CookieJar()
        handlers = urllib.request.HTTPCookieProcessor(self.cookies), urllib.request.ProxyHandler({})
        self.opener = urllib.request.build_opener(self, *handlers)

    def http_response(self, request, response):
        return response

    def visit(self, url, fields=None):
        """One request: a GET, or a POST of `fields`. The answer has `status`, `headers` and `text`."""
        if urlsplit(url).hostname not in ("127.0.0.1", "localhost"):
            raise ValueError(f"{url} is not on loopback")
        with self.opener.open(url, None if fields is None else urlencode(fields).encode(), 60) as answer:
            answer.text = answer.read().decode()
        return answer

    def log_in(self, url, user, until="", password=PASSWORD):
        """Go from `url` until the next request would go to `until`; return its URL and its form or query.

        With no `until`, go on to a page that has no form. Raise PermissionError at an error or a second login form.
        """
        fields, asked = None, False
        for _ in range(20):
            if until and url.startswith(until):
                return url, fields or dict(parse_qsl(urlsplit(url).query))
            answer = self.visit(url, fields)
            form = Form(answer.text)
            if "Location" in answer.headers:
                url, fields = urljoin(url, answer.headers["Location"]), None
            elif answer.status >= 400 or (until and form.action is None) or (asked and "password" in form.fields):
                raise PermissionError(f"{answer.status} at {url}: {answer.text[:1000]}")
            elif form.action is None:
                return url, {}
            else:
                url, fields = urljoin(url, form.action), form.fields
                if "password" in fields:
                    fields, asked = fields | {"username": user, "password": password}, True
        raise PermissionError(f"still at {url} after 20 steps")
