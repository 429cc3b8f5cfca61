"""A server on loopback, on a thread beside the test's."""

import asyncio
import contextlib
import socket
import threading

from harness.ports import HOST, unused_port


class Server:
    def __init__(self, rig, host=HOST):
        self.port = unused_port()
        self.connections = 0
        self.loop = asyncio.new_event_loop()
        self._listener = self.loop.run_until_complete(
            asyncio.start_server(self._admit, host, self.port)
        )
        self._thread = threading.Thread(target=self.loop.run_forever)
        self._thread.start()
        rig.callback(self._stop)

    async def serve(self, reader, writer):
        raise NotImplementedError

    async def _admit(self, reader, writer):
        self.connections += 1
        writer.get_extra_info("socket").setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        ending = contextlib.suppress(OSError, EOFError, asyncio.CancelledError)
        with ending, contextlib.closing(writer):
            await self.serve(reader, writer)

    def _stop(self):
        async def end_all():
            self._listener.close()
            tasks = asyncio.all_tasks() - {asyncio.current_task()}
            for task in tasks:
                task.cancel()
            await asyncio.gather(*tasks, return_exceptions=True)

        asyncio.run_coroutine_threadsafe(end_all(), self.loop).result()
        self.loop.call_soon_threadsafe(self.loop.stop)
        self._thread.join()
        self.loop.close()
