"""Keep other sites' pages from reading or operating the dashboard."""

import re

from aiohttp import hdrs, web
from aiohttp.typedefs import Handler

# Any port, so that an SSH tunnel works. Any other name could be made to point here by its owner.
_LOCAL_HOST = re.compile(r"(127\.0\.0\.1|localhost|\[::1\])(:[0-9]{1,5})?")
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self';"
        " connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none';"
        " require-trusted-types-for 'script'"
    ),
    "X-Frame-Options": "DENY",
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}


def refusal(status: int, message: str) -> web.Response:
    return web.json_response({"success": False, "message": message}, status=status)


@web.middleware
async def only_own_page(request: web.Request, handler: Handler) -> web.StreamResponse:
    host = request.headers.get(hdrs.HOST, "")
    if not _LOCAL_HOST.fullmatch(host):
        return refusal(403, "the dashboard answers only to 127.0.0.1 and localhost")
    origin = request.headers.get(hdrs.ORIGIN)
    fetches_a_file = request.method == hdrs.METH_GET and hdrs.UPGRADE not in request.headers
    if origin != f"http://{host}" and not (origin is None and fetches_a_file):
        return refusal(403, "only the dashboard's own page may do this")
    try:
        return await handler(request)
    except web.HTTPClientError as error:
        return refusal(error.status, error.text or error.reason)


async def add_headers(_: web.Request, response: web.StreamResponse) -> None:
    response.headers.update(_HEADERS)
