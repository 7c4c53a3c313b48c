"""A visitor without a browser, who talks to the server as the page does. Thirty are cheap."""

import json
from contextlib import contextmanager
from uuid import uuid4

from websockets.sync.client import connect

from tests.ui.driving import PATIENCE


@contextmanager
def wire_visitor(url, path):
    address = f"ws{url[4:]}/jupyter/api/kernels/{uuid4()}/channels?session_id={uuid4()}"
    cookie = {"Cookie": f"solara-session-id={uuid4()}"}
    with connect(address, additional_headers=cookie, proxy=None, open_timeout=60) as socket:
        yield WireVisitor(socket, path)


class WireVisitor:
    def __init__(self, socket, path):
        self.socket = socket
        self.widgets = {}
        control = str(uuid4())
        self._send("comm_open", comm_id=control, target_name="solara.control", data={})
        arguments = {"path": path, "dark": False, "themes": None}
        self._send("comm_msg", comm_id=control, data={"method": "run", "args": arguments})
        self.wait_until(lambda: self.stats)

    @property
    def stats(self):
        return dict(pair for state in self.widgets.values() for pair in state.get("items", ()))

    def fire(self, event, value=None, **state):
        """Send an event from the widget that has this state."""
        (widget,) = (key for key, had in self.widgets.items() if state.items() <= had.items())
        data = {"method": "custom", "content": {"event": event, "data": value}}
        self._send("comm_msg", comm_id=widget, data=data)

    def wait_until(self, condition):
        while not condition():
            content = json.loads(self.socket.recv(PATIENCE / 1000))["content"]
            if state := content.get("data", {}).get("state"):
                self.widgets.setdefault(content["comm_id"], {}).update(state)

    def _send(self, kind, **content):
        header = {"msg_type": kind, "msg_id": str(uuid4()), "session": ""}
        message = {"header": header, "channel": "shell", "content": content, "buffers": []}
        self.socket.send(json.dumps(message | {"parent_header": {}, "metadata": {}}))
