"""Three hundred scripted phones in one class, on the same computer as its server."""

import asyncio
import json
import sqlite3
import tempfile
import time
from contextlib import closing
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
import psutil
from websockets.asyncio.client import connect

from tests.classroom.pages import class_command

PHONES, TURNS = 300, 10
PAGE = ("/", "/static/style.css", "/static/phone.js", "/static/line.js")


class Page:
    async def open(self, address, **headers):
        self.socket = await connect(
            address, additional_headers=headers, proxy=None, open_timeout=60
        )
        await self.until(lambda message: "view" in message)
        return self

    async def until(self, condition):
        while True:
            message = json.loads(await self.socket.recv())
            self.view = message.get("view") or self.view
            if condition(message):
                return message

    async def ask(self, **request):
        await self.socket.send(json.dumps(request | {"id": 1}))
        reply = await self.until(lambda message: "id" in message)
        assert "error" not in reply, reply


async def join(url):
    """Load the page's files, as a browser would, and call in."""
    place, cookie = urlsplit(url), ""
    for path in PAGE:
        reader, writer = await asyncio.open_connection(place.hostname, place.port)
        writer.write(
            f"GET {path} HTTP/1.1\r\nHost: {place.netloc}\r\nConnection: close\r\n\r\n".encode()
        )
        cookie += (await reader.read()).decode()
        writer.close()
    cookie = cookie.partition("set-cookie: ")[2].partition(";")[0]
    return await Page().open(f"ws://{place.netloc}/line/phone", Cookie=cookie)


async def timed(jobs):
    """The seconds from a common start to the end of each."""
    start = time.perf_counter()

    async def clocked(job):
        await job
        return time.perf_counter() - start

    return await asyncio.gather(*map(clocked, jobs))


async def lesson(url, teacher_url):
    rng = np.random.default_rng(0)
    teacher = await Page().open(
        teacher_url.replace("http", "ws").replace("/teacher", "/line/teacher")
    )
    start = time.perf_counter()
    phones = await asyncio.gather(*(join(url) for _ in range(PHONES)))
    joined, saved, results, sent = time.perf_counter() - start, [], [], []

    async def answer(turn):
        amounts = rng.integers(0, 7, (PHONES, 2)).tolist()
        sent.extend((turn, p.view["name"], *pair) for p, pair in zip(phones, amounts, strict=True))
        asks = (
            phone.ask(offer=offer, demand=demand, turn=turn, pie=10)
            for phone, (offer, demand) in zip(phones, amounts, strict=True)
        )
        saved.append(await timed(asks))

    def see_turn(turn):
        return [phone.until(lambda m: m.get("view", {}).get("turn") == turn) for phone in phones]

    await answer(0)
    await teacher.ask(order="reveal")
    await teacher.until(lambda _: teacher.view["findings"])
    await asyncio.gather(teacher.ask(order="start"), *see_turn(1))
    for turn in range(1, TURNS + 1):
        await answer(turn)
        end = teacher.ask(order="end_turn", **{"with": [turn]})
        results.append((await timed([end, *see_turn(turn + 1)]))[1:])
    await teacher.ask(order="finish")
    await teacher.until(lambda _: teacher.view["findings"])
    return joined, saved, results, sent


async def watched(job, pid):
    """The job's result, and the most memory that a process held meanwhile."""
    task, process, peak = asyncio.create_task(job), psutil.Process(pid), 0
    while not task.done():
        await asyncio.wait([task], timeout=0.1)
        peak = max(peak, process.memory_info().rss)
    return *task.result(), peak


def main():
    with tempfile.TemporaryDirectory() as folder:
        with class_command(folder) as (*urls, server):
            joined, saved, results, sent, memory = asyncio.run(watched(lesson(*urls), server.pid))
        with closing(sqlite3.connect(Path(folder, "class.sqlite"))) as file:
            kept = file.execute(
                "SELECT turn, name, round(10 * answers.offer), round(10 * answers.demand) "
                "FROM answers JOIN players ON player = id"
            ).fetchall()
    print(f"{PHONES} phones load the page and join: {joined:.1f} s")
    for what, seconds in (('see "Saved"', saved), ("see their results", results)):
        worst = np.quantile(seconds, 0.95, axis=1)
        print(
            f"95% {what} within {np.median(worst):.2f} s (in the worst turn, {worst.max():.2f} s)"
        )
    print(f"answers lost after a kill: {len(set(sent) - set(kept))} of {len(sent)}")
    print(f"the server's peak memory: {memory / 1e6:.0f} MB")


if __name__ == "__main__":
    main()
