"""Phones and screens without a browser."""

import json
import subprocess
from contextlib import contextmanager
from itertools import count

from websockets.sync.client import connect

from tests.support import COMMAND


class Page:
    def __init__(self, socket):
        self.socket, self.heard, self.view, self.ids = socket, [], None, count(1)
        self.hear()

    def hear(self):
        self.heard.append(message := json.loads(self.socket.recv(60)))
        self.view = message.get("view", self.view)
        return message

    def until(self, condition):
        while not condition(self.view):
            self.hear()
        return self.view

    def ask(self, **request):
        """The error, if the server refuses."""
        self.socket.send(json.dumps(request | {"id": (number := next(self.ids))}))
        while (reply := self.hear()).get("id") != number:
            pass
        return reply.get("error")

    def send(self, offer, demand, **extras):
        seen = {name: self.view[name] for name in ("turn", "pie")}
        return self.ask(offer=offer, demand=demand, **seen | extras)

    def order(self, name, *given):
        return self.ask(order=name, **{"with": given})


@contextmanager
def page(url, role, **headers):
    with connect(f"ws{url[4:]}/line/{role}", additional_headers=headers, proxy=None) as socket:
        yield Page(socket)


def phone(url, cookie):
    return page(url, "phone", Cookie=f"ug-mesa-student={cookie}")


def teacher(teacher_url):
    return page(*teacher_url.replace("/teacher", " teacher").split())


@contextmanager
def class_command(folder):
    """Run the command until the block ends, and then kill it outright."""
    command = [*COMMAND, "class", "--host", "127.0.0.1", "--port", "0", "--no-open"]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield (
                process.stdout.readline().removeprefix("Students: ").strip(),
                process.stdout.readline().removeprefix("Teacher: ").strip(),
                process,
            )
        finally:
            process.kill()
