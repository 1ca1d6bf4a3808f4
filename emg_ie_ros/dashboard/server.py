"""The web server, on a thread of its own and on this machine's loopback only."""

import asyncio
import json
import logging
import socket
import threading
from contextlib import suppress
from pathlib import Path

from aiohttp import WSCloseCode, WSMsgType, web
from aiohttp.http import HttpProcessingError

from emg_ie_ros.dashboard import commands
from emg_ie_ros.dashboard.guards import add_headers, only_own_page, refusal
from emg_ie_ros.dashboard.station import Station
from emg_ie_ros.errors import InputError

HOST = "127.0.0.1"
FRAME_SECONDS = 0.04
MOST_PAGES = 16
LARGEST_REQUEST_BYTES = 2**16
STATIC = Path(__file__).with_name("static")
MEDIA_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}

_log = logging.getLogger(__name__)
# A request that is not HTTP, as from an https:// address, gets its 400 and needs no traceback.
_log.addFilter(
    lambda record: not (record.exc_info and isinstance(record.exc_info[1], HttpProcessingError))
)


class Server:
    """Serves at once: on `port`, or on a free one if that is 0 or cannot be had."""

    def __init__(self, station: Station, port: int) -> None:
        self._station = station
        self._files = {file.name: file for file in STATIC.iterdir() if file.suffix in MEDIA_TYPES}
        try:
            listener = socket.create_server((HOST, port))
        except OSError:
            listener = socket.create_server((HOST, 0))
        self.port: int = listener.getsockname()[1]
        self.address = f"http://{HOST}:{self.port}/"
        self._loop = asyncio.new_event_loop()
        self._closing = asyncio.Event()
        self._thread = threading.Thread(target=self._run, args=(listener,), name="dashboard")
        self._thread.start()

    def close(self) -> None:
        self._loop.call_soon_threadsafe(self._closing.set)
        self._thread.join()

    def _run(self, listener: socket.socket) -> None:
        with asyncio.Runner(loop_factory=lambda: self._loop) as runner:
            runner.run(self._serve(listener))

    async def _serve(self, listener: socket.socket) -> None:
        app = web.Application(middlewares=[only_own_page], client_max_size=LARGEST_REQUEST_BYTES)
        app.on_response_prepare.append(add_headers)
        app.router.add_get("/live", self._live, allow_head=False)
        app.router.add_post("/commands/{command}", self._command)
        app.router.add_get("/{file:[^/]*}", self._file)
        runner = web.AppRunner(app, access_log=None, logger=_log, shutdown_timeout=0.1)
        await runner.setup()
        await web.SockSite(runner, listener).start()
        await self._closing.wait()
        await runner.cleanup()

    async def _file(self, request: web.Request) -> web.Response:
        file = self._files.get(request.match_info["file"] or "index.html")
        if file is None:
            raise web.HTTPNotFound
        media_type = MEDIA_TYPES[file.suffix]
        return web.Response(body=file.read_bytes(), content_type=media_type, charset="utf-8")

    async def _command(self, request: web.Request) -> web.Response:
        """Apart from the WebSocket, so that a stop never queues behind frames."""
        command = request.match_info["command"]
        try:
            fields = commands.parse(command, await request.read())
        except InputError as error:
            return refusal(400, str(error))
        try:
            await self._station.obey(command, fields)
        except InputError as error:
            return refusal(409, str(error))
        return web.json_response({"success": True, "message": ""})

    async def _live(self, request: web.Request) -> web.StreamResponse:
        """One frame for each "next". So nothing queues up for a slow page, or grows old."""
        if self._station.pages >= MOST_PAGES:
            return refusal(503, f"{MOST_PAGES} pages are open already; close one")
        link = web.WebSocketResponse(compress=False, max_msg_size=1024)
        await link.prepare(request)
        with self._station.open_page() as page, suppress(ConnectionError):
            due = 0.0
            async for message in link:
                if (message.type, message.data) != (WSMsgType.TEXT, "next"):
                    await link.close(code=WSCloseCode.UNSUPPORTED_DATA, message=b'send "next"')
                    break
                await asyncio.sleep(due - self._loop.time())
                due = self._loop.time() + FRAME_SECONDS
                await link.send_str(json.dumps(self._station.news(page)))
        return link
