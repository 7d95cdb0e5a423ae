"""Talks to a running `rxnrun serve`."""
import http.client
import json
from urllib.parse import urlsplit


class Server:
    def __init__(self, process):
        self.process = process
        self.address = process.stdout.readline().decode().strip()
        self.parts = urlsplit(self.address)

    def request(self, route, body=None, headers=None, prefix=None):
        """Gives the status and the body."""
        connection = http.client.HTTPConnection("127.0.0.1", self.parts.port, timeout=60)
        try:
            connection.request("GET" if body is None else "POST", (prefix or self.parts.path) + route,
                               None if body is None else json.dumps(body).encode(),
                               {"Content-Type": "application/json"} | (headers or {}))
            response = connection.getresponse()
            return response.status, response.read().decode()
        finally:
            connection.close()

    def view(self, text, **keys):
        return json.loads(self.request("view", {"text": text} | keys)[1])
