"""Waitress's connections, changed so that thousands may be open and any body may be refused."""

import selectors
from heapq import nsmallest
from operator import attrgetter
from time import time
from typing import Any

from waitress.buffers import OverflowableBuffer
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.wasyncore import dispatcher

from dashboard.web.peer import TaskWithPeer
from solver.limits import MOST_BYTES

IDLE_AFTER_SECONDS, SWEEP_SECONDS = 0.1, 1.0


class LimitedBuffer(OverflowableBuffer):  # type: ignore[misc]
    """It keeps no more of a body than the app needs to see that it is too large."""

    def append(self, data: bytes) -> None:
        if len(self) <= MOST_BYTES:
            super().append(data)


class LimitedParser(HTTPRequestParser):  # type: ignore[misc]
    def parse_header(self, header: bytes) -> None:
        super().parse_header(header)
        if self.body_rcv is not None:
            self.body_rcv.buf = LimitedBuffer(self.adj.inbuf_overflow)


class Channel(HTTPChannel):  # type: ignore[misc]
    parser_class, task_class = LimitedParser, TaskWithPeer
    woken_at = 0.0

    def __init__(self, server: Any, *more: Any, **named: Any) -> None:
        server.idle_channels.make_room()
        super().__init__(server, *more, **named)

    @property
    def is_idle(self) -> bool:
        is_closing = self.will_close or self.close_when_flushed
        return not (self.requests or self.total_outbufs_len or is_closing)

    def readable(self) -> bool:
        if self.is_idle and time() > max(self.last_activity, self.woken_at) + IDLE_AFTER_SECONDS:
            self.server.idle_channels.add(self)
            return False
        return bool(super().readable())

    def writable(self) -> bool:
        """A request's thread sends for itself. Waitress's loop would spin until it has done so."""
        is_sending = self.requests and self.total_outbufs_len <= self.adj.outbuf_high_watermark
        return bool(self.will_close or (not is_sending and super().writable()))


class IdleChannels(dispatcher):  # type: ignore[misc]
    """Waitress's loop asks every channel at every turn. This stands in for all the idle ones."""

    def __init__(self, server: Any) -> None:
        super().__init__(map=server._map)
        self._server, self._selector, self._swept_at = server, selectors.DefaultSelector(), 0.0
        self._fileno = self._selector.fileno()
        self.connected = True
        self.add_channel()

    def add(self, channel: Channel) -> None:
        self._selector.register(channel.socket, selectors.EVENT_READ, channel)
        del self._map[channel.socket.fileno()]

    def make_room(self) -> None:
        """Waitress lets nobody in once it is full, so the longest idle go before that."""
        channels, most = self._server.active_channels.values(), self._server.adj.connection_limit
        if len(channels) >= 0.9 * most:
            idle = (each for each in channels if each.is_idle)
            for channel in nsmallest(most // 10, idle, key=attrgetter("last_activity")):
                channel.will_close = True
            self._wake_closing()

    def readable(self) -> bool:
        if time() > self._swept_at + SWEEP_SECONDS:
            self._wake_closing()
        return True

    def writable(self) -> bool:
        return False

    def handle_read(self) -> None:
        for key, _ in self._selector.select(0):
            self._wake(key.data)

    def _wake_closing(self) -> None:
        self._swept_at, keys = time(), self._selector.get_map().values()
        for channel in [key.data for key in keys if key.data.will_close]:
            self._wake(channel)

    def _wake(self, channel: Channel) -> None:
        self._selector.unregister(channel.socket)
        self._map[channel.socket.fileno()] = channel
        channel.woken_at = time()


def install(server: Any) -> None:
    server.channel_class, server.idle_channels = Channel, IdleChannels(server)
