"""A real Redis on loopback, and TLS in front of it, which the bundled one lacks."""

import asyncio
import ssl
import subprocess
from contextlib import contextmanager, suppress
from threading import Thread

import redis

from benchmarks.local_server import wait_for
from examplan.up.embedded_redis import server_binary
from tests.support.databases import free_port


@contextmanager
def redis_server(folder, port=None):
    port = port or free_port()
    command = [server_binary(), "--bind", "127.0.0.1", "--port", str(port), "--save", ""]

    def answers():
        with suppress(redis.ConnectionError), redis.Redis("127.0.0.1", port) as client:
            return client.ping()

    with subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL) as process:
        try:
            wait_for(answers)
            yield port
        finally:
            process.kill()


def server_tls(authority, host="127.0.0.1"):
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert(host).configure_cert(context)
    return context


@contextmanager
def behind_tls(port, context):
    """Yields a port that passes everything on to `port`."""

    async def pour(reader, writer):
        with suppress(OSError):
            while data := await reader.read(65536):
                writer.write(data)
        writer.close()

    async def relay(reader, writer):
        inner_reader, inner_writer = await asyncio.open_connection("127.0.0.1", port)
        await asyncio.gather(pour(reader, inner_writer), pour(inner_reader, writer))

    with asyncio.Runner(loop_factory=asyncio.new_event_loop) as runner:
        loop = runner.get_loop()
        starting = asyncio.start_server(relay, "127.0.0.1", 0, ssl=context)
        # Playwright may have a loop running on this thread.
        thread = Thread(target=loop.run_forever)
        thread.start()
        server = asyncio.run_coroutine_threadsafe(starting, loop).result()
        try:
            yield server.sockets[0].getsockname()[1]
        finally:
            loop.call_soon_threadsafe(server.close)
            loop.call_soon_threadsafe(loop.stop)
            thread.join()
            closer = Thread(target=runner.close)
            closer.start()
            closer.join()
